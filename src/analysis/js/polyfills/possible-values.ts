import type { AnyNode, CallExpression, Identifier, MemberExpression } from 'acorn';
import { PARENTS } from '../../../compat/scripts.js';
import { words } from '../../../core/collections.js';
import { type AnyFunction, callOf, isFunction, keyName, lastName, stringValue } from '../../../syntax/javascript.js';
import { arrayMethodCall } from '../calls.js';
import { isOwn, type TypeName } from '../types/built-ins.js';
import type { ScriptFacts } from '../script-facts.js';

const STEP_LIMIT = 8;

/** Follows an installer's variables back to the lists and calls that fill them. */
export class PossibleValues {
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
    return this.#sources(node, 0).some((source) => /^(prototype|__proto__)$/.test(lastName(source) ?? ''));
  }

  /** The built-in objects and prototypes that an expression may be. */
  types(node: AnyNode, step = 0): TypeName[] {
    return this.#sources(node, step).flatMap((source) => {
      const type = this.facts.types().nameOf(source);
      if (source.type === 'Identifier' && source.name === 'global') return 'Window';
      if (type || source.type !== 'MemberExpression' || step > STEP_LIMIT) return type && !isOwn(type) ? type : [];
      if (keyName(source) === 'prototype')
        return this.types(source.object, step + 1).map((one) => one.replace(/\$$/, ''));
      // A module wrapper hides that its parameter is the window, but `.Element` and `.navigator` show it.
      const name = keyName(source) ?? '';
      if (name === 'navigator' || (Object.hasOwn(PARENTS, name) && lastName(source.parent) === 'prototype'))
        return name === 'navigator' ? 'Navigator' : `${name}$`;
      return source.computed && this.types(source.object, step + 1).includes('Window')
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
    if (node.type === 'AssignmentExpression') return all([node.right]);
    const called = node.type === 'CallExpression' ? this.#sources(node.callee, step).filter(isFunction) : [];
    if (called.length > 0)
      return called.flatMap((owner) =>
        all([
          ...this.facts.returnedIn(owner),
          ...(owner.params.length === 1 ? (node as CallExpression).arguments : []),
        ]),
      );
    const variable = this.facts.scopes().variableOf(node);
    if (!variable) return [node];
    if (variable.defs[0]?.type === 'FunctionName') return [variable.defs[0].node];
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
    const uses = this.facts.scopes().readsOf(owner) ?? [owner];
    return uses
      .flatMap((use) => this.#asFactory(use) ?? use)
      .flatMap((use) => {
        const call = use.parent;
        if (call?.type === 'MemberExpression' && keyName(call) === 'call')
          return this.#sources(callOf(call)?.arguments[index + 1], step);
        if (call?.type !== 'CallExpression') return [];
        if (call.callee === use) return this.#sources(call.arguments[index], step);
        // `list.forEach(use)`, or a library's `each(list, use)`.
        return this.#itemsOf(call.arguments[0] === use ? arrayMethodCall(call)?.receiver : call.arguments[0], step);
      });
  }

  /** A module's wrapper gets its body as an argument. These are the places where it uses that. */
  #asFactory(use: AnyNode): AnyNode[] | undefined {
    const call = use.parent?.type === 'CallExpression' ? use.parent : undefined;
    const parameter = isFunction(call?.callee)
      ? call.callee.params[call.arguments.findIndex((one) => one === use)]
      : undefined;
    return (
      parameter &&
      this.facts
        .scopes()
        .variableOf(parameter)
        ?.references.map(({ identifier }) => identifier)
    );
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
