import type { AnyNode } from 'acorn';
import { PARENTS } from '../../../compat/scripts.js';
import { callOf, closest, isFunction, keyName, lastName, stringValue } from '../../../syntax/javascript.js';
import { Candidates, mayBeGlobalObject } from './possible-values.js';
import type { Api } from '../guards/conditions.js';
import { apiKey, isPatchable } from './keys.js';
import { isTelling, type Kind, OWN } from '../types/built-ins.js';
import type { ScriptFacts } from '../script-facts.js';
import { isTested } from '../tested.js';

/** The missing APIs that a script provides: polyfills, and the project's own things of the same name. */
export function definitionsIn(facts: ScriptFacts): Set<string> {
  const keys = new Set<string>();
  const candidates = new Candidates(facts);
  // Only what is missing counts, since a definition that comes or goes has the whole group searched.
  const add = (owner: Kind, name: string): void => {
    const isBuiltIn = owner.endsWith('$') ? facts.support.missing(`.${name}`, owner) : Object.hasOwn(PARENTS, owner);
    if (owner === 'Window' ? (facts.support.missing('globals', name) ?? isPatchable(name, facts.support)) : isBuiltIn)
      keys.add(apiKey(owner, name));
  };
  const define = (object: AnyNode | undefined, name: string): void => {
    const kind = facts.kinds().of(object);
    if (kind && kind !== OWN) add(kind, name);
    // A polyfill for several interfaces loops over their prototypes.
    if (!kind && object && object.type !== 'ThisExpression') {
      const listed = candidates.kinds(object);
      const isGuessed = listed.length === 0 && !candidates.mayBePrototype(object) && !isPatchable(name, facts.support);
      for (const owner of isGuessed ? facts.prototypes : listed) add(owner, name);
    }
    if (!kind && /^[A-Z]/.test(name) && isPatchable(name, facts.support) && mayBeGlobalObject(object, facts))
      add('Window', name);
    if (!kind && facts.support.missing('globals', name)) {
      // Minified code hides which object it is, but only a polyfill gives one a name such as `setImmediate`.
      const isPolyfill = /[a-z][A-Z]/.test(name) && object?.type === 'Identifier' && object.name !== 'exports';
      if (isPolyfill || mayBeGlobalObject(object, facts)) add('Window', name);
    }
    if (isTelling(name)) keys.add(apiKey('*', name));
  };

  for (const node of facts.identifiers) {
    const { parent, name } = node;
    const isTarget =
      (parent?.type === 'AssignmentExpression' && parent.left === node) ||
      (parent !== undefined && 'id' in parent && parent.id === node);
    if (!isTarget) continue;
    if (facts.scopes().isGlobal(node) || facts.scopes().variableOf(node)?.scope.type === 'global')
      keys.add(apiKey('Window', name));
  }
  for (const node of facts.members) {
    const name = keyName(node) ?? '';
    if (node.parent?.type !== 'AssignmentExpression' || node.parent.left !== node) continue;
    const owner = facts.kinds().of(node.object);
    const isShared =
      !owner ||
      owner === OWN ||
      /^(Window|Navigator|Document|Performance)$|\$$/.test(owner) ||
      isPrototype(node.object) ||
      candidates.mayBePrototype(node.object);
    if (isShared && !(owner && isWrapper(node.parent.right, { name, owner }, facts))) define(node.object, name);
  }
  for (const node of facts.keys) {
    const name = (node.type === 'Property' ? keyName(node) : stringValue(node)) ?? '';
    const argument = asArgument(node.type === 'Property' ? node.parent : node, facts);
    const extended = argument && extendedBy(argument, facts);
    if (extended) add(extended, name);
    const [first, second] = argument?.parent?.type === 'CallExpression' ? argument.parent.arguments : [];
    if (isTelling(name)) keys.add(apiKey('*', name));
    const target = first && argument && coreJsTarget(first, second, argument);
    if (target && !isWrapper(node, { name, owner: target }, facts)) keys.add(apiKey(target, name));
    if (target || !first || second !== argument) continue;
    if (isPrototype(first) || /Window|\$$/.test(facts.kinds().of(first) ?? '') || isDefineCall(first.parent))
      define(first, name);
  }
  for (const { object, key } of facts.computedWrites) {
    const owners = mayHoldBuiltIn(object, facts)
      ? candidates.kinds(object).filter((kind) => !/^(Array|String)$/.test(kind) || isPrototype(object))
      : [];
    for (const name of owners.length > 0 ? candidates.names(key) : []) {
      for (const owner of owners) if (!isWrapper(key, { name, owner }, facts)) add(owner, name);
    }
  }
  return keys;
}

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
function extendedBy(members: AnyNode, facts: ScriptFacts): Kind | undefined {
  const call = members.parent;
  if (call?.type !== 'CallExpression' || call.arguments[0] !== members || call.callee.type !== 'MemberExpression')
    return undefined;
  const method = keyName(call.callee);
  const kind = method === 'implement' || method === 'extend' ? facts.kinds().of(call.callee.object) : undefined;
  if (!kind?.endsWith('$')) return undefined;
  return method === 'extend' ? kind : kind.slice(0, -1);
}

/** Rules out most of a script's `object[key] = …` before its scopes are analysed. */
function mayHoldBuiltIn(object: AnyNode, { prototypes }: ScriptFacts): boolean {
  return (
    isPrototype(object) ||
    /^(window|self|globalThis|Object|Array|String|Number|Math)$/.test(lastName(object) ?? '') ||
    (object.type === 'Identifier' && ['Element', 'NodeList', 'Node'].some((name) => prototypes.has(name)))
  );
}

/** A definition that needs the native API provides nothing where there is none. */
function isWrapper(value: AnyNode, api: Api, facts: ScriptFacts): boolean {
  if (isPatchable(api.name, facts.support)) return false;
  if (facts.guards().protects(value, { ...api, leniency: 'wrapper' })) return true;
  // `var native = window.fetch; window.fetch = function () { return native.apply(this, arguments); }`
  return (
    isFunction(value) &&
    facts.members.some((saved) => {
      const holder =
        keyName(saved) === api.name && saved.parent?.type === 'VariableDeclarator' ? saved.parent.id : undefined;
      const uses =
        (holder &&
          facts
            .scopes()
            .variableOf(holder)
            ?.references.map(({ identifier }) => identifier)) ??
        [];
      return !uses.some(isTested) && uses.some(({ start }) => value.start < start && start < value.end);
    })
  );
}

function isPrototype(node: AnyNode): boolean {
  return /proto(type)?$/i.test(lastName(node) ?? '');
}

function isDefineCall(node: AnyNode | undefined): boolean {
  return node?.type === 'CallExpression' && /^definePropert(y|ies)$/.test(lastName(node.callee) ?? '');
}

/** core-js installs with `$({ target: 'Object' }, { values: … })`, and its version 2 with `$($.S, 'Object', { values: … })`. */
function coreJsTarget(options: AnyNode, second: AnyNode | undefined, members: AnyNode): Kind | undefined {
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
