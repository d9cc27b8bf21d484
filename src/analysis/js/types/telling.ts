// Members whose name, with the form of their call, tells the receiver's type where the flow does not.
import type { AnyNode, MemberExpression } from 'acorn';
import { callOf, isFunction, keyName, lastName, stringValue } from '../../../syntax/javascript.js';
import type { ScriptFacts } from '../script-facts.js';
import { byName, ELEMENT, type TypeName } from './built-ins.js';

/** Methods that few objects but these built-ins have. */
const TELLING_METHODS = byName({
  String: 'replaceAll padStart padEnd trimStart trimEnd matchAll normalize',
  Promise: 'finally',
  HTMLCanvasElement: 'toBlob',
  Array: 'at flat flatMap findLast findLastIndex toSorted toReversed toSpliced',
  Element: 'toggleAttribute replaceChildren getAttributeNames attachShadow setPointerCapture',
  HTMLFormElement: 'reportValidity requestSubmit',
  Set: 'isSubsetOf isSupersetOf isDisjointFrom symmetricDifference',
  Node: 'getRootNode',
  Event: 'composedPath',
});

/** Names that several built-ins or a library share. They tell only on a target where no type at all has them. */
export const SHARED_METHODS = byName({
  String: 'startsWith endsWith includes codePointAt repeat',
  Array: 'find findIndex copyWithin',
  Element: 'closest',
});

export const ONLY_BUILT_IN = [...TELLING_METHODS.keys()];

export const isTelling = (name: string): boolean => TELLING_METHODS.has(name) || SHARED_METHODS.has(name);

export const isNamedAsElement = (node: AnyNode): boolean =>
  /^\$el$|^(el|elem|element|container|current)$|[a-z](El|Elem|Element|Container)$/.test(lastName(node) ?? '');
const isNamedAsEvent = (node: AnyNode): boolean => /^(e|ev|evt|event|originalEvent)$/.test(lastName(node) ?? '');

/** `list.values()`, where the script has no such method of its own. */
function isNamedAsIterator(node: AnyNode, facts: ScriptFacts): boolean {
  const callee = node.type === 'CallExpression' && node.arguments.length === 0 ? node.callee : undefined;
  if (callee?.type !== 'MemberExpression' || facts.types().nameOf(callee.object) || looksLikeLibrary(callee))
    return false;
  return (
    /^(keys|values|entries)$/.test(keyName(callee) ?? '') &&
    !facts.propertyValues(keyName(callee) ?? '').some(isFunction)
  );
}

/** A guess at the receiver of a member. It is enough for a warning. */
export function guessReceiver(member: MemberExpression, facts: ScriptFacts): TypeName | undefined {
  const { object } = member;
  const name = keyName(member) ?? '';
  const given = callOf(member)?.arguments;
  if (name === 'clipboardData') return isNamedAsEvent(object) ? 'ClipboardEvent' : undefined;
  if (!given) return undefined;
  // A bundle holds many packages, so who defines the name there is a question for its source map.
  if (facts.isOutput && TELLING_METHODS.has(name) && object.type !== 'ThisExpression')
    return (name === 'at' ? given.length === 1 : hasUsualArguments(member, given, facts))
      ? TELLING_METHODS.get(name)
      : undefined;
  if (isNamedAsIterator(object, facts) && !looksLikeLibrary(member)) return 'Iterator';
  const hasOwn = facts.propertyValues(name).length > 0;
  const told = hasOwn || looksLikeLibrary(member) || !hasUsualArguments(member, given, facts) ? undefined : name;
  const byMethod = told && (TELLING_METHODS.get(told) ?? SHARED_METHODS.get(told));
  if (byMethod || /^\$(?!el$)/.test(lastName(object) ?? '')) return byMethod;
  const isTarget = object.type === 'MemberExpression' && /^(target|currentTarget)$/.test(keyName(object) ?? '');
  const isElement =
    (isTarget && isNamedAsEvent(object.object)) ||
    (name === 'matches' && /^[.#[]\w/.test(stringValue(given[0]) ?? '')) ||
    // jQuery has no such method, so the name of its wrapper cannot mislead.
    (/^scroll(To|By)$/.test(name) && given.length === 2 && isNamedAsElement(object));
  return isElement ? ELEMENT : facts.types().of(object)?.name;
}

function hasUsualArguments(member: MemberExpression, given: readonly AnyNode[], facts: ScriptFacts): boolean {
  const { object } = member;
  const [first] = given;
  const name = keyName(member) ?? '';
  if (name === 'at') return first?.type === 'UnaryExpression' && first.operator === '-';
  if (name === 'normalize') return /^NFK?[CD]$/.test(stringValue(first) ?? '');
  if (name === 'finally')
    return object.type === 'CallExpression' && /^(then|catch)$/.test(lastName(object.callee) ?? '');
  // jQuery has a `replaceAll` of one argument, and a `closest` that takes the same.
  if (name === 'replaceAll') return given.length === 2;
  if (name === 'closest' && facts.callsToAny('$ jQuery').length > 0) return false;
  return !SHARED_METHODS.has(name) || (name.startsWith('find') ? isFunction(first) : first !== undefined);
}

/** lodash's methods take the subject first. `_.keys(a)` is an array, where `_(a)` and `_.chain(a)` are wrappers. */
function looksLikeLibrary({ object }: MemberExpression): boolean {
  if (object.type === 'ThisExpression' || (object.type === 'MemberExpression' && /^\$/.test(keyName(object) ?? '')))
    return true;
  const callee = object.type === 'CallExpression' ? object.callee : undefined;
  if (callee?.type === 'MemberExpression' && lastName(callee.object) === '_') return keyName(callee) === 'chain';
  let root: AnyNode = object;
  while (root.type === 'CallExpression' || (root.type === 'MemberExpression' && callOf(root)))
    root = root.type === 'CallExpression' ? root.callee : root.object;
  return (
    /^(_|\$.*|jQuery|lodash|R|utils?|helpers?)$/.test(lastName(root) ?? '') &&
    !/^(val|text|html|attr)$/.test(lastName(callee) ?? '')
  );
}
