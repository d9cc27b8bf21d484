import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import { words } from '../../core/collections.js';
import { type AnyFunction, callOf, isFunction, keyName, lastName, stringValue } from '../../syntax/javascript.js';

export type CallNode = CallExpression | NewExpression;

interface Invocation {
  receiver: AnyNode | undefined;
  parameters: AnyNode[];
}

export function immediateCall(owner: AnyFunction): Invocation | undefined {
  const direct = callOf(owner);
  if (direct)
    return direct.type === 'CallExpression' ? { receiver: undefined, parameters: direct.arguments } : undefined;
  const call =
    owner.parent?.type === 'MemberExpression' && keyName(owner.parent) === 'call' ? callOf(owner.parent) : undefined;
  return call && { receiver: call.arguments[0], parameters: call.arguments.slice(1) };
}

/** Reads `list.method(…)` and `[].method.call(list, …)` alike. */
export function arrayMethodCall({
  callee,
  arguments: parameters,
}: CallExpression): (Invocation & { method: string }) | undefined {
  if (callee.type !== 'MemberExpression') return undefined;
  if (keyName(callee) !== 'call') return { method: keyName(callee) ?? '', receiver: callee.object, parameters };
  return { method: lastName(callee.object) ?? '', receiver: parameters[0], parameters: parameters.slice(1) };
}

const CALLS_BACK_AT_ONCE = /^(forEach|map|flatMap|filter|find(Last)?(Index)?|some|every|sort|reduce(Right)?)$/;

/** Where a function is the callback of an array's method: the list, and the parameters that get its items. */
export function iterationAt(callback: AnyNode): { list: AnyNode; items: number[] } | undefined {
  const call = callback.parent?.type === 'CallExpression' ? arrayMethodCall(callback.parent) : undefined;
  if (!call?.receiver || call.parameters[0] !== callback || !CALLS_BACK_AT_ONCE.test(call.method)) return undefined;
  return { list: call.receiver, items: call.method === 'sort' ? [0, 1] : call.method.startsWith('reduce') ? [1] : [0] };
}

export interface Listener {
  events: string[];
  target: AnyNode | undefined;
  /** By `addEventListener`, by an `on…` property, or by any other call that names events. */
  by: 'platform' | 'property' | 'library';
}

/** Where a function is handed over to be called on events. */
export function listenerAt(handler: AnyNode): Listener | undefined {
  const { parent } = handler;
  if (parent?.type === 'AssignmentExpression' && parent.right === handler && parent.left.type === 'MemberExpression') {
    const event = /^on([a-z]+)$/.exec(keyName(parent.left) ?? '')?.[1];
    return event ? { events: [event], target: parent.left.object, by: 'property' } : undefined;
  }
  if (parent?.type !== 'CallExpression' || parent.callee === handler) return undefined;
  const { callee, arguments: given } = parent;
  const target = callee.type === 'MemberExpression' ? callee.object : undefined;
  if (lastName(callee) === 'addEventListener' && given[1] === handler)
    return { events: [stringValue(given[0]) ?? ''], target, by: 'platform' };
  const named = given.map(stringValue).find(Boolean) ?? lastName(callee) ?? '';
  // jQuery takes several, each with a namespace.
  const events = words(named).map((name) => name.replace(/\..*/, ''));
  return given.at(-1) === handler ? { events, target, by: 'library' } : undefined;
}

/** The module that a `require('x')`, `import('x')` or import declaration loads. */
export function moduleLoadedBy(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'CallExpression')
    return lastName(node.callee) === 'require' ? stringValue(node.arguments[0]) : undefined;
  return node && 'source' in node ? stringValue(node.source) : undefined;
}

/** Whether a node runs whenever a block does, or without one, whenever its own function does. */
export function isUnconditional(node: AnyNode, block?: AnyNode): boolean {
  for (let child = node, { parent } = node; parent && parent !== block; child = parent, { parent } = parent) {
    if (isFunction(parent)) return !block;
    const isFirst = ('test' in parent && parent.test === child) || ('left' in parent && parent.left === child);
    if (!isFirst && /^(If|Switch|Catch|For|While|Conditional|Logical|Chain|PropertyDef)/.test(parent.type))
      return false;
  }
  return true;
}
