import type { AnyNode, IfStatement, SwitchCase, SwitchStatement } from 'acorn';
import type { Target } from '../../../compat/browsers.js';
import type { Lack } from '../../../compat/table.js';
import { memoize } from '../../../core/collections.js';
import {
  callOf,
  closest,
  isFunction,
  keyName,
  lastName,
  propertyNameOf,
  stringValue,
} from '../../../syntax/javascript.js';
import { immediateCall } from '../calls.js';
import { capabilityUses, isUnconditional, runsAtLoad } from '../capabilities.js';
import { type Api, Conditions, FOLLOW_LIMIT, type Foreign, type Surroundings, Verdicts } from './conditions.js';
import { isLacked, type Provision } from '../polyfills/keys.js';
import { Presence } from './presence.js';
import { onlyValue } from '../scopes.js';
import type { ScriptFacts } from '../script-facts.js';
import { exits } from '../tested.js';

/** The scripts of the group that may define a flag. */
export type Neighbours = (flag: Foreign, api: Api) => readonly ScriptFacts[];

/** What the guards of a script took for granted, though another script may say otherwise. */
export interface Questions {
  flags: (Foreign & { api: string })[];
  /** The APIs that were taken to be missing. */
  missing: Provision[];
}

export interface Answers {
  neighbours: Neighbours;
  polyfilled: ReadonlySet<string>;
  /** The uses that other scripts seem to reach only behind a test. */
  guardedElsewhere?: ReadonlySet<AnyNode>;
}

export function questionsOf(facts: ScriptFacts): Questions {
  if (facts.identifiers.length + facts.members.length + facts.constructions.length === 0)
    return { flags: [], missing: [] };
  return facts.guards().questions();
}

/** Knows which code runs only after a feature test has passed. */
export class Guards implements Surroundings {
  readonly conditions: Conditions;
  /** The flags from other scripts that the answers so far depended on, and the APIs that they might stand for. */
  readonly #asked = new Map<string, Foreign & { api: string }>();
  /** The uses that nothing in this script put in doubt, with a question for each target. */
  readonly undoubted = new Map<AnyNode, Api[]>();
  readonly presence: Presence;
  readonly #verdicts = new Verdicts();

  constructor(
    private readonly facts: ScriptFacts,
    private readonly answers?: Partial<Answers>,
  ) {
    this.presence = new Presence(facts, answers?.polyfilled);
    this.conditions = new Conditions(facts, this.presence, this);
  }

