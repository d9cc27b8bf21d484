import { own } from '../../core/collections.js';
import type { ExtraNames } from '../../policy/policy.js';
import { type DataNode, entriesOf, type Entry, get, itemsOf, scalarOf, stringOf } from '../../syntax/data.js';
import { EVENT_DATA, EVENTS, HANDLERS, NEVER_FAIL_CLOSED } from './claude-code.js';
import { matches } from './matchers.js';
import type { ConfigFile } from './project.js';
import { isKnownTool, parsePermissionRule } from './tools.js';

/** A `hooks` key: in settings, or in the frontmatter of a skill or an agent. */
export interface HookBlock {
  file: ConfigFile;
  owner: 'settings' | 'skill' | 'agent' | 'plugin';
  node?: DataNode;
  events: HookEventEntry[];
  /** Those of its handlers that Claude Code would run. */
  hooks: WiredHook[];
}

export interface HookEventEntry {
  entry: Entry;
  /** The event that fires it. Absent where there is none of that name. */
  event?: string;
  groups: MatcherGroup[];
}

export interface MatcherGroup {
  node: DataNode;
  matcher: string;
  handlers: Handler[];
}

export interface Handler {
  node: DataNode;
  type: string;
  /** The fields of its type. Absent where the type is unknown. */
  fields?: (typeof HANDLERS)[string];
  missing: string[];
  /** The types that its event runs. */
  allowedTypes: string[];
  condition?: Condition;
}

/** A handler's `if`. */
export interface Condition {
  node: DataNode;
  tool?: string;
  /** Why it can never hold. */
  fault?: 'event' | 'syntax' | 'matcher';
}

/** A handler that Claude Code would load. */
export interface WiredHook {
  file: ConfigFile;
  owner: HookBlock['owner'];
  event: string;
  matcher: string;
  /** The matcher, or else the event's key. */
  wiredAt: DataNode | Entry;
  handler: DataNode;
  /** Whether Claude Code waits for it, on an event that it could stop. */
  isAwaited: boolean;
  /** Set for a command that a setting such as `statusLine` names. It has no event. */
  setting?: string;
}

export const HANDLER_TYPES = Object.keys(HANDLERS);

export function readHooks(
  file: ConfigFile,
  node: DataNode | undefined,
  owner: HookBlock['owner'],
  extra: ExtraNames,
): HookBlock {
  const events = entriesOf(node).map((entry): HookEventEntry => {
    if (!own(EVENTS, entry.key) && !extra.events.includes(entry.key)) return { entry, groups: [] };
    const event = owner === 'agent' && entry.key === 'Stop' ? 'SubagentStop' : entry.key;
    const groups = itemsOf(entry.value).map((group) => {
      const matcher = stringOf(get(group, 'matcher')) ?? '';
      const handlers = itemsOf(get(group, 'hooks')).map((handler) => readHandler(handler, event, matcher, extra));
      return { node: group, matcher, handlers };
    });
    return { entry, event, groups };
  });
  const hooks = events.flatMap(({ entry, event = '', groups }) =>
    groups.flatMap(({ node: group, matcher, handlers }) =>
      handlers.filter(canRun).map(({ node: handler }): WiredHook => {
        const canBeStopped = own(EVENTS, event)?.exit2 === 'blocks' || event === 'PermissionRequest';
        const isAwaited = canBeStopped && !runsInBackground(handler);
        return { file, owner, event, matcher, handler, wiredAt: get(group, 'matcher') ?? entry, isAwaited };
      }),
    ),
  );
  return { file, owner, node, events, hooks };
}

export const runsInBackground = (handler: DataNode): boolean =>
  ['async', 'asyncRewake'].some((key) => scalarOf(get(handler, key)) === true);

/** Whether any failure of the handler blocks, as exit code 2 does. */
export const failsClosed = (handler: DataNode, event: string): boolean =>
  stringOf(get(handler, 'onFailure')) === 'block' && !NEVER_FAIL_CLOSED.includes(event) && !runsInBackground(handler);

function canRun({ type, fields, missing, allowedTypes, condition }: Handler): boolean {
  return fields !== undefined && missing.length === 0 && allowedTypes.includes(type) && !condition?.fault;
}

function readHandler(node: DataNode, event: string, matcher: string, extra: ExtraNames): Handler {
  const type = stringOf(get(node, 'type')) ?? '';
  const fields = own(HANDLERS, type);
  const condition = get(node, 'if');
  return {
    node,
    type,
    fields,
    missing: fields?.required.filter((key) => !stringOf(get(node, key))?.trim()) ?? [],
    allowedTypes: own(EVENTS, event)?.handlers ?? HANDLER_TYPES,
    condition: condition && readCondition(condition, event, matcher, extra),
  };
}

function readCondition(node: DataNode, event: string, matcher: string, extra: ExtraNames): Condition {
  const text = stringOf(node) ?? '';
  const tool = parsePermissionRule(text)?.tool;
  if (own(EVENTS, event) && !EVENT_DATA[event]?.input.includes('tool_input')) return { node, fault: 'event' };
  if (tool === undefined || /\)\s*(&&|\|\|?|,|or|and)\s*[A-Z]\w*\(/.test(text)) return { node, fault: 'syntax' };
  // Unlike a permission rule, `Edit(…)` here does not cover Write.
  const standsForOne = isKnownTool(tool, extra) && !/^(Read|Task|Agent|mcp__.*)$|\*/.test(tool);
  return { node, tool, fault: standsForOne && !matches(matcher, event, tool) ? 'matcher' : undefined };
}
