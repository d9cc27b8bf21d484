import type { AnyNode } from 'acorn';
import { PARENTS } from '../../../compat/scripts.js';
import {
  callOf,
  closest,
  holds,
  isFunction,
  keyName,
  keyValue,
  lastName,
  stringValue,
} from '../../../syntax/javascript.js';
import { onlyValue } from '../scopes.js';
import type { ScriptFacts } from '../script-facts.js';
import { isTested } from '../tested.js';
import { isOwn, type TypeName } from '../types/built-ins.js';
import { apiKey, declaredKeys, isPatchable } from './keys.js';
import { PossibleValues } from './possible-values.js';

export interface Definition {
  key: string;
  name: string;
  node: AnyNode;
}

/** The missing APIs that a script defines: polyfills, and the project's own globals of the same name. */
export function definitionsIn(facts: ScriptFacts): Definition[] {
  const { support } = facts;
  const found: Definition[] = [];
  const possible = new PossibleValues(facts);
  const add = (owner: TypeName, name: string, node: AnyNode): void => {
    const isBuiltIn = owner.endsWith('$') ? support.missing(`.${name}`, owner) : Object.hasOwn(PARENTS, owner);
    const isMissing = owner === 'Window' ? (support.missing('globals', name) ?? isPatchable(name, support)) : isBuiltIn;
    if (isMissing && !isWrapper(node, name, facts) && !isMock(node))
      found.push({ key: apiKey(owner, name), name, node });
  };
  const define = (object: AnyNode, name: string, node: AnyNode): void => {
    const type = facts.types().nameOf(object);
    const owners = type ? [type] : possible.types(object);
    // Minified code hides which object it is. It is the global one if the script asks that for the API first.
    const mayBeGlobal = owners.length === 0 && object.type === 'Identifier' && isAskedFirst(object, name, facts);
    for (const owner of mayBeGlobal ? ['Window'] : owners) if (!isOwn(owner)) add(owner, name, node);
  };

  for (const node of facts.identifiers) {
    const { parent, name } = node;
    const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === node;
    if (!isAssigned && !(parent && 'id' in parent && parent.id === node)) continue;
    const isGlobal = facts.scopes().isGlobal(node) || facts.scopes().variableOf(node)?.scope.type === 'global';
    // A bare `var fetch;` only declares the name.
    const value = isAssigned ? parent.right : parent.type === 'VariableDeclarator' ? parent.init : parent;
    if (isGlobal && value && !copiesNative(value, name, facts)) add('Window', name, value);
  }
  for (const node of facts.members) {
    if (node.parent?.type !== 'AssignmentExpression' || node.parent.left !== node) continue;
    const owner = facts.types().nameOf(node.object);
    const isShared =
      !owner ||
      /^(Window|Navigator|Document|Performance|Crypto)$|\$$/.test(owner) ||
      possible.mayBePrototype(node.object);
    if (isShared && !copiesNative(node.parent.right, keyName(node) ?? '', facts, node))
      define(node.object, keyName(node) ?? '', node.parent.right);
  }
  for (const node of facts.keys) {
    const name = (node.type === 'Property' ? keyName(node) : keyValue(node)) ?? '';
    const argument = asArgument(node.type === 'Property' ? node.parent : node, facts);
    const [first, second] = argument?.parent?.type === 'CallExpression' ? argument.parent.arguments : [];
    const target = argument && (extendedBy(argument, facts) ?? (first && coreJsTarget(first, second, argument)));
    if (target)
      add(
        target === 'Window' || target.endsWith('$') || Object.hasOwn(PARENTS, target) ? target : `${target}$`,
        name,
        node,
      );
    if (target && !extendedBy(argument, facts)) found.push(...staticsOf(target, name, node, facts));
    if (target || !first || second !== argument) continue;
    const isShared = possible.mayBePrototype(first) || /Window|\$$/.test(facts.types().nameOf(first) ?? '');
    if (isShared || /^definePropert(y|ies)$/.test(lastName((first.parent as { callee: AnyNode }).callee) ?? ''))
      define(first, name, node);
  }
  for (const { object, key } of facts.computedWrites) {
    const owners = mayHoldBuiltIn(object, facts)
      ? possible.types(object).filter((type) => !/^(Array|String)$/.test(type) || possible.mayBePrototype(object))
      : [];
    for (const name of owners.length > 0 ? possible.names(key) : []) for (const owner of owners) add(owner, name, key);
  }
  // Closure Compiler names each polyfill that it adds: `$jscomp.polyfill('Array.from', …)`.
  for (const { arguments: given } of facts.callsTo('polyfill')) {
    const [api = '', make] = [stringValue(given[0]), given[1]];
    if (api && isFunction(make))
      found.push(...declaredKeys(api).map((key) => ({ key, name: api.replace(/.*\./, ''), node: make })));
  }
  return found;
}

/** core-js names its target alike for a static and for a method. */
const staticsOf = (target: TypeName, name: string, node: AnyNode, facts: ScriptFacts): Definition[] =>
  facts.support.missing(`.${name}`, `${target}$`) && !isWrapper(node, name, facts)
    ? [{ key: apiKey(target, name), name, node }]
    : [];

/** The expression that hands a value on: itself, the one use of its variable in a call, or a function that is run to return it. */
function asArgument(value: AnyNode | undefined, facts: ScriptFacts): AnyNode | undefined {
  if (value?.type === 'ObjectExpression' && value.parent?.type === 'VariableDeclarator') {
    const { references = [] } = facts.scopes().variableOf(value.parent.id) ?? {};
    return (
      references.map(({ identifier }) => identifier).find(({ parent }) => parent?.type === 'CallExpression') ?? value
    );
  }
  const owner = value?.parent?.type === 'ReturnStatement' ? closest(value, isFunction) : undefined;
  return (owner && callOf(owner)) ?? value;
}

