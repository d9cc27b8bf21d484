import type { UseProblem } from '../../analysis/use.js';
import type { Example, Problem } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import { acceptanceBy, type Baseline, baselineText, readBaseline, readEarlierBaseline } from '../../policy/baseline.js';
import { BASELINE_FILE, configuredLevel, type Policy } from '../../policy/policy.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';

/** Nothing comes after the output to add a fallback, so a style that costs a block or the layout is a crash there. */
export function asShipped(problem: UseProblem, policy: Policy): UseProblem {
  const isSet = configuredLevel(policy, { id: problem.rule, severity: 'warning' }) !== undefined;
  return problem.loses && !isSet ? { ...problem, rule: 'output/lost-styles', impact: 'crash' } : problem;
}

export const staleProblems = (entries: Baseline['entries']): Problem[] =>
  entries.map(({ folder, owner, feature, start, end }) => ({
    rule: 'output/stale-baseline',
    start,
    end,
    anchor: `${folder} ${owner} ${feature}`,
    message: `${code(folder, 200)} no longer has ${code(feature)} from ${code(owner, 200)}, so this entry would only hide its return.`,
  }));

/** An entry that a change adds lets a break through from then on. */
export async function checkBaseline({ base, head, report }: Sides): Promise<void> {
  const { source, entries } = await readBaseline(head.files);
  const before = await readEarlierBaseline(base.files);
  const wasAccepted = acceptanceBy(before.entries);
  for (const { folder, owner, feature, severity, start, end } of entries.filter((entry) => !wasAccepted(entry))) {
    const what = `accepts ${code(feature)} from ${code(owner, 200)} in ${code(folder, 200)}, which is ${severity === 'error' ? 'an error' : 'a warning'}`;
    if (source) report(source, { rule: 'policy/loosened', start, end, anchor: what, message: `This change ${what}.` });
  }
}

const shipping = (files: Record<string, string>): Example => ({
  files: {
    'legacy/app.js': '',
    '.guardrails.yml': 'legacy:\n  - { paths: [legacy], targets: [safari 15], compiled: true }\n',
    ...files,
  },
  output: 'dist',
});
const ACCEPTED = {
  [BASELINE_FILE]: baselineText([
    { folder: 'dist', owner: '(styles without a source)', feature: '@layer', severity: 'error' },
  ]),
};

export const RULES = defineRules('output', 'docs/output.md', {
  'lost-styles': {
    severity: 'error',
    title: 'Built CSS that costs a target a whole block or its layout',
    why: 'A browser skips what it does not know, and no later step will add a fallback.',
    help: "Give the build's CSS step the group's browsers, or write it in an older way.",
    bad: shipping({ 'dist/app.css': '@layer base { a { color: red; } }\n' }),
    good: shipping({ 'dist/app.css': 'a { color: red; }\n' }),
  },
  'stale-baseline': {
    severity: 'notice',
    title: 'An entry of the baseline that the output no longer needs',
    why: 'It would let the same break back in without a word.',
    help: 'Run `guardrails check --build-output DIR --update-baseline`.',
    bad: shipping({ ...ACCEPTED, 'dist/app.css': 'a { color: red; }\n' }),
    good: shipping({ ...ACCEPTED, 'dist/app.css': '@layer base { a { color: red; } }\n' }),
  },
});
