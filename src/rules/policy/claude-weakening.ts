import { type Configuration, configurationOf } from '../../analysis/claude/configuration.js';
import type { Hook } from '../../analysis/claude/hook-commands.js';
import { knownValues, matches, matchesEverything } from '../../analysis/claude/matchers.js';
import { parsePermissionRule } from '../../analysis/claude/tools.js';
import type { Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code, listOf } from '../../core/wording.js';
import { entryOf, get, itemsOf, scalarOf, stringOf, toPlain } from '../../syntax/data.js';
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

  for (const old of base.hooks.filter(({ mayBlock, file }) => mayBlock && !isBroken(file.path))) {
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
      const wasDead =
        !rule || (rule.specifier !== undefined && /^(Write|MultiEdit|NotebookEdit|Glob|[a-z]+)$/.test(rule.tool));
      if (wasDead || remaining.includes(normalized(text)) || remaining.includes(rule.tool)) continue;
      const source = await inHead(file.source);
      flag(
        'deny-removed',
        source,
        entryOf(get(after, 'permissions'), 'deny') ?? entryOf(after, 'permissions') ?? source.lineSpan(1),
        `removes the deny rule ${code(text ?? '')}`,
      );
    }
  }

  const switches = [
    [['disableAllHooks'], true, 'turns off every hook'],
    [['permissions', 'defaultMode'], 'bypassPermissions', 'bypasses every permission prompt'],
  ] as const;
  for (const file of head.settings) {
    for (const [keys, value, what] of switches) {
      const node = get(file.root, ...keys);
      if (node && scalarOf(node) === value && scalarOf(get(settingsAt(base, file.path)?.root, ...keys)) !== value)
        flag('enforcement-off', file.source, node, what);
    }
  }
}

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
    actionOf(one) === actionOf(other) || one.scripts.some((script) => other.scripts.includes(script));
  const onEvent = after.filter(
    ({ event, owner }) => event === old.event && (owner === 'settings' || old.owner !== 'settings'),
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
  const isAsBroad = blocking.some((one) => conditionOf(one) === undefined || conditionOf(one) === conditionOf(old));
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
    title: 'Hooks are disabled or permissions bypassed',
    why: WHY,
    help: CONFIRM,
    bad: change(settings({}), settings({ disableAllHooks: true })),
    good: change(settings({ disableAllHooks: true }), settings({})),
  },
});
