import type { AnyNode } from 'acorn';
import { groupBy, memoize, once } from '../../../core/collections.js';
import { isWithin } from '../../../core/rule.js';
import {
  type AnyFunction,
  callOf,
  closest,
  isAssigned,
  isFunction,
  keyName,
  lastName,
} from '../../../syntax/javascript.js';
import { type Access, exportName, EXPORTS, GLOBAL, targetOf } from '../access.js';
import { immediateCall, iterationAt, listenerAt } from '../calls.js';
import { apiKey } from '../polyfills/keys.js';
import { onlyValue, type Variable } from '../scopes.js';
import type { ScriptPiece } from '../script.js';
import { isOwn, JQUERY, lineageOf } from '../types/built-ins.js';
import { caughtAt, stepOutOfCall } from './catching.js';
import { Conditions } from './conditions.js';
import { GuardContext } from './context.js';
import type { Member } from './values.js';
import { CLOSED, type Graph, type Guard, OPEN, startOf } from './graph.js';

const MAX_KEYS = 4;
/** A value that is read more often than this is not behind a test each time. */
const MAX_READS = 100;

/** Follows a place in a script back to all that can make it run: its callers, theirs, and whatever loads the file. */
export class Guards {
  readonly context: GuardContext;
  readonly conditions: Conditions;
  readonly #graph: Graph;

  constructor(piece: ScriptPiece, graph: Graph) {
    this.context = new GuardContext(piece, graph);
    this.conditions = new Conditions(this.context);
    this.#graph = graph;
  }

  at(node: AnyNode): Guard {
    const owner = closest(node, isFunction);
    const start = owner ? this.#entryOf(owner) : startOf(this.context.piece, this.#graph);
    return this.#graph.any([this.conditions.branches.before(node), caughtAt(node, this.context), start]);
  }

