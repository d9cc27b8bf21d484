import { TOOLS } from '../../analysis/claude/claude-code.js';
import { type Configuration, configurationOf } from '../../analysis/claude/configuration.js';
import { deadRule } from '../../analysis/claude/dead-patterns.js';
import type { Hook } from '../../analysis/claude/hook-commands.js';
import { failsClosed } from '../../analysis/claude/hooks.js';
import type { JsonFile } from '../../analysis/claude/json-file.js';
import { knownValues, matches, matchesEverything } from '../../analysis/claude/matchers.js';
import { includesRule } from '../../analysis/claude/permission-matching.js';
import { isKnownTool, parsePermissionRule, type PermissionRule } from '../../analysis/claude/tools.js';
import { flatten } from '../../analysis/hook-scripts/trace.js';
import { nearMiss } from '../../core/nearest.js';
import type { Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code, listOf } from '../../core/wording.js';
import type { ExtraNames } from '../../policy/policy.js';
import { entriesOf, entryOf, get, itemsOf, scalarOf, stringOf, toPlain } from '../../syntax/data.js';
import { hook, settings } from '../claude/examples.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';
import { change, CONFIRM, deny, WHY } from './examples.js';

type Flag = (rule: string, source: Source, span: Span, what: string) => void;

export async function checkClaudeWeakening(sides: Sides): Promise<void> {
  const { report } = sides;
  const [base, head] = [await configurationOf(sides.base), await configurationOf(sides.head)];
  // The base's text, where the change deleted the file.
  const inHead = async (source: Source): Promise<Source> =>
    (await sides.head.files.textIfReadable(source.path)) ?? source;
  const flag: Flag = (rule, source, { start, end }, what) =>
    report(source, { rule: `policy/${rule}`, start, end, message: `This change ${what}.`, anchor: what });
  const settingsAt = (side: Configuration, path: string): Configuration['settings'][number] | undefined =>
    side.settings.find((file) => file.path === path);
  // A file that no longer parses has an error of its own, and listing all that is lost with it would bury that.
  const isBroken = (path: string): boolean => head.settings.some((file) => file.path === path && !file.root);

  for (const old of base.hooks.filter(
    (hook) => hook.mayBlock && !wasDead(hook, base.project.paths) && !isBroken(hook.file.path),
  )) {
    const weakened = weakeningOf(old, base.hooks, head.hooks);
    if (!weakened) continue;
    const source = weakened.hook?.file.source ?? (await inHead(old.file.source));
    const hooksKey = entryOf(settingsAt(head, old.file.path)?.root, 'hooks');
    flag('hook-weakened', source, weakened.hook?.wiredAt ?? hooksKey ?? source.lineSpan(1), weakened.what);
  }

  for (const file of base.settings.filter(({ path }) => !isBroken(path))) {
    const remaining = head.settings
      .filter((one) => one.home === file.home)
      .flatMap((one) => itemsOf(get(one.root, 'permissions', 'deny')).map((item) => normalized(stringOf(item))));
    const after = settingsAt(head, file.path)?.root;
    for (const text of itemsOf(get(file.root, 'permissions', 'deny')).map(stringOf)) {
      const rule = parsePermissionRule(text ?? '');
      if (
        !rule ||
        isDeadRule(rule, sides.base.policy.claude) ||
        deadRule(rule, base.project.paths) ||
        remaining.includes(normalized(text)) ||
        remaining.includes(rule.tool)
      )
        continue;
      const source = await inHead(file.source);
      flag(
        'deny-removed',
        source,
        entryOf(get(after, 'permissions'), 'deny') ?? entryOf(after, 'permissions') ?? source.lineSpan(1),
        `removes the deny rule ${code(text ?? '')}`,
      );
    }
  }

  for (const file of head.settings.filter(({ root }) => root)) {
    const before = settingsAt(base, file.path)?.root;
    for (const [keys, value, what] of TURNED_ON) {
      const node = get(file.root, ...keys);
      if (node && scalarOf(node) === value && scalarOf(get(before, ...keys)) !== value)
        flag('enforcement-off', file.source, node, what);
    }
  }
  for (const file of base.settings.filter(({ path }) => !isBroken(path))) {
    const after = settingsAt(head, file.path)?.root;
    const plugins = entriesOf(get(file.root, 'enabledPlugins')).map(
      ({ key }) =>
        [['enabledPlugins', key], true, `turns off the plugin ${code(key)}, with any hooks that it has`] as const,
    );
    for (const [keys, value, what] of [...KEPT_ON, ...plugins]) {
      const isSet = ({ root }: JsonFile): boolean => scalarOf(get(root, ...keys)) === value;
      if (
        !isSet(file) ||
        (!get(after, ...keys) && head.settings.some((one) => one.home === file.home && isSet(one))) ||
        scalarOf(get(after, ...keys)) === value
      )
        continue;
      const source = await inHead(file.source);
      flag('enforcement-off', source, get(after, ...keys) ?? entryOf(after, keys[0]) ?? source.lineSpan(1), what);
    }
  }
}

