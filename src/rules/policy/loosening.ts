import { own, uniqueBy } from '../../core/collections.js';
import { isExclusion, narrowings } from '../../core/globs.js';
import { RANK, type Rule, type Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code, plural } from '../../core/wording.js';
import { groupsFor } from '../../policy/groups.js';
import { configuredLevel, type LegacyGroup, levelOf, type Policy } from '../../policy/policy.js';
import { entryOf, get } from '../../syntax/data.js';
import { parseYaml } from '../../syntax/yaml.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';
import { change, CONFIRM, policy, WHY } from './examples.js';
import { type Loss, lostCouplings, lostGuards } from './guard-losses.js';
import { lostTests } from './test-losses.js';

export async function checkLoosening(sides: Sides, base: Policy): Promise<void> {
  const {
    report,
    policies: { head },
  } = sides;
  const paths = await sides.head.files.snapshot.list();
  const flag = (source: Source, { start, end }: Span, what: string): void =>
    report(source, { rule: 'policy/loosened', start, end, message: `This change ${what}.`, anchor: what });
  if (base.source && !head.source) return flag(base.source, base.source.lineSpan(1), 'deletes the policy');
  const { root } = parseYaml(head.source?.text ?? '');
  const inPolicy = ([what, ...keys]: Loss): void => {
    const at = entryOf(get(root, ...keys.slice(0, -1)), keys.at(-1) ?? '') ?? entryOf(root, keys[0] ?? '');
    if (head.source) flag(head.source, at ?? head.source.lineSpan(1), what);
  };
  for (const group of base.legacy) {
    for (const [what, heir] of lostFrom(group, head, paths)) {
      const successor = heir ?? head.legacy.find(({ origin }) => origin === group.origin) ?? head.legacy[0];
      const declared = successor?.declared ?? (head.source ? undefined : group.declared);
      const config = what.startsWith('drops the target') ? changedBrowserslist(group, successor) : undefined;
      if (config)
        flag(config, config.lineSpan(config.position(Math.max(0, config.text.indexOf('"browserslist"'))).line), what);
      else if (declared) flag(declared.source, declared, what);
      else inPolicy([what, 'legacy']);
    }
  }
  [
    ...loweredRules(base, head, await sides.catalog.allRules()),
    ...lostTeamRules(base, head),
    ...(await lostGuards(base, head)),
    ...lostCouplings(base, head),
  ].forEach(inPolicy);
}

function changedBrowserslist(before: LegacyGroup, after: LegacyGroup | undefined): Source | undefined {
  const source = after?.resolved?.source;
  return before.resolved?.source && source?.text !== before.resolved.source.text ? source : undefined;
}

/** `compiled: true` asks the least of the syntax, and `false` the most. */
const leniencyOf = ({ compiled }: LegacyGroup): number => (compiled === undefined ? 1 : compiled ? 2 : 0);

const added = (before: readonly string[], after: readonly string[]): string[] =>
  after.filter((item) => !before.includes(item));

/** What the files of a group lose, each with the group that now has them. */
function lostFrom(group: LegacyGroup, head: Policy, paths: readonly string[]): Map<string, LegacyGroup | undefined> {
  // A glob may guard files that are yet to be written, so each also stands for a made-up one.
  const samples = [
    ...group.paths,
    ...head.legacy.flatMap(({ ignore, paths: own }) => [...ignore, ...own.filter(isExclusion)]),
  ].flatMap((glob) => {
    const sample = glob
      .replace(/^!|^\.?\/|\/$/g, '')
      .replace(/\{([^,}]*)[^}]*\}/g, '$1')
      .replace(/\*+/g, 'x');
    return ['', '/x.js', '/x.css', '/x.html'].map((ending) => sample + ending).slice(0, /\.\w+$/.test(sample) ? 1 : 4);
  });
  const isGuarded = (path: string): boolean => groupsFor([group], path).length > 0;
  const isLost = (path: string): boolean => isGuarded(path) && groupsFor(head.legacy, path).length === 0;
  const lost = paths.filter(isLost);
  const losses = new Map<string, LegacyGroup | undefined>();
  if (lost[0])
    losses.set(`takes ${plural(lost.length, 'file')} out of the legacy paths, such as ${code(lost[0])}`, undefined);
  else if (samples.some(isLost)) losses.set(`narrows the legacy paths ${code(group.paths.join(', '))}`, undefined);

  // One part of a group may go to a laxer successor while the rest stays as it was.
  const heirs = [...paths, ...samples].filter(isGuarded).map((path) => groupsFor(head.legacy, path));
  for (const successors of uniqueBy(heirs, (some) => some.map((one) => head.legacy.indexOf(one)).join()))
    for (const what of successors.length > 0 ? concessions(group, successors) : []) losses.set(what, successors[0]);
  return losses;
}

