import type { AnyNode } from 'acorn';
import { PARENTS } from '../../compat/scripts.js';
import { keyName, lastName, stringValue } from '../../syntax/javascript.js';
import { apiKey } from './keys.js';
import { type Kind, OWN, TELLING_METHODS } from './kind-tables.js';
import type { ScriptFacts } from './script-facts.js';

/** The missing APIs that a script provides: polyfills, and the project's own things of the same name. */
export function definitionsIn(facts: ScriptFacts): Set<string> {
  const keys = new Set<string>();
  // Only what is missing counts, since a definition that comes or goes has the whole group searched.
  const add = (owner: Kind, name: string): void => {
    const isBuiltIn = owner.endsWith('$') ? facts.support.missing(`.${name}`, owner) : Object.hasOwn(PARENTS, owner);
    if (owner === 'Window' ? facts.support.missing('globals', name) : isBuiltIn) keys.add(apiKey(owner, name));
  };
  const define = (object: AnyNode | undefined, name: string): void => {
    const kind = facts.kinds().of(object);
    if (kind && kind !== OWN) add(kind, name);
    // A polyfill for several interfaces loops over their prototypes.
    if (!kind && object?.type !== 'ThisExpression' && lastName(object) !== 'prototype') {
      for (const owner of facts.prototypes) add(owner, name);
    }
    if (!kind && facts.support.missing('globals', name)) {
      // Minified code hides which object it is, but only a polyfill gives one a name such as `setImmediate`.
      const isTelling = /[a-z][A-Z]/.test(name) && object?.type === 'Identifier' && object.name !== 'exports';
      if (isTelling || mayBeGlobalObject(object, facts)) add('Window', name);
    }
    if (TELLING_METHODS.has(name)) keys.add(apiKey('*', name));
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
      isPrototype(node.object);
    // Wrapping an API where it exists provides nothing where it does not.
    if (isShared && !(owner && facts.guards().protects(node, { name, owner }))) define(node.object, name);
  }
  for (const node of facts.keys) {
    const name = (node.type === 'Property' ? keyName(node) : stringValue(node)) ?? '';
    const argument = node.type === 'Property' ? node.parent : node;
    const [first, second] = argument?.parent?.type === 'CallExpression' ? argument.parent.arguments : [];
    if (TELLING_METHODS.has(name)) keys.add(apiKey('*', name));
    if (!first || second !== argument) continue;
    const target = coreJsTarget(first);
    if (target) keys.add(apiKey(target, name));
    else if (isPrototype(first) || /Window|\$$/.test(facts.kinds().of(first) ?? '') || isDefineCall(first.parent))
      define(first, name);
  }
  return keys;
}

/** The global object under the name that a module wrapper gave it, or a variable that is given it on some path. */
function mayBeGlobalObject(node: AnyNode | null | undefined, facts: ScriptFacts, seen = new Set<object>()): boolean {
  if (!node) return false;
  if (/^(global|globalThis|root|self|win|window|scope)$/.test(lastName(node) ?? '')) return true;
  const any = (values: (AnyNode | null | undefined)[]): boolean =>
    values.some((value) => mayBeGlobalObject(value, facts, seen));
  if (node.type === 'ConditionalExpression') return any([node.consequent, node.alternate]);
  if (node.type === 'LogicalExpression') return any([node.left, node.right]);
  const variable = facts.scopes().variableOf(node);
  if (!variable || seen.has(variable)) return false;
  seen.add(variable);
  return any(variable.references.map(({ writeExpr }) => writeExpr));
}

function isPrototype(node: AnyNode): boolean {
  return /proto(type)?$/i.test(lastName(node) ?? '');
}

function isDefineCall(node: AnyNode | undefined): boolean {
  return node?.type === 'CallExpression' && /^definePropert(y|ies)$/.test(lastName(node.callee) ?? '');
}

/** core-js installs with `$({ target: 'Object' }, { values: … })` or `$({ global: true }, { … })`. */
function coreJsTarget(options: AnyNode): Kind | undefined {
  for (const property of options.type === 'ObjectExpression' ? options.properties : []) {
    if (property.type !== 'Property') continue;
    if (keyName(property) === 'target') return stringValue(property.value);
    if (keyName(property) === 'global') return 'Window';
  }
  return undefined;
}