  questions(): Questions {
    return { flags: [...this.#asked.values()], missing: [...this.presence.assumed.values()] };
  }

  definersOf(flag: Foreign, api: Api): Conditions[] {
    this.#asked.set(`${flag.name} ${flag.from} ${api.name}`, { ...flag, api: api.name });
    return this.answers?.neighbours?.(flag, api).map((facts) => facts.guards().conditions) ?? [];
  }

  /** Of the targets that lack an API, those that can reach its use. */
  exposed(use: AnyNode, { name, owner, flag, isConstructor }: Api, lacks: readonly Lack[]): Lack[] {
    return lacks.filter(({ target }) => !this.protects(use, { name, owner, flag, isConstructor, target }));
  }

  /** Whether something stands before the use that may well keep those targets out, though that is not proven. */
  isInDoubt(use: AnyNode, { name, owner, flag, isConstructor }: Api, lacks: readonly Lack[]): boolean {
    if (this.answers?.guardedElsewhere?.has(use)) return true;
    const open = lacks
      .map(({ target }): Api => ({ name, owner, flag, isConstructor, target, leniency: 'doubt' }))
      .filter((api) => !this.protects(use, api));
    if (open.length > 0) this.undoubted.set(use, open);
    return open.length === 0;
  }

  /** Whether the use depends on the page's state, which a test elsewhere may have set. */
  dependsOnState(use: AnyNode, { name, owner }: Api, lacks: readonly Lack[]): boolean {
    return lacks.every(({ target }) => this.protects(use, { name, owner, target, leniency: 'state' }));
  }

  /** Whether a `try` stands around the use, or around every call of the function that holds it. */
  isCaught(use: AnyNode, depth = 0): boolean {
    let node = use;
    for (; node.parent && !isFunction(node); node = node.parent) {
      if (node.parent.type === 'TryStatement' && node.parent.block === node && node.parent.handler) return true;
    }
    if (!isFunction(node) || depth > FOLLOW_LIMIT) return false;
    const owner = node;
    return this.#verdicts.get(owner, { name: 'try', owner: '' }, '', false, () => {
      const callers = immediateCall(owner)
        ? [owner.parent ?? owner]
        : [...this.#callersOf(owner), ...this.#likelyCallersOf(owner)];
      const isCall = (caller: AnyNode): boolean => immediateCall(owner) !== undefined || callOf(caller) !== undefined;
      return callers.length > 0 && callers.every((caller) => isCall(caller) && this.isCaught(caller, depth + 1));
    });
  }

  protects(use: AnyNode, api: Api, depth = 0): boolean {
    let isHoisted = false;
    for (let node = use, { parent } = use; parent; node = parent, { parent } = parent) {
      const callers =
        isFunction(node) || node.type.startsWith('Class') || isWrappedClass(node, use) ? this.#callersOf(node) : [];
      if (callers.length > 0) {
        if (this.#allProtected(callers, api, depth)) return true;
        isHoisted = node.type === 'FunctionDeclaration';
      }
      if (isLenient(api) && isFunction(node)) {
        if (api.target && this.#servingCapability(api.target).has(node)) return true;
        if ([this.#likelyCallersOf(node), this.#buildersOf(node)].some((some) => this.#allProtected(some, api, depth)))
          return true;
      }
      if (isFunction(node) && this.#allProtected(this.#usesAsArgument(node), api, depth)) return true;
      const mayBeHandler = node === use ? depth > 0 : isFunction(node) || isBound(node);
      if (mayBeHandler && api.target && this.presence.isNeverCalledBack(node, api.target)) return true;
      if (depth > 0 && (node === use || isBound(node)) && this.#isHandedOnSafely(node, api, depth)) return true;
      if (this.#branchImplies(parent, node, api)) return true;
      if (!isHoisted && node.start >= this.#protectedFrom(parent, api)) return true;
      isHoisted = false;
    }
    return false;
  }

  /** A function that is only removed as a listener, or stored under a name whose every use is protected. */
  #isHandedOnSafely(value: AnyNode, api: Api, depth: number): boolean {
    const { parent } = value;
    if (parent?.type === 'CallExpression')
      return (
        parent.callee !== value &&
        /^(remove(Event|Listener|EventListener)|off|unbind)$/.test(lastName(parent.callee) ?? '')
      );
    if (!isLenient(api)) return false;
    return this.#allProtected(
      propertyNameOf(value) ? this.#likelyCallersOf(value) : this.#callersOf(value),
      api,
      depth,
    );
  }

  #allProtected(callers: readonly AnyNode[], api: Api, depth: number): boolean {
    if (callers.length === 0 || depth >= FOLLOW_LIMIT) return false;
    return this.#verdicts.get(callers, api, '', false, () =>
      callers.every((caller) => this.protects(caller, api, depth + 1)),
    );
  }

  readonly #callersOf = memoize((owner: AnyNode): AnyNode[] =>
    outside(owner, this.facts.scopes().readsOf(owner) ?? []),
  );

  /** For a callback that is handed to a function of this script: where that function uses it. */
  readonly #usesAsArgument = memoize((callback: AnyNode): AnyNode[] => {
    const call = callback.parent;
    if (call?.type !== 'CallExpression' || call.callee.type !== 'Identifier') return [];
    const helper = onlyValue(this.facts.scopes().variableOf(call.callee));
    const parameter = isFunction(helper)
      ? helper.params[call.arguments.findIndex((one) => one === callback)]
      : undefined;
    const variable = parameter && this.facts.scopes().variableOf(parameter);
    return variable?.references.map(({ identifier }) => identifier) ?? [];
  });

  /** The functions that cannot do their work on a target in any case. */
  readonly #servingCapability = memoize((target: Target): Set<AnyNode | undefined> => {
    const unguarded = capabilityUses(this.facts, target).filter(
      (use) => !this.protects(use, { name: lastName(use) ?? '', owner: 'Navigator', target }) && !this.isCaught(use),
    );
    const serving = new Set(
      unguarded.filter((use) => !runsAtLoad(use, this.facts)).map((use) => closest(use, isFunction)),
    );
    for (const owner of serving) {
      for (const caller of owner ? this.#callersOf(owner) : [])
        if (callOf(caller) && isUnconditional(caller)) serving.add(closest(caller, isFunction));
    }
    return serving;
  });

  /** The reads of a method's name. Another script may call it too. */
  readonly #likelyCallersOf = memoize((owner: AnyNode): AnyNode[] => {
    const name = propertyNameOf(owner);
    // A method is often named after the API that it wraps.
    const isOfPlatform = (read: AnyNode): boolean =>
      read.type === 'MemberExpression' &&
      /^(Navigator|Document)$/.test(this.facts.kinds().of(read.object) ?? '') &&
      isLacked(name ?? '', this.facts.support);
    return name === undefined
      ? []
      : outside(owner, this.facts.readsOfProperty(name)).filter((read) => !isOfPlatform(read));
  });

  /** The uses of the constructor whose prototype holds a method. */
  readonly #buildersOf = memoize((owner: AnyNode): AnyNode[] => {
    const assignment = owner.parent?.type === 'Property' ? owner.parent.parent?.parent : owner.parent;
    let holder: AnyNode | undefined = assignment?.type === 'AssignmentExpression' ? assignment.left : undefined;
    if (holder?.type === 'MemberExpression' && keyName(holder) !== 'prototype') holder = holder.object;
    if (holder?.type !== 'MemberExpression' || keyName(holder) !== 'prototype') return [];
    const references = this.facts.scopes().variableOf(holder.object)?.references ?? [];
    return references
      .filter((one) => one.isRead() && one.identifier.parent?.type !== 'MemberExpression')
      .map(({ identifier }) => identifier);
  });

  #branchImplies(parent: AnyNode, child: AnyNode, api: Api): boolean {
    switch (parent.type) {
      case 'IfStatement':
      case 'ConditionalExpression':
        return child !== parent.test && this.conditions.implies(parent.test, child === parent.consequent, api);
      case 'LogicalExpression':
        return (
          child === parent.right &&
          parent.operator !== '??' &&
          this.conditions.implies(parent.left, parent.operator === '&&', api)
        );
      case 'WhileStatement':
      case 'ForStatement':
        return child === parent.body && this.conditions.implies(parent.test, true, api);
      case 'SwitchStatement':
        return (
          child.type === 'SwitchCase' &&
          ((api.leniency === 'state' && lastName(parent.discriminant) !== undefined) ||
            this.#caseImplies(parent, child, api))
        );
      default:
        return false;
    }
  }

  /** `switch (typeof fetch)` or `switch (true)`, for a case and those that fall through to it. */
  #caseImplies({ discriminant, cases }: SwitchStatement, reached: SwitchCase, api: Api): boolean {
    const isTypeOf = discriminant.type === 'UnaryExpression' && discriminant.operator === 'typeof';
    const implies = ({ test }: SwitchCase): boolean =>
      isTypeOf
        ? (stringValue(test) ?? 'undefined') !== 'undefined' &&
          this.conditions.implies(discriminant.argument, true, api)
        : discriminant.type === 'Literal' && discriminant.value === true && this.conditions.implies(test, true, api);
    if (!implies(reached)) return false;
    const earlier = cases.slice(0, cases.indexOf(reached));
    return earlier.slice(earlier.findLastIndex(({ consequent }) => consequent.some(exits)) + 1).every(implies);
  }

  /** The offset in a block after which an early exit has sent away the browsers without the API. */
  #protectedFrom(block: AnyNode, api: Api): number {
    const statements =
      block.type === 'BlockStatement' || block.type === 'Program'
        ? block.body
        : block.type === 'SwitchCase'
          ? block.consequent
          : undefined;
    if (!statements) return Infinity;
    const leavesWithout = ({ test, consequent, alternate }: IfStatement): boolean =>
      (exits(consequent) && this.conditions.implies(test, false, api)) ||
      (exits(alternate) && this.conditions.implies(test, true, api));
    return this.#verdicts.get(
      block,
      api,
      '',
      Infinity,
      () => statements.find((one) => one.type === 'IfStatement' && leavesWithout(one))?.end ?? Infinity,
    );
  }
}

