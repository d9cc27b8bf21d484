import { CLAUDE_CODE_VERSION, EVENTS } from '../../../analysis/claude/claude-code.js';
import type { HookBlock, MatcherGroup, WiredHook } from '../../../analysis/claude/hooks.js';
import { matches } from '../../../analysis/claude/matchers.js';
import type { PluginContext } from '../../../analysis/claude/project.js';
import { own } from '../../../core/collections.js';
import { nearMiss } from '../../../core/nearest.js';
import { code } from '../../../core/wording.js';
import type { ExtraNames } from '../../../policy/policy.js';
import { describe, entriesOf, type Entry, entryOf, get, scalarOf, stringOf } from '../../../syntax/data.js';
import { defineRules } from '../../define.js';
import { correctionOf } from '../corrections.js';
import { hook, LOGGER, page, settings } from '../examples.js';
import { type Flag, WHOLE_FILE } from '../judge.js';
import { checkHandler, type Site } from './handlers.js';
import { checkMatcher } from './matchers.js';

export function checkHookWiring(
  flag: Flag,
  { file, node: hooks, owner, events, hooks: loaded }: HookBlock,
  extra: ExtraNames,
): void {
  const loss =
    owner === 'settings' ? 'This entry is skipped, and some versions drop the whole file' : 'These hooks never run';
  if (owner !== 'settings' && hooks && hooks.kind !== 'object' && scalarOf(hooks) !== null)
    flag('hook-shape', hooks, `\`hooks\` must map events to lists, but it is ${describe(hooks)}. ${loss}.`);
  for (const { entry, event, groups } of events) {
    if (!event) {
      checkUnknownEvent(flag, entry);
      continue;
    }
    if (entry.value.kind !== 'array')
      flag(
        'hook-shape',
        entry,
        `${code(entry.key)} must hold a list of matcher groups, not ${describe(entry.value)}. ${loss}.`,
      );
    for (const group of groups) checkGroup(group, { flag, event, owner, loss, extra });
  }
  checkEditAndWrite(
    flag,
    loaded.filter(({ event }) => event === 'PreToolUse'),
  );
  if (file.plugin) for (const hook of loaded) checkInPlugin(flag, hook, file.plugin);
}

/** What a plugin's hook must spell differently from a project's. */
function checkInPlugin(flag: Flag, { handler, matcher, wiredAt }: WiredHook, { name, servers }: PluginContext): void {
  const command = get(handler, 'command');
  if (command && !get(handler, 'args') && stringOf(command)?.includes('${user_config.'))
    flag('hook-shape', command, 'A command line that holds `${user_config.…}` is refused, so this hook never runs.', {
      help: 'Pass the value in `args`, or read `$CLAUDE_PLUGIN_OPTION_NAME`.',
    });
  const server = servers.find((one) => new RegExp(`(^|[|,^(])mcp__${one.replace(/\W/g, '.')}__`).test(matcher));
  if (server && !matcher.includes('plugin_'))
    flag(
      'hook-matcher',
      wiredAt,
      `The tools of this plugin's own server have a longer name, so this hook does not fire for them.`,
      {
        impact: 'silent',
        help: `Write ${code(`mcp__plugin_${name}_${server}__`)} for ${code(`mcp__${server}__`)}.`,
      },
    );
  const named = get(handler, 'server');
  if (named && servers.includes(stringOf(named) ?? ''))
    flag('hook-shape', named, "A plugin's own server has a longer name, so this hook does not find it.", {
      impact: 'silent',
      help: `Write ${code(`plugin:${name}:${stringOf(named)}`)}.`,
    });
}

