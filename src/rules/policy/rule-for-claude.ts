// The rule that `init` writes for Claude.
import { includesIos9 } from '../../compat/browsers.js';
import { scriptSupport } from '../../compat/scripts.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { parseFrontmatter } from '../../syntax/frontmatter.js';
import { ALTERNATIVES } from '../api/alternatives.js';
import { LISTED } from '../css/listed.js';
import { FORMS } from '../es5/forms.js';
import { NEVER_LOWERED } from '../es5/targets.js';
import { headOf, STEERING } from './stale-rule.js';

const [SCRIPTS, APIS, STYLES] = [
  'JavaScript',
  'APIs that are missing',
  'CSS to avoid, even with a fallback or a prefix',
];

/** As a code span that Prettier leaves alone. */
function oneLine(text: string): string {
  const line = text.replaceAll('\n', ' ').replaceAll('\u2028', '<U+2028>');
  const [fence, padding] = [line.includes('`') ? '``' : '`', /^`|`$/.test(line) ? ' ' : ''];
  return `${fence}${padding}${line}${padding}${fence}`;
}

/** What Claude reads when it opens a legacy file. It comes from the rules' own data, so the two cannot disagree. */
export function ruleText(groups: readonly LegacyGroup[], additions: readonly string[] = []): string {
  const targets = groups.flatMap((group) => group.targets);
  const edition = Math.min(...groups.map(({ ecmaVersion }) => ecmaVersion));
  const lacksForm = (name: string): boolean =>
    groups.some(
      (group) =>
        (group.compiled === false || NEVER_LOWERED.has(name)) && scriptSupport(group.targets).missing('details', name),
    );
  const forms = Object.entries(FORMS).flatMap(([name, form]) => (form.since > edition || lacksForm(name) ? form : []));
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
  return `${[
    headOf(groups),
    `${STEERING} Fix the code: only a person may add a suppression or change \`.guardrails.yml\`.`,
    ...section(
      SCRIPTS,
      forms.map(({ bad, good, help }) => `Not ${oneLine(bad)} but ${oneLine(good)}. ${help}`),
    ),
    ...section(
      APIS,
      apis.map(([name, help]) => `\`${name}\`: ${help}`),
    ),
    ...section(
      STYLES,
      styles.map(({ title, help }) => `${title}: ${help}`),
    ),
    ...(additions.length > 0 ? [additions.join('\n')] : []),
  ].join('\n\n')}\n`;
}

/** The lines that a person has added to such a rule. */
export function additionsTo(text: string): string[] {
  const starts = [
    STEERING,
    '- Not `',
    ...[SCRIPTS, APIS, STYLES].map((title) => `## ${title}`),
    ...Object.keys(ALTERNATIVES).map((name) => `- \`${name}\`: `),
    ...Object.values(LISTED).map(({ title }) => `- ${title}: `),
  ];
  const isOurs = (line: string): boolean =>
    /^(# Legacy files: |These files run as written|A build lowers the syntax)/.test(line) ||
    starts.some((start) => line.startsWith(start));
  const lines = text.slice(parseFrontmatter(text).bodyStart).split(/\r?\n/);
  const kept = lines
    .filter((line) => !isOurs(line))
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  return kept === '' ? [] : kept.split('\n');
}
