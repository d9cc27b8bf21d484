import { groupBy } from '../../core/collections.js';
import { didYouMean } from '../../core/nearest.js';
import { type Problem, type Span, spanOf } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { selects, type Suppression, suppressionsIn } from '../../core/suppressions.js';
import { code } from '../../core/wording.js';
import { commentsOf } from '../../syntax/comments.js';
import { defineRules } from '../define.js';
import type { Catalog } from '../family.js';
import { script, SUPPRESSED } from './examples.js';

/** The problems of one file that stand, with those of its suppression comments added. */
export async function applySuppressions(
  source: Source,
  problems: readonly Problem[],
  catalog: Catalog,
): Promise<{ standing: Problem[]; suppressed: number }> {
  const suppressions = suppressionsIn(source, await commentsOf(source));
  const byLine = groupBy(
    suppressions.filter(({ fault }) => !fault),
    ({ line }) => line,
  );
  const used = new Set<string>();
  const covered: Problem[] = [];
  const standing = problems.filter((problem) => {
    const { rule, start } = problem;
    const line = source.position(start).line;
    const selectors = (byLine.get(line) ?? [])
      .flatMap(({ rules }) => rules)
      .filter((selector) => selects(selector, rule));
    for (const selector of selectors) used.add(`${line} ${selector}`);
    const [comment] = selectors.length > 0 ? (byLine.get(line) ?? []) : [];
    if (comment) covered.push(coverOf(source, comment, problem));
    return !comment;
  });
  const suppressed = problems.length - standing.length;
  const faults = await Promise.all(suppressions.map((one) => faultsOf(one, used, catalog)));
  return { standing: [...standing, ...covered, ...faults.flat()], suppressed };
}

/** An old comment that comes to hide another finding is a new exception, so what it hides is compared like a finding. */
function coverOf({ text }: Source, comment: Span, { rule, start, end, anchor, likeness }: Problem): Problem {
  return {
    rule: 'policy/new-suppression',
    ...spanOf(comment),
    anchor: `${rule} ${(anchor ?? text.slice(start, Math.min(end, start + 200))).trimStart()}`,
    likeness,
    message: `This change puts another ${code(rule)} finding under an old suppression.`,
    isChange: true,
  };
}

async function faultsOf(
  { start, end, line, rules, fault }: Suppression,
  used: ReadonlySet<string>,
  { allRules, namesRules }: Catalog,
): Promise<Problem[]> {
  const problem = (name: string, message: string): Problem => ({
    rule: `policy/${name}-suppression`,
    start,
    end,
    message,
  });
  if (fault) return [problem('invalid', `This comment suppresses nothing, because ${fault}.`)];
  // Whether a block counts as added depends on the base, so its suppression is idle in most checks.
  const idle = rules.filter((selector) => !used.has(`${line} ${selector}`) && selector !== 'legacy/duplicate-code');
  return Promise.all(
    idle.map(async (selector) => {
      if (await namesRules(selector))
        return problem('unused', `The next line has no ${code(selector)} finding to suppress.`);
      const ids = (await allRules()).map(({ id }) => id);
      return problem('invalid', `There is no rule ${code(selector)}.${didYouMean(selector, ids)}`);
    }),
  );
}

export const SUPPRESSION_RULES = defineRules('policy', 'docs/action.md#protecting-the-check', {
  'invalid-suppression': {
    severity: 'warning',
    title: 'A suppression that suppresses nothing',
    why: 'An exception needs a rule and a reason, so that a reviewer can judge it.',
    help: 'Write `guardrails-disable-next-line RULE -- reason`.',
    bad: script('// guardrails-disable-next-line es5/const\nconst a = 1;'),
    good: script(SUPPRESSED),
  },
  'unused-suppression': {
    severity: 'warning',
    title: 'A suppression that is not needed',
    why: 'It would hide the next real finding on that line.',
    help: 'Remove it.',
    bad: script(SUPPRESSED.replace('\nconst', '\nvar')),
    good: script(SUPPRESSED),
  },
});