/** MooTools and Sugar add to a built-in with `String.implement({ … })`, and to its constructor with `Object.extend({ … })`. */
function extendedBy(members: AnyNode, facts: ScriptFacts): TypeName | undefined {
  const call = members.parent;
  if (call?.type !== 'CallExpression' || call.arguments[0] !== members || call.callee.type !== 'MemberExpression')
    return undefined;
  const method = keyName(call.callee);
  const type = method === 'implement' || method === 'extend' ? facts.types().nameOf(call.callee.object) : undefined;
  if (!type?.endsWith('$')) return undefined;
  return method === 'extend' ? type : type.slice(0, -1);
}

/** Rules out most of a script's `object[key] = …` before its scopes are analysed. */
function mayHoldBuiltIn(object: AnyNode, { prototypes }: ScriptFacts): boolean {
  return (
    /proto(type)?$|^(window|self|globalThis|Object|Array|String|Number|Math)$/i.test(lastName(object) ?? '') ||
    (object.type === 'Identifier' && ['Element', 'NodeList', 'Node'].some((name) => prototypes.has(name)))
  );
}

function isAskedFirst(object: AnyNode, name: string, facts: ScriptFacts): boolean {
  const [variable] = facts.scopes().variableOf(object)?.defs ?? [];
  // The parameter of a function that the script calls itself has a known value, and one of a method is no wrapper's.
  const isWrappers = variable?.type !== 'Parameter' || /^(Call|New)Expression$/.test(variable.node.parent?.type ?? '');
  const isAsked = (read: AnyNode): boolean =>
    'object' in read && lastName(read.object) === lastName(object) && isTested(read);
  return (
    isWrappers && facts.support.missing('globals', name) !== undefined && facts.readsOfProperty(name).some(isAsked)
  );
}

/** `var fetch = window.fetch` and `window.fetch = window.fetch.bind(window)` provide nothing. */
function copiesNative(value: AnyNode, name: string, facts: ScriptFacts, target?: AnyNode): boolean {
  const isBound =
    value.type === 'CallExpression' && value.callee.type === 'MemberExpression' && keyName(value.callee) === 'bind';
  const source = isBound && 'object' in value.callee ? value.callee.object : value;
  const local = facts.scopes().variableOf(source);
  const held = onlyValue(local);
  if (local && local.scope.type !== 'global')
    return held?.type === 'MemberExpression' && copiesNative(held, name, facts, target);
  const ownerOf = (node: AnyNode | undefined): string | undefined =>
    node && 'object' in node ? lastName(node.object) : 'window';
  return lastName(source) === name && ownerOf(source) === ownerOf(target) && ownerOf(source) !== 'prototype';
}

function isMock(value: AnyNode): boolean {
  let root = value;
  while ('callee' in root || root.type === 'MemberExpression') root = 'callee' in root ? root.callee : root.object;
  return root !== value && /^(jest|vi|sinon|jasmine)$/.test(lastName(root) ?? '');
}

/** A definition that needs the native API provides nothing where there is none. */
function isWrapper(value: AnyNode, name: string, facts: ScriptFacts): boolean {
  if (isPatchable(name, facts.support)) return false;
  // core-js: `var native = getBuiltIn('fetch'); if (isCallable(native)) install(…)`.
  for (let child = value, { parent } = value; parent; child = parent, { parent } = parent) {
    const test = parent.type === 'IfStatement' && parent.consequent === child ? parent.test : undefined;
    const [asked, another] = test?.type === 'CallExpression' ? test.arguments : [];
    const native = asked && !another ? onlyValue(facts.scopes().variableOf(asked)) : undefined;
    if (native && holds(native, (node) => stringValue(node) === name)) return true;
  }
  // `var native = window.fetch; window.fetch = function () { return native.apply(this, arguments); }`
  return (
    isFunction(value) &&
    facts.members.some((saved) => {
      const holder =
        keyName(saved) === name && saved.parent?.type === 'VariableDeclarator' ? saved.parent.id : undefined;
      const isSameApi =
        lastName(saved.object) !== 'prototype' || lastName((saved.object as { object?: AnyNode }).object) !== 'Array';
      const uses =
        (holder && isSameApi ? facts.scopes().variableOf(holder)?.references : undefined)?.map(
          ({ identifier }) => identifier,
        ) ?? [];
      return !uses.some(isTested) && uses.some(({ start }) => value.start < start && start < value.end);
    })
  );
}

/** core-js installs with `$({ target: 'Object' }, { values: … })`, and its version 2 with `$($.S, 'Object', { values: … })`. */
function coreJsTarget(options: AnyNode, second: AnyNode | undefined, members: AnyNode): TypeName | undefined {
  if (members.type !== 'ObjectExpression') return undefined;
  let flags = options;
  while (flags.type === 'BinaryExpression') flags = flags.left;
  if (flags.type === 'MemberExpression' && /^[GSP]$/.test(keyName(flags) ?? ''))
    return keyName(flags) === 'G' ? 'Window' : stringValue(second);
  for (const property of options.type === 'ObjectExpression' ? options.properties : []) {
    if (property.type !== 'Property') continue;
    if (keyName(property) === 'target') return stringValue(property.value);
    if (keyName(property) === 'global') return 'Window';
  }
  return undefined;
}