  readonly #entryOf = memoize((owner: AnyFunction): Guard =>
    this.#graph.defer(() => {
      const graph = this.#graph;
      // A declaration is hoisted above the early exits of its block.
      const place =
        owner.type === 'FunctionDeclaration' && this.context.facts.scopes().readsOf(owner)?.length
          ? owner.parent
          : owner;
      const called = graph.add({ is: 'reached', of: this.#flowOf(owner, []) });
      const exception = owner.generator ? 'uncaught' : owner.async ? 'rejection' : 'exception';
      const step = graph.add({
        is: 'step',
        of: called,
        exception,
        rejection: owner.generator ? 'uncaught' : 'rejection',
      });
      return graph.any([step, graph.later(this.at(place ?? owner))]);
    }),
  );

  /** What keeps a browser from calling the function that lies at `keys` below a value. */
  reaching(value: AnyNode, keys: readonly string[] = []): Guard {
    const flow = this.#flowOf(value, keys);
    // Where the value leads nowhere, a test in front of it is still the best reason to give.
    return this.#graph.any([
      flow === CLOSED ? this.conditions.branches.before(value) : this.#graph.later(this.at(value)),
      flow,
    ]);
  }

  /** One open way is enough, so each is followed only if those before it are closed. */
  #reachingAll(reads: readonly AnyNode[], keys: readonly string[]): Guard {
    return reads.length > MAX_READS
      ? OPEN
      : this.#graph.all(reads.map((read) => this.#graph.defer(() => this.reaching(read, keys))));
  }

  #flowOf(value: AnyNode, keys: readonly string[]): Guard {
    const { parent } = value;
    const [key, ...rest] = keys;
    if (!parent || keys.length > MAX_KEYS) return OPEN;
    const target = targetOf(value);
    if (parent.type === 'ExportDefaultDeclaration' || parent.type === 'ExportSpecifier') {
      const name = parent.type === 'ExportSpecifier' ? (lastName(parent.exported) ?? '') : 'default';
      return this.#graph.all([
        this.#usesOf({ root: EXPORTS, keys: [name] }, keys),
        target ? this.#storedIn(target, keys) : CLOSED,
      ]);
    }
    if (target)
      return this.#graph.all([
        this.#storedIn(target, keys),
        parent.type === 'AssignmentExpression' ? this.#flowOf(parent, keys) : CLOSED,
      ]);
    switch (parent.type) {
      case 'MemberExpression': {
        const name = parent.object === value ? keyName(parent) : undefined;
        if (name === undefined) return OPEN;
        if (isAssigned(parent)) return CLOSED;
        if (key !== undefined) return name === key ? this.reaching(parent, rest) : CLOSED;
        const call = callOf(parent);
        if (name === 'bind' && call) return this.reaching(call);
        return /^(call|apply)$/.test(name) && call
          ? this.#calledAt(call)
          : name === 'prototype'
            ? this.reaching(parent, ['constructor'])
            : OPEN;
      }
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        return parent.value === value ? this.#heldAs(parent, keys) : OPEN;
      case 'CallExpression':
      case 'NewExpression':
        if (parent.arguments[0] === value && this.#onlyReflects(parent.callee))
          return lastName(parent.callee) === 'keys' ? CLOSED : this.#flowOf(parent, keys);
        if (parent.callee !== value) return key === undefined ? this.#handedOver(value) : OPEN;
        if (key === 'prototype') return this.reaching(parent, rest);
        return key === undefined ? this.#calledAt(parent) : CLOSED;
      case 'ReturnStatement': {
        const owner = closest(parent, isFunction);
        const call =
          owner && immediateCall(owner) && closest(owner, (one): one is AnyNode => one.type === 'CallExpression');
        return call ? this.reaching(call, keys) : OPEN;
      }
      case 'ExpressionStatement':
        // In a component's markup, the statement stands for an attribute that takes the value.
        return this.context.markup.some((span) => isWithin(value, span)) ? OPEN : CLOSED;
      case 'UnaryExpression':
      case 'IfStatement':
      case 'BinaryExpression':
        return CLOSED;
      case 'LogicalExpression':
      case 'ConditionalExpression':
        return ('test' in parent ? parent.test : parent.operator === '&&' && parent.left) === value
          ? CLOSED
          : this.#flowOf(parent, keys);
      default:
        return OPEN;
    }
  }

  /** These call nothing on their object, and all but `keys` give it back. */
  #onlyReflects(callee: AnyNode): boolean {
    return (
      callee.type === 'MemberExpression' &&
      /^(keys|defineProperty|setPrototypeOf|freeze|seal)$/.test(keyName(callee) ?? '') &&
      this.context.facts.types().nameOf(callee.object) === 'Object$'
    );
  }

  #calledAt(call: AnyNode): Guard {
    return stepOutOfCall(call, this.at(call), this.context);
  }

  /** A function that is an argument. */
  #handedOver(callback: AnyNode): Guard {
    const { facts } = this.context;
    const call = callback.parent as Extract<AnyNode, { callee: unknown }>;
    if (/^(removeEventListener|removeListener|off|unbind)$/.test(lastName(call.callee) ?? '')) return CLOSED;
    if (iterationAt(callback))
      return this.#graph.add({ is: 'step', of: this.at(call), exception: 'exception', rejection: 'uncaught' });
    // React's wrappers hand back what they are given.
    if (/^(useCallback|memo|forwardRef)$/.test(lastName(call.callee) ?? '')) return this.reaching(call);
    const helper = isFunction(call.callee) ? call.callee : onlyValue(facts.scopes().variableOf(call.callee));
    const parameter = isFunction(helper)
      ? helper.params[call.arguments.findIndex((one) => one === callback)]
      : undefined;
    const variable = parameter && facts.scopes().variableOf(parameter);
    return variable ? this.#usesOf({ root: variable, keys: [] }, []) : this.#neverFired(callback);
  }

  /** Libraries fire events of their own under any name, so the target must be able to be the platform's. */
  #neverFired(handler: AnyNode): Guard {
    const { facts } = this.context;
    const listener = listenerAt(handler);
    if (!listener) return OPEN;
    const { events, target, by } = listener;
    const type = target ? facts.types().nameOf(target) : by === 'platform' ? 'Window' : undefined;
    const isOfDevice = events.every((event) => /^(touch|pointer|gesture|device|orientation|gamepad)./.test(event));
    const isPlatforms = by === 'library' ? type === JQUERY : !isOwn(type);
    if (!isPlatforms || !(isOfDevice || /^(Window|Document)$/.test(type ?? ''))) return OPEN;
    const targets = facts.support.targets.filter((one) =>
      events.every((event) => facts.support.lacksOn(one, 'events', event)),
    );
    const isFiredHere = ['trigger', 'Event', 'CustomEvent', 'initEvent'].some((name) =>
      facts
        .callsTo(name)
        .some(({ arguments: [first] }) => first?.type === 'Literal' && events.includes(String(first.value))),
    );
    const unless = events[0]?.startsWith('pointer')
      ? { name: 'PointerEvent', keys: [apiKey('Window', 'PointerEvent')] }
      : undefined;
    return this.context.evidence(
      handler.parent ?? handler,
      { kind: 'event-never-fired', unless },
      isFiredHere ? [] : targets,
    );
  }

  #heldAs(member: Member, keys: readonly string[]): Guard {
    const name = keyName(member);
    const holder = member.type === 'Property' ? member.parent : member.parent?.parent;
    if (name === undefined || !holder || holder.type === 'ObjectPattern') return OPEN;
    if (member.type === 'MethodDefinition' && member.kind === 'constructor') return this.#flowOf(holder, []);
    const isShared = member.type !== 'Property' && !member.static;
    const ofHolder = name.startsWith('#')
      ? CLOSED
      : this.#flowOf(holder, [...(isShared ? ['prototype'] : []), name, ...keys]);
    return this.#asMember(name, keys, ofHolder);
  }

  #storedIn(target: AnyNode, keys: readonly string[]): Guard {
    const variable = this.context.facts.scopes().variableOf(target);
    if (variable && !this.context.facts.isShared(variable)) return this.#usesOf({ root: variable, keys: [] }, keys);
    if (target.type !== 'MemberExpression')
      return variable || target.type === 'Identifier' ? this.#usesOf(this.context.accesses.of(target), keys) : OPEN;
    const name = keyName(target);
    if (name === undefined) return OPEN;
    const access = this.context.accesses.of(target);
    // The browser calls what is stored under `onclick`, and may call anything on its own objects.
    const owner = this.context.facts.types().nameOf(target.object);
    if (/^on[a-z]+$/.test(name))
      return keys.length === 0 ? this.#neverFired((target.parent as { right: AnyNode }).right) : OPEN;
    if (owner && owner !== 'Window' && lineageOf(owner).length > 1) return OPEN;
    return this.#asMember(name, keys, this.#usesOf(access, keys));
  }

  /** A member is reached through its object, or through a `this`. Where the object is handed on, only its name can be followed. */
  #asMember(name: string, keys: readonly string[], throughObject: Guard): Guard {
    const graph = this.#graph;
    const { facts, accesses } = this.context;
    const isOfPlatform = (read: AnyNode): boolean =>
      'object' in read && /^(Navigator|Document|String|Array)$/.test(facts.types().nameOf(read.object) ?? '');
    const isOnThis = (read: AnyNode): boolean =>
      !('object' in read) ||
      /^(This|Super)/.test((onlyValue(facts.scopes().variableOf(read.object)) ?? read.object).type);
    const named = this.#deferred(`${name}\0${keys.join('\0')}`);
    const readsOf = (): AnyNode[] =>
      [...facts.readsOfProperty(name), ...this.#inMarkup(name)].filter((read) => !isOfPlatform(read));
    const own = named('own', () => this.#reachingAll(readsOf().filter(isOnThis), keys));
    const isConnected = (read: AnyNode): boolean =>
      isOnThis(read) || this.context.values.at(accesses.of(read)).length > 0;
    const byName = named('all', () => {
      const reads = keys.length < 2 ? readsOf() : [];
      const guarded = reads.length > 0 ? this.#reachingAll(reads, keys) : OPEN;
      const connected = graph.defer(() => (reads.some(isConnected) ? CLOSED : OPEN));
      const here = graph.add({ is: 'reached', of: graph.all([guarded, connected]) });
      return graph.add({ is: 'likely', of: graph.all([here, graph.add({ is: 'unread', name })]) });
    });
    return graph.any([graph.all([own, throughObject]), byName]);
  }

  #inMarkup(name: string): AnyNode[] {
    const { markup } = this.context;
    const reads = markup.length > 0 ? (this.#globalReads().get(name) ?? []) : [];
    return reads.filter((read) => markup.some((span) => isWithin(read, span)));
  }

  readonly #deferred = memoize<unknown, (key: string, build: () => Guard) => Guard>(() => {
    const known = new Map<string, Guard>();
    return (key, build) => known.get(key) ?? (known.set(key, this.#graph.defer(build)).get(key) as Guard);
  });

  /** All uses of what a variable, a global or an export holds. */
  #usesOf({ root, keys: above }: Access, below: readonly string[]): Guard {
    const graph = this.#graph;
    const keys = [...above, ...below];
    return this.#deferred(root)(keys.join('\0'), () => {
      const [name = '', ...rest] = keys;
      if (root === EXPORTS) return graph.add({ is: 'used', name: exportName(keys), isExport: true });
      if (root === GLOBAL && rest.length <= MAX_KEYS) {
        const reads = [
          ...(this.#globalReads().get(name) ?? []),
          ...this.context.facts.readsOfProperty(name).filter(this.#isOfWindow),
        ];
        return graph.all([
          this.#reachingAll(reads, rest),
          graph.add({ is: 'used', name: keys.join('.'), isExport: false }),
        ]);
      }
      if (typeof root === 'string' || keys.length > MAX_KEYS) return OPEN;
      return 'type' in root ? this.#flowOf(root, keys) : this.#readsOf(root, keys);
    });
  }

  #readsOf({ name, defs, references }: Variable, keys: readonly string[]): Guard {
    const [definition] = defs;
    // What a parameter holds, its caller holds too.
    if (definition?.type === 'Parameter' && keys.length > 0) return OPEN;
    const declaration = definition?.node.type === 'VariableDeclarator' ? definition.node.parent : definition?.node;
    const isExported = declaration?.parent?.type === 'ExportNamedDeclaration';
    return this.#graph.all([
      this.#reachingAll(
        references.flatMap((use) => (use.isRead() ? use.identifier : [])),
        keys,
      ),
      isExported ? this.#usesOf({ root: EXPORTS, keys: [name] }, keys) : CLOSED,
    ]);
  }

  readonly #isOfWindow = (read: AnyNode): boolean =>
    'object' in read && this.context.facts.types().nameOf(read.object) === 'Window';

  readonly #globalReads = once(() => {
    const [global] = this.context.facts.scopes().all;
    const uses = new Set([
      ...(global?.through ?? []),
      ...(global?.variables ?? []).flatMap(({ references }) => references),
    ]);
    return groupBy(
      [...uses].filter((use) => use.isRead()).map(({ identifier }) => identifier),
      ({ name }) => name,
    );
  });
}
