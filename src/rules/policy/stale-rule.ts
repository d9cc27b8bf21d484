import type { Source } from '../../core/source.js';
import { listOf } from '../../core/wording.js';
import { LATEST_EDITION } from '../../policy/groups.js';
import { type LegacyGroup, type Policy, RULE_FILE } from '../../policy/policy.js';
import { get, stringOf, valuesOf } from '../../syntax/data.js';
import { parseFrontmatter } from '../../syntax/frontmatter.js';
import { defineRules } from '../define.js';
import type { Side } from '../family.js';

/** Each `init` has written this sentence. */
export const STEERING = 'A hook blocks an edit that breaks these rules.';

export const isWrittenByInit = ({ text }: Source): boolean =>
  /^# Legacy files: /m.test(text) && text.includes(STEERING);

const pathsOf = (groups: readonly LegacyGroup[]): string[] =>
  groups
    .flatMap((group) => group.paths)
    .map((glob) => (/[*.]/.test(glob.split('/').at(-1) ?? '') ? glob : `${glob.replace(/\/$/, '')}/**`));

function claimsOf(groups: readonly LegacyGroup[]): { heading: string; build: string } {
  const edition = Math.min(...groups.map(({ ecmaVersion }) => ecmaVersion));
  const browsers = new Set(groups.flatMap(({ targets }) => targets.map(({ label }) => label)));
  return {
    heading: `# Legacy files: ${edition < LATEST_EDITION ? `ES${edition} ` : ''}for ${listOf([...browsers])}`,
    build: groups.every(({ compiled }) => compiled)
      ? 'A build lowers the syntax of these files. It does not make up for an API or a CSS feature that these browsers lack.'
      : 'These files run as written, with no build step. The same holds for scripts and styles inside templates.',
  };
}

/** The start of the rule, from which all the rest follows. */
export function headOf(groups: readonly LegacyGroup[]): string {
  const { heading, build } = claimsOf(groups);
  const paths = pathsOf(groups).map((glob) => `  - ${JSON.stringify(glob)}\n`);
  return `---\npaths:\n${paths.join('')}---\n\n${heading}\n\n${build}`;
}

/** What a rule says otherwise than the policy. A policy without `legacy` takes its paths from the rule. */
export function staleIn(source: Source, { legacy, source: policy }: Policy): string[] {
  if (!isWrittenByInit(source) || legacy.length === 0 || !legacy.every(({ origin }) => origin === policy?.path))
    return [];
  const { heading, build } = claimsOf(legacy);
  const named = valuesOf(get(parseFrontmatter(source.text).fields, 'paths')).map(stringOf);
  return [
    ...(named.toSorted().join() === pathsOf(legacy).sort().join() ? [] : ['paths']),
    ...(source.text.split(/\r?\n/).includes(heading) ? [] : ['browsers or syntax']),
    ...(source.text.replace(/\s+/g, ' ').includes(build) ? [] : ['build']),
  ];
}

export function checkRuleForClaude(side: Side, source: Source, policy: Policy): void {
  const stale = staleIn(source, policy);
  const start = source.text.search(/^# Legacy files: /m);
  if (stale.length > 0)
    side.report(source, {
      rule: 'policy/stale-rule',
      ...source.lineSpan(source.position(start).line),
      anchor: 'stale',
      message: `This rule and the policy differ on the ${listOf(stale)}, so Claude is told one thing and held to another.`,
    });
}

const example = (target: string): Record<string, string> => ({
  '.guardrails.yml': `legacy:\n  - paths: ["legacy/**"]\n    targets: ["${target}"]\n`,
  'legacy/app.js': 'var a;\n',
  [RULE_FILE]: `---\npaths: ["legacy/**"]\n---\n\n# Legacy files: ES5 for iOS 9.3\n\nThese files run as written, with no build step. The same holds for scripts and styles inside templates.\n${STEERING}\n`,
});

export const STALE_RULE_RULES = defineRules('policy', 'docs/cli.md#init', {
  'stale-rule': {
    severity: 'warning',
    title: 'The rule that `init` wrote no longer follows the policy',
    why: 'Claude reads the rule, and the hook enforces the policy.',
    help: 'Run `guardrails init` again. It renews the rule, and keeps the lines that you added.',
    bad: { files: example('ie 11') },
    good: { files: example('ios_saf 9.3') },
  },
});
