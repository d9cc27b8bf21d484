import { UncheckableError } from '../../core/errors.js';
import { BinaryFileError } from '../../core/files.js';
import { LIMITS } from '../../core/limits.js';
import type { Problem } from '../../core/rule.js';
import { withinTime } from '../../core/time-limit.js';
import { code } from '../../core/wording.js';
import type { TeamPattern } from '../../policy/policy.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { defineRules, files } from '../define.js';
import type { Side } from '../family.js';

export async function checkPatterns(side: Side, path: string): Promise<void> {
  const patterns = side.policy.patterns.filter(({ appliesTo }) => appliesTo(path));
  // The policy spells out what it forbids.
  if (path === side.policy.source?.path || (await side.files.snapshot.kind(path)) !== 'file') return;
  const source = await side.files.text(path).catch((error: unknown) => {
    // A glob such as `src/**` takes in images too.
    if (error instanceof BinaryFileError && !legacyKindOf(path)) return undefined;
    throw error;
  });
  if (!source) return;
  side.checked.team.add(path);
  for (const problem of patterns.flatMap((pattern) => patternProblems(source.text, pattern)))
    side.report(source, problem);
}

function patternProblems(text: string, { pattern, message, severity }: TeamPattern): Problem[] {
  const { result: matches } =
    withinTime(LIMITS.patternMilliseconds, () =>
      Array.from(text.matchAll(pattern), (match) => [match.index, match[0].length] as const),
    ) ?? {};
  if (!matches)
    throw new UncheckableError(
      `the pattern ${code(pattern.source)} ran for more than ${LIMITS.patternMilliseconds / 1000} seconds on it`,
    );
  return Array.from(matches, ([start, length]) => ({
    rule: 'team/pattern',
    start,
    end: start + length,
    level: severity,
    message,
    help: `Write it so that it does not match ${code(pattern.source)}.`,
    anchor: `${pattern.source} ${text.slice(start, start + Math.min(length, 100))}`,
  }));
}

const PATTERN =
  "patterns:\n  - paths: '*.html'\n    pattern: '\\|\\s*safe\\b'\n    message: Do not mark values safe.\n";

export const PATTERN_RULES = defineRules('team', 'docs/configuration.md#patterns', {
  pattern: {
    severity: 'error',
    title: "Text that the team's policy forbids",
    why: 'The policy lists it under `patterns`.',
    help: 'Rewrite it as the message says.',
    bad: files({ '.guardrails.yml': PATTERN, 'page.html': '{{ bio|safe }}\n' }),
    good: files({ '.guardrails.yml': PATTERN, 'page.html': '{{ bio }}\n' }),
  },
});