const TURNED_ON = [
  [['disableAllHooks'], true, 'turns off every hook'],
  [['permissions', 'defaultMode'], 'bypassPermissions', 'bypasses every permission prompt'],
] as const;

const KEPT_ON = [
  [['sandbox', 'enabled'], true, 'turns off the sandbox'],
  [['sandbox', 'failIfUnavailable'], true, 'lets commands run where the sandbox cannot start'],
  [['sandbox', 'allowUnsandboxedCommands'], false, 'lets commands leave the sandbox'],
  [['permissions', 'disableBypassPermissionsMode'], 'disable', 'allows bypassing the permission prompts again'],
] as const;

function isDeadRule({ tool, specifier }: PermissionRule, extra: ExtraNames): boolean {
  if (!tool.includes('*') && !isKnownTool(tool, extra) && (nearMiss(tool, TOOLS) ?? /^[a-z]/.exec(tool))) return true;
  if (specifier === undefined || specifier === '*') return /^mcp__.*:\*$/.test(tool);
  return (
    specifier === '' ||
    /^(Write|MultiEdit|NotebookEdit|Glob)$/.test(tool) ||
    /^(command|file_path|path|url):(?!\*$)/.test(specifier)
  );
}

/** A hook that could not start, or never fired, guarded nothing. */
function wasDead({ references, matcher, event, handler }: Hook, paths: readonly string[]): boolean {
  const condition = parsePermissionRule(stringOf(get(handler, 'if')) ?? '');
  if (condition && deadRule(condition, paths)) return true;
  const values = knownValues(event);
  const neverFires =
    values.length > 0 &&
    !/mcp|^[A-Z]\w+(\|[A-Z]\w+)*$/.test(matcher) &&
    !values.some((value) => matches(matcher, event, value));
  return neverFires || (references.length > 0 && references.every(({ inProject }) => inProject?.isMissing));
}

const countOf = ({ programs }: Hook, pattern: RegExp): number =>
  programs.reduce((sum, { text }) => sum + (text.match(pattern)?.length ?? 0), 0);
const blocksIn = ({ programs }: Hook): number =>
  programs.flatMap(({ trace }) => flatten(trace.steps)).filter((step) => step.type === 'exit' && step.code === 2)
    .length;
const SWALLOWS = /\|\|\s*(true|:|exit 0)(?=\s|;|$)/g;

const normalized = (rule: string | undefined): string | undefined => rule?.replace(/:\*\)$/, ' *)').replace('(./', '(');

function actionOf({ handler }: Hook): string {
  return ['command', 'args', 'url', 'tool', 'prompt']
    .flatMap((key) => get(handler, key) ?? [])
    .flatMap(toPlain)
    .join(' ');
}