/** What files lose when other groups check them in place of this one. */
export function concessions(group: LegacyGroup, successors: readonly LegacyGroup[]): string[] {
  const losses: string[] = [];
  for (const target of group.targets) {
    if (
      !successors.some(({ targets }) =>
        targets.some(({ column, version }) => column === target.column && version <= target.version),
      )
    )
      losses.push(`drops the target ${target.label}`);
  }
  if (successors.every(({ ecmaVersion }) => ecmaVersion > group.ecmaVersion)) losses.push('raises `ecmaVersion`');
  // At ES5 the key has nothing left to decide, unless it is set.
  else if (successors.every((next) => leniencyOf(next) > leniencyOf(group) && (next.compiled || next.ecmaVersion > 5)))
    losses.push('no longer holds the syntax against the targets');
  for (const name of added(
    group.polyfills,
    successors.flatMap(({ polyfills }) => polyfills),
  ))
    losses.push(`declares ${code(name)} polyfilled`);
  for (const [name, entry] of Object.entries(group.eslint?.rules ?? {})) {
    if (successors.every(({ eslint }) => eslintRank(own(eslint?.rules ?? {}, name)) < eslintRank(entry)))
      losses.push(`lowers ${code(`eslint/${name}`)}`);
  }
  return losses;
}

function eslintRank(entry: unknown): number {
  const level = String([entry].flat()[0]);
  return /^(2|error)$/.test(level) ? 2 : /^(1|warn)/.test(level) ? 1 : 0;
}

function loweredRules(base: Policy, head: Policy, rules: readonly Rule[]): Loss[] {
  const eslintIds = [...Object.keys(base.rules), ...Object.keys(head.rules)].filter((id) => id.startsWith('eslint/'));
  const lowered = new Map<string, string>();
  for (const rule of [...rules, ...eslintIds.map((id) => ({ id, severity: 'error' as const }))]) {
    const level = levelOf(head, rule);
    if (RANK[level] >= RANK[levelOf(base, rule)]) continue;
    // One line that lowers a family is one finding.
    lowered.set(
      configuredLevel(head, rule) && !own(head.rules, rule.id) ? rule.id.replace(/\/.*/, '/*') : rule.id,
      level,
    );
  }
  return [...lowered].map(([id, level]) => [`lowers ${code(id)} to ${code(level)}`, 'rules', id]);
}

function lostTeamRules(base: Policy, head: Policy): Loss[] {
  const losses: Loss[] = added(base.ignore, head.ignore).map((glob) => [
    `hides ${code(glob)} from every rule`,
    'ignore',
  ]);
  for (const old of base.patterns) {
    const isKept = head.patterns.some(
      ({ pattern, paths, severity }) =>
        pattern.source === old.pattern.source &&
        pattern.flags.includes(old.pattern.flags) &&
        RANK[severity] >= RANK[old.severity] &&
        narrowings(old.paths, paths).length === 0,
    );
    if (!isKept) losses.push([`removes or alters the pattern ${code(old.pattern.source)}`, 'patterns']);
  }
  for (const glob of narrowings(base.protect, head.protect))
    losses.push([`no longer protects ${code(glob.replace(/^!/, ''))}`, 'protect']);
  const [was, is] = [base.commands, head.commands];
  if (
    was &&
    (!is ||
      added(is.programs, was.programs).length > 0 ||
      is.wrapper !== was.wrapper ||
      (was.action === 'block' && is.action !== 'block'))
  )
    losses.push(['loosens `commands`', 'commands']);
  for (const name of added(Object.values(base.claude).flat(), Object.values(head.claude).flat()))
    losses.push([`declares ${code(name)} a name of Claude Code's`, 'claude']);
  for (const what of lostTests(base.tests, head.tests)) losses.push([what, 'tests']);
  return losses;
}

export const LOOSENING_RULES = defineRules('policy', 'docs/action.md#protecting-the-check', {
  loosened: {
    severity: 'warning',
    title: 'The policy is loosened or deleted',
    why: WHY,
    help: CONFIRM,
    bad: change(policy(), policy('rules:\n  es5/const: off\n')),
    good: change(policy(), policy('rules:\n  css/object-fit: error\n')),
  },
});
