// Minified code has no names or types, so a call such as `e.at(-1)` is judged by who defines a method of that name.
import type { AnyNode } from 'acorn';
import { closest, holds, isFunction, keyName, propertyNameOf, stringValue } from '../../syntax/javascript.js';
import type { ScriptFacts } from '../js/script-facts.js';

/** Whether a call stands in a method of its own name, and so runs only where that is asked for. */
export function isForwarded(call: AnyNode, name: string): boolean {
  const owner = closest(call, isFunction);
  return owner !== undefined && propertyNameOf(owner) === name;
}

/** Where a script gives objects a method of this name that does not lean on the built-in. */
export function definitionsOfMethod(name: string, facts: ScriptFacts): number[] {
  const isMention = (node: AnyNode): boolean =>
    (node.type === 'MemberExpression' ? keyName(node) : stringValue(node)) === name;
  const mayBeMethod = (value: AnyNode): boolean =>
    value.parent?.parent?.type !== 'ObjectPattern' &&
    /^(Identifier|(Member|Call|Function|ArrowFunction)Expression)$/.test(value.type);
  return facts
    .propertyValues(name)
    .filter((value) => mayBeMethod(value) && !holds(value, isMention))
    .map(({ start }) => start);
}
