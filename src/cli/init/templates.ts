import { includesIos9 } from '../../compat/browsers.js';
import { scriptSupport } from '../../compat/scripts.js';
import { WEAKENINGS } from '../../core/verdict.js';
import { listOf } from '../../core/wording.js';
import { LATEST_EDITION } from '../../policy/groups.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { ALTERNATIVES } from '../../rules/api/alternatives.js';
import { LISTED } from '../../rules/css/listed.js';
import { FORMS } from '../../rules/es5/forms.js';
import { NEVER_LOWERED } from '../../rules/es5/targets.js';
import type { Offer } from './guards.js';
import type { ChosenTargets } from './targets.js';

const OVERRIDE_LABEL = 'guardrails-override';

/** JSON's quoting is valid YAML. */
const yamlList = (items: readonly string[]): string => `[${items.map((item) => JSON.stringify(item)).join(', ')}]`;

export interface NewGroup extends ChosenTargets {
  compiled?: true;
  polyfills?: string[];
  paths: string[];
  ignore: string[];
}

export function policyText(groups: readonly NewGroup[], offers: readonly Offer[], schema: string): string {
  const linesOf = ({ paths, ignore, targets, origin, compiled, polyfills }: NewGroup): string[] => [
    `  - paths: ${yamlList(paths)}`,
    ...(ignore.length > 0 ? [`    ignore: ${yamlList(ignore)}`] : []),
    `    targets: ${Array.isArray(targets) ? `${yamlList(targets)} # From ${origin.replace(/\s/g, ' ')}.` : (targets ?? '["ios_saf 9.3"]')}`,
    ...(compiled ? ['    compiled: true'] : targets ? ['    ecmaVersion: latest'] : []),
    ...(polyfills ? [`    polyfills: ${yamlList(polyfills)} # The README asks users for these.`] : []),
  ];
  const example = ['legacy:', ...linesOf({ paths: ['legacy/**'], ignore: [], origin: '' })].map((line) => `# ${line}`);
  const body =
    groups.length > 0 ? ['legacy:', ...groups.flatMap(linesOf)] : ['# No legacy files yet. To guard some:', ...example];
  const guards = [
    `${offers.some(({ isTaken }) => isTaken) ? '' : '# '}guards:`,
    ...offers.map(({ line, isTaken }) => `${isTaken ? '' : '# '}  ${line}`),
  ];
  const levels = [
    `# A pull request that weakens the guardrails fails, until a maintainer gives it the label ${OVERRIDE_LABEL}.`,
    'rules:',
    ...WEAKENINGS.map((rule) => `  ${rule}: error`),
  ];
  const parts = [[`# yaml-language-server: $schema=${schema}`, 'version: 1'], body, guards, levels];
  return `${parts.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

/** What Claude reads when it opens a legacy file. It comes from the rules' own data, so the two cannot disagree. */
export function ruleText(groups: readonly LegacyGroup[]): string {
  const targets = groups.flatMap((group) => group.targets);
  const edition = Math.min(...groups.map(({ ecmaVersion }) => ecmaVersion));
  const oneLine = (text: string): string =>
    `\`\` ${text.replaceAll('\n', ' ').replaceAll('\u2028', '<U+2028>')} \`\``.replace(/^`` ([^`]*) ``$/, '`$1`');
  const lacksForm = (name: string): boolean =>
    groups.some(
      (group) =>
        (group.compiled === false || NEVER_LOWERED.has(name)) && scriptSupport(group.targets).missing('details', name),
    );
  const forms = Object.entries(FORMS).flatMap(([name, form]) => (form.since > edition || lacksForm(name) ? form : []));
  const isBuilt = groups.every(({ compiled }) => compiled);
  const styles = includesIos9(targets) ? Object.values(LISTED) : [];
  const apis = includesIos9(targets)
    ? Object.entries(ALTERNATIVES).filter(([name]) =>
        /^(fetch|URLSearchParams|Object\.(values|entries)|NodeList\.forEach|append|replaceWith|padStart|KeyboardEvent\.key)$/.test(
          name,
        ),
      )
    : [];
  const section = (title: string, items: string[]): string[] =>
    items.length > 0 ? [`## ${title}`, items.map((item) => `- ${item}`).join('\n')] : [];
  const paths = groups
    .flatMap((group) => group.paths)
    .map((glob) => (/[*.]/.test(glob.split('/').at(-1) ?? '') ? glob : `${glob.replace(/\/$/, '')}/**`));
  return `${[
    `---\npaths: ${yamlList(paths)}\n---`,
    `# Legacy files: ${edition < LATEST_EDITION ? `ES${edition} ` : ''}for ${listOf([...new Set(targets.map(({ label }) => label))])}`,
    `${isBuilt ? 'A build lowers the syntax of these files. It does not make up for an API or a CSS feature that these browsers lack.' : 'These files run as written, with no build step. The same holds for scripts and styles inside templates.'}\nA hook blocks an edit that breaks these rules. Fix the code: only a person may add a suppression or change \`.guardrails.yml\`.`,
    ...section(
      'JavaScript',
      forms.map(({ bad, good, help }) => `Not ${oneLine(bad)} but ${oneLine(good)}. ${help}`),
    ),
    ...section(
      'APIs that are missing',
      apis.map(([name, help]) => `\`${name}\`: ${help}`),
    ),
    ...section(
      'CSS to avoid, even with a fallback or a prefix',
      styles.map(({ title, help }) => `${title}: ${help}`),
    ),
  ].join('\n\n')}\n`;
}

export function workflowText(action: string): string {
  return `name: Guardrails

# No path filter: a required check that is skipped stays pending for ever.
on:
  pull_request:
    types: [opened, synchronize, reopened, edited, labeled, unlabeled]
  merge_group:

permissions:
  contents: read
  pull-requests: write
  checks: write

concurrency:
  group: guardrails-\${{ github.ref }}

jobs:
  guardrails:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - name: Guardrails
        uses: ${action}
        with:
          override-label: ${OVERRIDE_LABEL}
`;
}
