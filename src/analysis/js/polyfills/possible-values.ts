import type { AnyNode, CallExpression, Identifier, MemberExpression } from 'acorn';
import { PARENTS } from '../../../compat/scripts.js';
import { words } from '../../../core/collections.js';
import { type AnyFunction, isFunction, keyName, lastName, stringValue } from '../../../syntax/javascript.js';
import { arrayMethodCall } from '../calls.js';
import { type Kind, OWN } from '../types/built-ins.js';
import type { ScriptFacts } from '../script-facts.js';

const STEP_LIMIT = 6;

/** Follows an installer's variables back to the lists and calls that fill them. */
export class Candidates {
  constructor(private readonly facts: ScriptFacts) {}

  /** The strings that an expression may be. */
  names(node: AnyNode): string[] {
    return this.#sources(node, 0).flatMap((source) => {
      if (source.type === 'Property') return keyName(source) ?? [];
      return isSplit(source)
        ? words(stringValue(source.callee.object)?.replaceAll(',', ' ') ?? '')
        : (stringValue(source) ?? []);
    });
  }

  /** Whether an expression may be `Something.prototype`. */
  mayBePrototype(node: AnyNode): boolean {
    return this.#sources(node, 0).some(
      (source) => source.type === 'MemberExpression' && keyName(source) === 'prototype',
    );
  }

  /** The built-in objects and prototypes that an expression may be. */
  kinds(node: AnyNode, step = 0): Kind[] {
    return this.#sources(node, step).flatMap((source) => {
      const kind = this.facts.kinds().of(source);
      if (kind || source.type !== 'MemberExpression' || step > STEP_LIMIT) return kind && kind !== OWN ? kind : [];
      if (keyName(source) === 'prototype')
        return this.kinds(source.object, step + 1).map((one) => one.replace(/\$$/, ''));
      // A module wrapper hides that its parameter is the window, but `.Element` and `.navigator` show it.
      const name = keyName(source) ?? '';
      if (name === 'navigator' || (Object.hasOwn(PARENTS, name) && lastName(source.parent) === 'prototype'))
        return name === 'navigator' ? 'Navigator' : `${name}$`;
      return source.computed && mayBeGlobalObject(source.object, this.facts)
        ? this.names(source.property).map((name) => `${name}$`)
        : [];
    });
  }

  readonly #known = new Map<AnyNode, AnyNode[]>();

  #sources(node: AnyNode | null | undefined, step: number): AnyNode[] {
    if (!node || step > STEP_LIMIT) return [];
    if (!this.#known.has(node)) this.#known.set(node, []).set(node, [...new Set(this.#findSources(node, step + 1))]);
    return this.#known.get(node) ?? [];
  }

  #findSources(node: AnyNode, step: number): AnyNode[] {
    const all = (nodes: readonly (AnyNode | null | undefined)[]): AnyNode[] =>
      nodes.flatMap((one) => this.#sources(one, step));
    if (node.type === 'LogicalExpression') return all(node.operator === '&&' ? [node.right] : [node.left, node.right]);
    if (node.type === 'ConditionalExpression') return all([node.consequent, node.alternate]);
    if (node.type === 'MemberExpression' && node.computed) return [node, ...this.#itemsOf(node.object, step)];
    const variable = this.facts.scopes().variableOf(node);
    if (!variable) return [node];
    const [definition] = variable.defs;
    const passed =
      definition?.type === 'Parameter' && isFunction(definition.node)
        ? this.#passedTo(definition.node, definition.name, step)
        : [];
    const written = variable.references.flatMap(({ writeExpr, partial }) => {
      if (!writeExpr || !partial) return this.#sources(writeExpr, step);
      return writeExpr.parent?.type === 'ForInStatement'
        ? this.#keysOf(writeExpr, step)
        : this.#itemsOf(writeExpr, step);
    });
    return [...passed, ...written];
  }

  #passedTo(owner: AnyFunction, parameter: Identifier, step: number): AnyNode[] {
    const index = owner.params.indexOf(parameter);
    return (this.facts.scopes().readsOf(owner) ?? [owner]).flatMap((use) => {
      const call = use.parent;
      if (call?.type !== 'CallExpression') return [];
      if (call.callee === use) return this.#sources(call.arguments[index], step);
      // `list.forEach(use)`, or a library's `each(list, use)`.
      return this.#itemsOf(call.arguments[0] === use ? arrayMethodCall(call)?.receiver : call.arguments[0], step);
    });
  }

  #itemsOf(list: AnyNode | undefined, step: number): AnyNode[] {
    return this.#sources(list, step).flatMap((source) => {
      if (source.type === 'ArrayExpression') return source.elements.flatMap((item) => this.#sources(item, step));
      if (isSplit(source)) return source;
      const { method, receiver } = (source.type === 'CallExpression' && arrayMethodCall(source)) || {};
      if (method === 'filter') return this.#itemsOf(receiver, step + 1);
      return source.type === 'CallExpression' && lastName(source.callee) === 'keys'
        ? this.#keysOf(source.arguments[0], step)
        : [];
    });
  }

  #keysOf(object: AnyNode | undefined, step: number): AnyNode[] {
    return this.#sources(object, step).flatMap((source) =>
      source.type === 'ObjectExpression' ? source.properties : [],
    );
  }
}

function isSplit(node: AnyNode): node is CallExpression & { callee: MemberExpression } {
  return node.type === 'CallExpression' && node.callee.type === 'MemberExpression' && keyName(node.callee) === 'split';
}

/** The global object under the name that a module wrapper gave it, or a variable that is given it on some path. */
export function mayBeGlobalObject(
  node: AnyNode | null | undefined,
  facts: ScriptFacts,
  seen = new Set<object>(),
): boolean {
  if (!node) return false;
  if (/^(_*global(This|NS|Obj(ect)?|Scope)?|root|self|win|window|scope)$/.test(lastName(node) ?? '')) return true;
  const any = (values: (AnyNode | null | undefined)[]): boolean =>
    values.some((value) => mayBeGlobalObject(value, facts, seen));
  if (node.type === 'ConditionalExpression') return any([node.consequent, node.alternate]);
  if (node.type === 'LogicalExpression') return any([node.left, node.right]);
  if (node.type === 'CallExpression' && isFunction(node.callee)) return any([...facts.returnedIn(node.callee)]);
  const variable = facts.scopes().variableOf(node);
  if (!variable || seen.has(variable)) return false;
  seen.add(variable);
  return any(variable.references.map(({ writeExpr }) => writeExpr));
}