function weakeningOf(
  old: Hook,
  before: readonly Hook[],
  after: readonly Hook[],
): { what: string; hook?: Hook } | undefined {
  const isSame = (one: Hook, other: Hook): boolean =>
    actionOf(one) === actionOf(other) || (one.scripts[0] !== undefined && other.scripts.includes(one.scripts[0]));
  const onEvent = after.filter(
    ({ event, owner }) =>
      event === old.event && (owner === 'settings' || owner === 'plugin' || old.owner !== 'settings'),
  );
  const kept = onEvent.filter((hook) => isSame(hook, old));
  // A guard that was renamed or rewritten is a new hook in the old one's place.
  const successors =
    kept.length > 0
      ? kept
      : onEvent.filter((hook) => hook.mayBlock && !before.some((one) => one.event === hook.event && isSame(one, hook)));
  const name = `${code(old.event)} hook ${code(old.scripts[0] ?? actionOf(old))}`;
  const blocking = successors.filter(({ mayBlock }) => mayBlock);
  const [hook] = blocking;
  if (!hook)
    return kept[0]
      ? { what: `stops the ${name} from blocking`, hook: kept[0] }
      : { what: `removes the blocking ${name}` };

  if (failsClosed(old.handler, old.event) && !blocking.some(({ handler, event }) => failsClosed(handler, event)))
    return { what: `lets a failure of the ${name} through`, hook };
  if (kept.includes(hook) && blocksIn(hook) < blocksIn(old) && countOf(hook, SWALLOWS) > countOf(old, SWALLOWS))
    return { what: `makes the ${name} ignore a failure that used to block`, hook };

  const named = old.matcher
    .split(/[|,]/)
    .map((part) => part.trim().replaceAll('.*', 'x'))
    .filter((part) => /^[\w-]+$/.test(part));
  const candidates = new Set([
    ...knownValues(old.event).filter((tool) => tool !== 'MultiEdit'),
    ...named.filter((tool) => tool !== 'MultiEdit'),
    ...(matchesEverything(old.matcher) ? ['anything else'] : []),
  ]);
  const isLive = (value: string): boolean =>
    knownValues(old.event).length === 0 || knownValues(old.event).includes(value) || value.startsWith('mcp__');
  const lost = [...candidates].filter(
    (value) =>
      isLive(value) &&
      matches(old.matcher, old.event, value) &&
      !blocking.some(({ matcher }) => matches(matcher, old.event, value)),
  );
  if (lost.length > 0) {
    const shown =
      lost.length > 3
        ? [...lost.slice(0, 3).map((value) => code(value)), `${lost.length - 3} more`]
        : lost.map((value) => code(value));
    return { what: `narrows the ${name}, which no longer sees ${listOf(shown)}`, hook };
  }
  const conditionOf = ({ handler }: Hook): string | undefined => stringOf(get(handler, 'if'));
  const was = parsePermissionRule(conditionOf(old) ?? '');
  const isAsBroad = blocking.some((one) => {
    const now = parsePermissionRule(conditionOf(one) ?? '');
    return !now || (was !== undefined && includesRule(now, was));
  });
  return isAsBroad ? undefined : { what: `limits the ${name} to ${code(conditionOf(hook) ?? '')}`, hook };
}

export const WEAKENING_RULES = defineRules('policy', 'docs/action.md#protecting-the-check', {
  'hook-weakened': {
    severity: 'warning',
    title: 'A blocking hook is removed or narrowed',
    why: WHY,
    help: CONFIRM,
    bad: change(hook(), settings({})),
    good: change(hook(), hook({ matcher: 'Bash|PowerShell' })),
  },
  'deny-removed': {
    severity: 'warning',
    title: 'A deny rule is removed',
    why: WHY,
    help: CONFIRM,
    bad: change(deny('Read(.env)'), deny()),
    good: change(deny('Read(.env)'), deny('Read(.env)', 'WebFetch')),
  },
  'enforcement-off': {
    severity: 'warning',
    title: 'Hooks, the sandbox or a plugin are turned off, or permissions bypassed',
    why: WHY,
    help: CONFIRM,
    bad: change(settings({}), settings({ disableAllHooks: true })),
    good: change(settings({ disableAllHooks: true }), settings({})),
  },
});
