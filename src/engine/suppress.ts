import { groupBy } from '../core/collections.js';
import { didYouMean } from '../core/nearest.js';
import type { Problem } from '../core/rule.js';
import type { Source } from '../core/source.js';
import { selects, type Suppression, suppressionsIn } from '../core/suppressions.js';
import { code } from '../core/wording.js';
import { RULES } from '../rules/catalog.js';
import { commentsOf } from '../syntax/comments.js';

/** The problems of one file that stand, with those of its suppression comments added. */
export async function applySuppressions(
  source: Source,
  problems: readonly Problem[],
): Promise<{ standing: Problem[]; suppressed: number }> {
  const suppressions = suppressionsIn(source, await commentsOf(source));
  const byLine = groupBy(
    suppressions.filter(({ fault }) => !fault),
    ({ line }) => line,
  );
  const used = new Set<string>();
  const standing = problems.filter(({ rule, start }) => {
    const line = source.position(start).line;
    const selectors = (byLine.get(line) ?? [])
      .flatMap(({ rules }) => rules)
      .filter((selector) => selects(selector, rule));
    for (const selector of selectors) used.add(`${line} ${selector}`);
    return selectors.length === 0;
  });
  const suppressed = problems.length - standing.length;
  return { standing: [...standing, ...suppressions.flatMap((one) => faultsOf(one, used))], suppressed };
}

function faultsOf({ start, end, line, rules, fault }: Suppression, used: ReadonlySet<string>): Problem[] {
  if (fault)
    return [
      { rule: 'policy/invalid-suppression', start, end, message: `This comment suppresses nothing, because ${fault}.` },
    ];
  const ids = RULES.map(({ id }) => id);
  return rules.flatMap((selector): Problem[] => {
    // Whether a block counts as added depends on the base, so its suppression is idle in most checks.
    if (used.has(`${line} ${selector}`) || selector === 'legacy/duplicate-code') return [];
    return selector.startsWith('eslint/') || ids.some((id) => selects(selector, id))
      ? [
          {
            rule: 'policy/unused-suppression',
            start,
            end,
            message: `The next line has no ${code(selector)} finding to suppress.`,
          },
        ]
      : [
          {
            rule: 'policy/invalid-suppression',
            start,
            end,
            message: `There is no rule ${code(selector)}.${didYouMean(selector, ids)}`,
          },
        ];
  });
}
