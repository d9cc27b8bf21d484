import { CLAUDE_CODE_VERSION, EVENTS } from '../../../analysis/claude/claude-code.js';
import { matches } from '../../../analysis/claude/matchers.js';
import { own } from '../../../core/collections.js';
import { nearMiss } from '../../../core/nearest.js';
import { code } from '../../../core/wording.js';
import type { ExtraNames } from '../../../policy/policy.js';
import {
  type DataNode,
  describe,
  entriesOf,
  type Entry,
  entryOf,
  get,
  itemsOf,
  type ObjectNode,
  scalarOf,
  stringOf,
} from '../../../syntax/data.js';
import { WHOLE_FILE } from '../permissions.js';
import type { ConfigFile } from '../project.js';
import { checkHandler, type Site } from './handlers.js';
import { checkMatcher } from './matchers.js';

/** A handler that Claude Code would load. */
export interface Hook {
  file: ConfigFile;
  owner: Site['owner'];
  event: string;
  matcher: string;
  /** The matcher, or else the event's key. */
  wiredAt: DataNode | Entry;
  handler: ObjectNode;
  /** Whether it can stop anything. Assumed on a blocking event until its script shows otherwise. */
  mayBlock: boolean;
  /** The repository's scripts that it runs. */
  scripts: string[];
}

export function checkHookWiring(
  file: ConfigFile,
  hooks: DataNode | undefined,
  owner: Site['owner'],
  extra: ExtraNames,
): Hook[] {
  const { flag } = file;
  const loss = owner === 'settings' ? WHOLE_FILE : 'These hooks never run';
  if (owner !== 'settings' && hooks && hooks.kind !== 'object' && scalarOf(hooks) !== null)
    flag('hook-shape', hooks, `\`hooks\` must map events to lists, but it is ${describe(hooks)}. ${loss}.`);
  const loaded: Hook[] = [];
  for (const entry of entriesOf(hooks)) {
    if (!checkEvent(file, entry, extra)) continue;
    const event = owner === 'agent' && entry.key === 'Stop' ? 'SubagentStop' : entry.key;
    if (entry.value.kind !== 'array')
      flag(
        'hook-shape',
        entry,
        `${code(entry.key)} must hold a list of matcher groups, not ${describe(entry.value)}. ${loss}.`,
      );
    for (const group of itemsOf(entry.value)) {
      const handlers = get(group, 'hooks');
      const matcherNode = get(group, 'matcher');
      const matcher = stringOf(matcherNode) ?? '';
      if (
        matcherNode &&
        stringOf(matcherNode) === undefined &&
        (owner === 'settings' || scalarOf(matcherNode) !== null)
      ) {
        flag('hook-shape', matcherNode, `\`matcher\` must be one string, not ${describe(matcherNode)}. ${loss}.`, {
          help: 'Join the names with `|`, as in `"Edit|Write"`.',
        });
      } else if (matcherNode && own(EVENTS, event)) checkMatcher(flag, matcherNode, matcher, event, extra);
      if (handlers?.kind !== 'array') {
        const at = entryOf(group, 'hooks') ?? entryOf(group, 'command') ?? group;
        flag(
          'hook-shape',
          at,
          `Handlers go in the \`hooks\` list of a matcher group, and this entry has no such list. ${loss}.`,
        );
        continue;
      }
      for (const field of entriesOf(group).filter(
        ({ key }) => key !== 'matcher' && key !== 'hooks' && !extra.fields.includes(key),
      )) {
        const isMatcher = nearMiss(field.key, ['matcher']) !== undefined || /^(match|tools?|pattern)$/.test(field.key);
        if (isMatcher || /^(if|timeout|async|enabled|disabled|paths?|filter|condition)$/.test(field.key)) {
          const effect = isMatcher && !matcherNode ? 'the hook fires for everything' : 'it is ignored';
          flag('hook-field', field, `A matcher group has no field ${code(field.key)}, so ${effect}.`, {
            help: isMatcher
              ? 'Write `matcher`.'
              : 'A group takes `matcher` and `hooks`. `if`, `timeout` and `async` belong to a handler.',
          });
        }
      }
      for (const handler of handlers.items) {
        if (handler.kind !== 'object')
          flag('hook-shape', handler, `A handler must be an object, not ${describe(handler)}. ${loss}.`);
        else if (checkHandler(handler, { flag, event, matcher, owner, loss, extra })) {
          const mayBlock =
            (own(EVENTS, event)?.exit2 === 'blocks' || event === 'PermissionRequest') &&
            scalarOf(get(handler, 'async')) !== true;
          loaded.push({ file, owner, event, matcher, handler, wiredAt: matcherNode ?? entry, mayBlock, scripts: [] });
        }
      }
    }
  }
  checkEditAndWrite(loaded.filter(({ event }) => event === 'PreToolUse'));
  return loaded;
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

/** Says whether the event is one that may fire. */
function checkEvent({ flag }: ConfigFile, entry: Entry, extra: ExtraNames): boolean {
  const { key } = entry;
  if (own(EVENTS, key) || extra.events.includes(key)) return true;
  if (/^(\/\/|#|_|\$)/.test(key)) return false;
  const reworded = SYNONYMS.reduce(
    (name, [pattern, word]) => name.replace(pattern, word),
    key.toLowerCase().replace(/[-_ ]/g, ''),
  );
  const meant = nearMiss(key, Object.keys(EVENTS)) ?? nearMiss(reworded, Object.keys(EVENTS));
  if (meant)
    flag('hook-event', entry, `There is no event ${code(key)}, so the hooks under it never run.`, {
      help: `Write ${code(meant)}.`,
    });
  else
    flag(
      'hook-event',
      entry,
      `Claude Code ${CLAUDE_CODE_VERSION} has no event ${code(key)}. Unless it is newer, the hooks under it never run.`,
      { severity: 'warning' },
    );
  return false;
}

function checkEditAndWrite(hooks: readonly Hook[]): void {
  const covers = ({ matcher, event }: Hook, tool: string): boolean => matches(matcher, event, tool);
  for (const [guarded, other] of [
    ['Edit', 'Write'],
    ['Write', 'Edit'],
  ] as const) {
    // A hook for every tool, such as a logger, says nothing about this guard.
    if (hooks.some((hook) => covers(hook, other) && !covers(hook, 'WebSearch'))) continue;
    for (const { file, wiredAt } of hooks.filter((hook) => covers(hook, guarded) && !covers(hook, other))) {
      file.flag(
        'hook-edit-write',
        wiredAt,
        `This guards ${code(guarded)} but not ${code(other)}, so the same change goes through with ${code(other)}.`,
      );
    }
  }
}
