import type { AnyNode, Identifier, MemberExpression } from 'acorn';
import type { Support } from '../../compat/table.js';
import { append, groupBy, memoize, once } from '../../core/collections.js';
import { closest, isFunction, keyName, lastName, stringValue } from '../../syntax/javascript.js';
import type { CallNode } from './call-site.js';
import { Guards } from './guards.js';
import { type Flow, Kinds } from './kinds.js';
import type { Scopes } from './scopes.js';

/** Whether any target lacks a global or member of this name. Most names are ruled out here, with no scope analysis. */
const suspicion = memoize((support: Support) =>
  memoize(
    (name: string): boolean =>
      support.missing('globals', name) !== undefined ||
      support.names(`.${name}`).some((owner) => support.missing(`.${name}`, owner)),
  ),
);

/** What one walk of a script collects for the API rules. The costly analyses start only when asked for. */
export class ScriptFacts implements Flow {
  readonly identifiers: Identifier[] = [];
  readonly members: MemberExpression[] = [];
  /** Each `new` of something that a target cannot construct. */
  readonly constructions: CallNode[] = [];
  readonly #calls = new Map<string, CallNode[]>();
  /** Object keys and string arguments that may define a missing API. */
  readonly keys: AnyNode[] = [];
  /** The names in front of `.prototype`. */
  readonly prototypes = new Set<string>();
  readonly keyCodeReads: AnyNode[] = [];
  readonly #propertyValues = new Map<string, AnyNode[]>();
  readonly #isSuspect: (name: string) => boolean;

  constructor(
    readonly support: Support,
    readonly scopes: () => Scopes,
    private readonly handlerOf?: string,
  ) {
    this.#isSuspect = suspicion(support);
  }

  readonly kinds = once(() => new Kinds(this.scopes(), this, this.handlerOf));
  readonly guards = once(() => new Guards(this.scopes(), this.kinds(), this));

  propertyValues(name: string): readonly AnyNode[] {
    return this.#propertyValues.get(name) ?? [];
  }

  /** The calls and `new`s of a function or method of this name. */
  callsTo(name: string): readonly CallNode[] {
    return this.#calls.get(name) ?? [];
  }

  returnedIn(owner: AnyNode): readonly AnyNode[] {
    return this.#returnedByOwner().get(owner) ?? [];
  }

  readonly #returned: AnyNode[] = [];
  readonly #returnedByOwner = once(() =>
    groupBy(this.#returned, (value): AnyNode | undefined => closest(value, isFunction)),
  );

  visit(node: AnyNode): void {
    const { parent } = node;
    switch (node.type) {
      case 'Identifier': {
        const isKey =
          (parent?.type === 'MemberExpression' && parent.property === node) ||
          (parent?.type === 'Property' && parent.key === node);
        if ((!isKey || parent.computed) && this.support.missing('globals', node.name)) this.identifiers.push(node);
        return;
      }
      case 'MemberExpression': {
        const name = keyName(node);
        if (name === undefined) return;
        if (this.#isSuspect(name)) this.members.push(node);
        if (name === 'prototype') this.prototypes.add(lastName(node.object) ?? '');
        if (name === 'keyCode' || name === 'which') this.keyCodeReads.push(node);
        if (parent?.type === 'AssignmentExpression' && parent.left === node)
          append(this.#propertyValues, name, parent.right);
        return;
      }
      case 'ReturnStatement':
        if (node.argument) this.#returned.push(node.argument);
        return;
      case 'Property': {
        const name = keyName(node) ?? '';
        append(this.#propertyValues, name, node.value);
        if (this.#isSuspect(name)) this.keys.push(node);
        return;
      }
      case 'CallExpression':
      case 'NewExpression': {
        const name = lastName(node.callee) ?? '';
        append(this.#calls, name, node);
        if (node.type === 'NewExpression' && this.support.missing('constructors', name)) this.constructions.push(node);
        const [, key, value] = node.arguments;
        if (key && value && this.#isSuspect(stringValue(key) ?? '')) this.keys.push(key);
        return;
      }
      default:
    }
  }
}
