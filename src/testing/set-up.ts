// What a run must know of the project's set-up before it starts Claude Code in the project's root.
import { join } from 'node:path';
import type { Configuration } from '../analysis/claude/configuration.js';
import type { WiredHook } from '../analysis/claude/hooks.js';
import { matches } from '../analysis/claude/matchers.js';
import { commandLineOf, matcherOn, runsGuardrails, WIRED_EVENTS } from '../analysis/claude/own-hook.js';
import { code, listOf } from '../core/wording.js';
import { type DataNode, entriesOf, get, scalarOf, stringOf } from '../syntax/data.js';
import type { Launch } from './client/launch.js';

/** A handler that Claude Code would load at the start. */
export interface KnownHook {
  event: string;
  matcher: string;
  type: string;
  /** Its command line, address or prompt. */
  text: string;
  condition?: string;
  isOurs: boolean;
  /** Absent for the one that stands in for our plugin. */
  wired?: WiredHook & { scripts: string[] };
}

export interface SetUp {
  launch: Launch;
  /** In the order in which Claude Code starts them. */
  hooks: KnownHook[];
  /** Whether its hooks cannot tell `/clear` from a new start. */
  clearsLikeStart: boolean;
  answersPrompts(tool: string): boolean;
  notes: string[];
}

function knownHookOf(wired: Configuration['hooks'][number]): KnownHook {
  const { event, matcher, handler } = wired;
  const field = (key: string): string | undefined => stringOf(get(handler, key));
  const text = field('url') ?? field('prompt') ?? field('tool') ?? commandLineOf(handler);
  const isOurs = runsGuardrails(handler) || (field('statusMessage') === 'Guardrails' && text.endsWith(' hook'));
  return { event, matcher, type: field('type') ?? '', text, condition: field('if'), isOurs, wired };
}

/** `home` is the folder of this Guardrails, whose hook stands in for the plugin. */
export function setUpOf(configuration: Configuration, program: string, home: string): SetUp {
  const settings = configuration.settings.filter((file) => file.home === '').map(({ root }) => root);
  const last = (...keys: string[]): DataNode | undefined =>
    settings.map((root) => get(root, ...keys)).findLast(Boolean);
  const enabled = settings
    .flatMap((root) => entriesOf(get(root, 'enabledPlugins')))
    .filter(({ key }) => scalarOf(last('enabledPlugins', key)) === true)
    .map(({ key }) => key);
  const isEnabled = (name: string | undefined): boolean => enabled.some((key) => key.startsWith(`${name}@`));
  const nameOf = ({ manifest, listings }: Configuration['plugins'][number]): string | undefined =>
    stringOf(get(manifest?.root, 'name') ?? get(listings[0]?.node, 'name'));
  // A repository that is a plugin is tested as one.
  const plugins = configuration.plugins.filter((plugin) => plugin.root === '' || isEnabled(nameOf(plugin)));
  const absent = enabled.filter((key) => !plugins.some((plugin) => key.startsWith(`${nameOf(plugin)}@`)));
  const others = absent.filter((key) => !key.startsWith('guardrails@'));
  const standIns = (others.length < absent.length ? WIRED_EVENTS : []).map((event): KnownHook => ({
    event,
    matcher: matcherOn(event) ?? '',
    type: 'command',
    text: 'guardrails hook',
    isOurs: true,
  }));
  const handler = { type: 'command', command: process.execPath, args: [join(home, 'dist/cli.js'), 'hook'] };
  const hooks = [
    ...configuration.hooks.filter(({ owner, file }) => owner === 'settings' && file.home === '').map(knownHookOf),
    ...standIns,
    ...configuration.hooks
      .filter(({ owner, file }) => owner === 'plugin' && plugins.some(({ root }) => root === file.plugin?.root))
      .map(knownHookOf),
  ];
  const tellsClear = ({ event, matcher, wired }: KnownHook): boolean =>
    (event === 'SessionEnd' && matches(matcher, event, 'clear')) ||
    (event === 'SessionStart' &&
      matches(matcher, event, 'clear') !== matches(matcher, event, 'startup') &&
      wired !== undefined);
  const isAuto = stringOf(last('permissions', 'defaultMode')) === 'auto';
  return {
    launch: {
      program,
      variables: settings.flatMap((root) => entriesOf(get(root, 'env')).map(({ key }) => key)),
      plugins: plugins.map(({ root }) => root),
      settings: {
        // Claude Code would fetch them.
        enabledPlugins: Object.fromEntries(absent.map((key) => [key, false])),
        hooks: Object.fromEntries(standIns.map(({ event, matcher }) => [event, [{ matcher, hooks: [handler] }]])),
        ...(isAuto && { permissions: { defaultMode: 'default' } }),
      },
    },
    hooks,
    clearsLikeStart: !hooks.some(tellsClear),
    answersPrompts: (tool) =>
      hooks.some(({ event, matcher }) => event === 'PermissionRequest' && matches(matcher, event, tool)),
    notes: [
      ...(others.length > 0
        ? [
            `Not loaded, since the repository does not hold them: the plugins ${listOf(others.map((key) => code(key)))}.`,
          ]
        : []),
      ...(isAuto ? ['The mode `auto` needs a real model, so the default mode was used.'] : []),
      ...(scalarOf(last('sandbox', 'enabled')) === true
        ? ["Claude Code's sandbox was off, since no command runs. What it would stop counts as allowed."]
        : []),
    ],
  };
}