function checkGroup({ node: group, matcher, handlers }: MatcherGroup, site: Site): void {
  const { flag, event, owner, loss, extra } = site;
  const matcherNode = get(group, 'matcher');
  if (matcherNode && stringOf(matcherNode) === undefined && (owner === 'settings' || scalarOf(matcherNode) !== null)) {
    flag(
      'hook-shape',
      matcherNode,
      `\`matcher\` must be one string, not ${describe(matcherNode)}. ${owner === 'settings' ? WHOLE_FILE : loss}.`,
      {
        help: 'Join the names with `|`, as in `"Edit|Write"`.',
      },
    );
  } else if (matcherNode && own(EVENTS, event)) checkMatcher(flag, matcherNode, matcher, event, extra);
  if (get(group, 'hooks')?.kind !== 'array') {
    const at = entryOf(group, 'hooks') ?? entryOf(group, 'command') ?? group;
    flag(
      'hook-shape',
      at,
      `Handlers go in the \`hooks\` list of a matcher group, and this entry has no such list. ${loss}.`,
    );
    return;
  }
  for (const field of entriesOf(group).filter(
    ({ key }) => key !== 'matcher' && key !== 'hooks' && !extra.fields.includes(key),
  )) {
    const isMatcher = nearMiss(field.key, ['matcher']) !== undefined || /^(match|tools?|pattern)$/.test(field.key);
    if (isMatcher || /^(if|timeout|async|enabled|disabled|paths?|filter|condition)$/.test(field.key)) {
      const effect = isMatcher && !matcherNode ? 'the hook fires for everything' : 'it is ignored';
      flag('hook-field', field, `A matcher group has no field ${code(field.key)}, so ${effect}.`, {
        correction: correctionOf(field.key, ['matcher']),
        help: isMatcher
          ? 'Write `matcher`.'
          : 'A group takes `matcher` and `hooks`. `if`, `timeout` and `async` belong to a handler.',
      });
    }
  }
  for (const handler of handlers) checkHandler(handler, site);
}

/** Words that people put in an event's name for the one that Claude Code uses. */
const SYNONYMS: [RegExp, string][] = [
  [/^on/, ''],
  [/^before/, 'pre'],
  [/^after/, 'post'],
  [/tool(call|run|exec(ution|ute)?|invocation)?$/, 'tooluse'],
  [/^(user)?prompt(submit(ted)?)?$/, 'userpromptsubmit'],
  [/^session(begin|init)$/, 'sessionstart'],
  [/^session(stop|exit)$/, 'sessionend'],
  [/^agent(stop|start)$/, 'subagent$1'],
];

function checkUnknownEvent(flag: Flag, entry: Entry): void {
  const { key } = entry;
  if (/^(\/\/|#|_|\$)/.test(key)) return;
  const reworded = SYNONYMS.reduce(
    (name, [pattern, word]) => name.replace(pattern, word),
    key.toLowerCase().replace(/[-_ ]/g, ''),
  );
  const meant = nearMiss(key, Object.keys(EVENTS)) ?? nearMiss(reworded, Object.keys(EVENTS));
  if (meant)
    flag('hook-event', entry, `There is no event ${code(key)}, so the hooks under it never run.`, {
      help: `Write ${code(meant)}.`,
      correction: { meant },
    });
  else
    flag(
      'hook-event',
      entry,
      `Claude Code ${CLAUDE_CODE_VERSION} has no event ${code(key)}. Unless it is newer, the hooks under it never run.`,
      { uncertain: 'newer-name' },
    );
}

function checkEditAndWrite(flag: Flag, hooks: readonly WiredHook[]): void {
  const covers = ({ matcher, event }: WiredHook, tool: string): boolean => matches(matcher, event, tool);
  for (const [guarded, other] of [
    ['Edit', 'Write'],
    ['Write', 'Edit'],
  ] as const) {
    // A hook for every tool, such as a logger, says nothing about this guard.
    if (hooks.some((hook) => covers(hook, other) && !covers(hook, 'WebSearch'))) continue;
    for (const { wiredAt } of hooks.filter((hook) => covers(hook, guarded) && !covers(hook, other))) {
      flag(
        'hook-edit-write',
        wiredAt,
        `This guards ${code(guarded)} but not ${code(other)}, so the same change goes through with ${code(other)}.`,
      );
    }
  }
}

export const WIRING_RULES = defineRules('claude', page('hooks'), {
  'hook-event': {
    severity: 'error',
    title: 'A hook event that does not exist',
    why: 'Entries under an unknown event are skipped.',
    help: 'Correct the name. If the event is new, list it under `claude.events` in the policy.',
    bad: hook({ event: 'PreToolCall' }),
    good: hook(),
  },
  'hook-shape': {
    severity: 'error',
    title: 'A hook that is not in the shape that Claude Code reads',
    why: 'A hook that the schema rejects is skipped, and a list as the matcher loses the whole settings file.',
    help: 'The shape is `"Event": [{ "matcher": "…", "hooks": [{ "type": "command", "command": "…" }] }]`.',
    bad: settings({ hooks: { PreToolUse: [{ matcher: 'Bash', command: 'true' }] } }),
    good: hook(),
  },
  'hook-edit-write': {
    severity: 'warning',
    title: 'Only one of two tools that do the same is guarded',
    why: 'Claude turns to Write when Edit is blocked, and to PowerShell when Bash is.',
    help: 'Match `Edit|Write`.',
    bad: hook({ matcher: 'Edit', script: LOGGER }),
    good: hook({ matcher: 'Edit|Write', script: LOGGER }),
  },
});