const outside = (owner: AnyNode, nodes: readonly AnyNode[]): AnyNode[] =>
  nodes.filter(({ start }) => start < owner.start || start >= owner.end);

/** `(function () { function Name() {…} Name.prototype.run = …; return Name; })()`, for a use in one of its functions. */
function isWrappedClass(node: AnyNode, use: AnyNode): boolean {
  const wrapper = node.type === 'CallExpression' ? node.callee : undefined;
  if (wrapper?.type !== 'FunctionExpression' || closest(use, isFunction) === wrapper) return false;
  const statements = wrapper.body.body;
  const last = statements.at(-1);
  const name = last?.type === 'ReturnStatement' ? lastName(last.argument) : undefined;
  const runsNothing = (statement: AnyNode): boolean =>
    statement.type !== 'ExpressionStatement' ||
    statement.expression.type !== 'CallExpression' ||
    /^_*(define(Property|Properties)|extends?|inherits)$/.test(lastName(statement.expression.callee) ?? '');
  return (
    statements.some((one) => one.type === 'FunctionDeclaration' && one.id.name === name) &&
    statements.every(runsNothing)
  );
}

const isBound = (node: AnyNode): boolean => node.type === 'CallExpression' && lastName(node.callee) === 'bind';

const isLenient = ({ leniency }: Api): boolean => leniency === 'doubt' || leniency === 'state';
