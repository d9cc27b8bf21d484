import type { AnyNode, CallExpression } from 'acorn';
import { type AnyFunction, callOf, isFunction, keyName, lastName } from '../../syntax/javascript.js';

/** The expression of a function that does nothing but return it. */
export function returnedBy(node: AnyNode | undefined): AnyNode | undefined {
  if (!isFunction(node)) return undefined;
  if (node.body.type !== 'BlockStatement') return node.body;
  const [statement, another] = node.body.body;
  return statement?.type === 'ReturnStatement' && !another ? (statement.argument ?? undefined) : undefined;
}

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
