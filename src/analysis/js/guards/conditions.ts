import type { AnyNode, BinaryExpression, CallExpression } from 'acorn';
import { isForeignTo, type Target } from '../../../compat/browsers.js';
import { memoize, memoizeWeakly } from '../../../core/collections.js';
import { callOf, isFunction, keyName, lastName, stringValue, vendorOf } from '../../../syntax/javascript.js';
import { foreignFlag } from '../imports.js';
import { isElement, type Kind, lineageOf } from '../types/built-ins.js';
import type { Presence } from './presence.js';
import type { Variable } from '../scopes.js';
import type { ScriptFacts } from '../script-facts.js';
import { exits, truthOf } from '../tested.js';

/** A question about a piece of code: can it run where this API is missing? */
export interface Api {
  name: string;
  owner: Kind;
  /** For what cannot be tested by name, such as an option: the names that people give its flag. */
  flag?: RegExp;
  /** It is there, and cannot be called with `new`. Only a test for a function tells. */
  isConstructor?: boolean;
  /** A browser that lacks it. Any test that this browser fails then counts, whatever it tests. */
  target?: Target;
  /** `doubt` also takes a test that looks like one of the browser and cannot be followed. `state` takes any condition that
   * cannot be followed, and `wrapper` any predicate. */
  leniency?: 'doubt' | 'state' | 'wrapper';
}

/** A flag or a test function that another script defines. */
export interface Foreign {
  name: string;
  /** The module that it is imported from. */
  from?: string;
}

/** What conditions need to know of the code around them. */
export interface Surroundings {
  protects(node: AnyNode, api: Api, depth: number): boolean;
  definersOf(flag: Foreign, api: Api): readonly Conditions[];
}

export const FOLLOW_LIMIT = 8;

const SNIFFS =
  /^(userAgent|appVersion|appName|documentMode|ActiveXObject|msie|MSInputMethodContext)$|^is_?(ie\d*|edge|chrome|firefox|safari|ios|android|node|electron|(old|modern|legacy)_?browser)$/i;
const PROMISES_SUPPORT =
  /support|capab|compatib|available|^(can|has)_?(use|native)|^(browser|features?|Modernizr|env)$/i;

/** Verdicts by subject and question. One that depends on itself gets the cautious answer. */
export class Verdicts {
  readonly #known = memoize<object, Map<string, unknown>>(() => new Map());

  get<Value>(subject: object, api: Api, variant: unknown, whileComputing: Value, compute: () => Value): Value {
    const known = this.#known(subject);
    const key = `${api.owner}.${api.name} ${api.target?.label} ${api.leniency} ${api.isConstructor} ${variant}`;
    if (!known.has(key)) known.set(key, whileComputing).set(key, compute());
    return known.get(key) as Value;
  }
}

/** Reads conditions: whether one outcome of a test is out of reach for a browser without an API. */
export class Conditions {
  readonly #verdicts = new Verdicts();

  constructor(
    private readonly facts: ScriptFacts,
    private readonly presence: Presence,
    private readonly around: Surroundings,
  ) {}

  /** Whether the API must exist when `test` comes out as `outcome`. */
  implies(test: AnyNode | null | undefined, outcome: boolean, api: Api, depth = 0): boolean {
    if (!test || depth > FOLLOW_LIMIT) return false;
    if (this.#names(test, api)) return outcome && (!api.isConstructor || asksForFunction(test));
    if (api.target && this.presence.of(test, api.target) === !outcome) return true;
    if (api.leniency === 'doubt' && SNIFFS.test(lastName(test) ?? '')) return true;
    if (api.leniency === 'doubt' && !outcome && isOwnVendors(test, api.target)) return true;
    if (api.leniency === 'doubt' && outcome && this.#asksForNewMethod(test, api)) return true;
    switch (test.type) {
      case 'UnaryExpression':
        return test.operator === '!' && this.implies(test.argument, !outcome, api, depth);
      case 'ChainExpression':
        return this.implies(test.expression, outcome, api, depth);
      case 'AssignmentExpression':
        return this.implies(test.right, outcome, api, depth);
      case 'SequenceExpression':
        return this.implies(test.expressions.at(-1), outcome, api, depth);
      case 'ConditionalExpression':
        return this.#allImply([test.consequent, test.alternate], outcome, api, depth);
      case 'LogicalExpression': {
        const sides = [test.left, test.right];
        const implies = (side: AnyNode): boolean => this.implies(side, outcome, api, depth);
        if ((test.operator === '&&') === outcome) return sides.some(implies);
        return sides.every((side) => truthOf(side) === !outcome || implies(side));
      }
      case 'BinaryExpression':
        return this.#comparisonImplies(test, outcome, api, depth);
      case 'CallExpression':
        return this.#callImplies(test, outcome, api, depth);
      case 'MemberExpression':
        // Had the test read a member of the missing API, it would have thrown.
        if (this.#names(test.object, api)) return true;
        return this.#flagImplies(test, false, outcome, api, depth);
      case 'Identifier':
        return this.#flagImplies(test, false, outcome, api, depth);
      default:
        return false;
    }
  }

  /** `typeof list.entries`, where the target has that method on no kind. */
  #asksForNewMethod(test: AnyNode, { target }: Api): boolean {
    const isTypeOf = test.parent?.type === 'UnaryExpression' && test.parent.operator === 'typeof';
    const name = isTypeOf && test.type === 'MemberExpression' ? keyName(test) : undefined;
    return Boolean(name && target && this.facts.support.lacksOn(target, 'on-any', name));
  }

  /** The values that this script offers to others under a name. */
  offered(name: string): readonly AnyNode[] {
    const variable = this.facts.scopes().outermost(name);
    return variable ? valuesOf(variable) : this.facts.propertyValues(name);
  }

  /** A flag holds a test's result, or starts false and is set to true behind a test. A test function returns one. */
  #flagImplies(node: AnyNode, isCalled: boolean, outcome: boolean, api: Api, depth: number): boolean {
    const variable = this.facts.scopes().variableOf(node);
    if (variable?.defs.some(({ type }) => type === 'Parameter')) return api.leniency === 'state';
    const name = lastName(node) ?? '';
    const foreign = foreignFlag(node, this.facts.scopes());
    const values = variable && !foreign ? valuesOf(variable) : this.facts.propertyValues(name);
    // A switch that this script never turns on.
    const isConstant =
      variable && variable.scope.type !== 'global' && !isCalled && values.every((value) => truthOf(value) === !outcome);
    if (api.leniency === 'doubt' && api.name && isConstant && values.length > 0) return true;
    if (values.length > 0 && !foreign?.from) return this.#valuesImply(values, isCalled, outcome, api, depth);
    if (!foreign) return false;
    const definers = this.around.definersOf(foreign, api).filter((other) => other.offered(foreign.name).length > 0);
    if (definers.length > 0)
      return definers.some((other) => other.#valuesImply(other.offered(foreign.name), isCalled, outcome, api, depth));
    if (api.leniency === 'state') return true;
    const holder = node.type === 'MemberExpression' ? lastName(node.object) : undefined;
    return api.leniency === 'doubt' && [name, holder ?? ''].some((one) => PROMISES_SUPPORT.test(one));
  }

  #valuesImply(values: readonly AnyNode[], isCalled: boolean, outcome: boolean, api: Api, depth: number): boolean {
    return this.#verdicts.get(values, api, `${isCalled} ${outcome}`, false, () =>
      isCalled
        ? values.every((value) => this.#resultImplies(value, outcome, api, depth))
        : this.#allImply(values, outcome, api, depth),
    );
  }

  #resultImplies(helper: AnyNode, outcome: boolean, api: Api, depth: number): boolean {
    if (helper.type === 'Identifier') return this.#flagImplies(helper, true, outcome, api, depth + 1);
    if (!isFunction(helper)) return false;
    if (helper.body.type !== 'BlockStatement') return this.#allImply([helper.body], outcome, api, depth);
    // Reaching the end of a function returns something false.
    return (outcome || exits(helper.body)) && this.#allImply(this.facts.returnedIn(helper), outcome, api, depth);
  }

  /** Whether each value that could give this outcome is itself a test, or is reached only behind one. */
  #allImply(values: readonly AnyNode[], outcome: boolean, api: Api, depth: number): boolean {
    const possible = values.filter((value) => truthOf(value) !== !outcome);
    const isDecided = (value: AnyNode): boolean =>
      this.implies(value, outcome, api, depth + 1) ||
      (isGetter(value) && this.#resultImplies(value, outcome, api, depth + 1)) ||
      // A flag that is never set is false too.
      ((outcome || value.parent?.type === 'ReturnStatement' || value.parent?.type === 'ConditionalExpression') &&
        (this.around.protects(value, api, FOLLOW_LIMIT) || this.#followsProbe(value, api)));
    return possible.length > 0 && possible.every(isDecided);
  }

  /** `try { new URL(base); return true; } catch …`: the value is reached only if what came before did not throw. */
  #followsProbe(value: AnyNode, api: Api): boolean {
    let statement = value;
    while (statement.parent && statement.parent.type !== 'BlockStatement') statement = statement.parent;
    const block = statement.parent;
    if (block?.parent?.type !== 'TryStatement' || block.parent.block !== block) return false;
    if (api.leniency === 'doubt') return true;
    const isInProbe = ({ start, end }: AnyNode): boolean => block.start < start && end <= value.end;
    return [
      ...this.facts.identifiers,
      ...this.facts.members,
      ...this.facts.constructions.map(({ callee }) => callee),
    ].some(
      (use) =>
        isInProbe(use) &&
        (callOf(use) ?? use.parent?.type === 'MemberExpression') &&
        this.implies(use, true, api, FOLLOW_LIMIT),
    );
  }

  #comparisonImplies({ operator, left, right }: BinaryExpression, outcome: boolean, api: Api, depth: number): boolean {
    if (operator === 'in') return this.#membershipImplies(right, stringValue(left), outcome, api);
    if (
      api.leniency === 'doubt' &&
      [left, right].some((side) => this.implies(side, true, { ...api, name: '', target: undefined }, depth + 1))
    )
      return true;
    if (api.leniency === 'state' && [left, right].some((side) => stringValue(side)) && left.type !== 'UnaryExpression')
      return true;
    if (!/^[!=]==?$/.test(operator)) return false;
    const isEqual = operator.startsWith('=') === outcome;
    return [
      [left, right],
      [right, left],
    ].some(([subject, value]) => {
      if (subject?.type === 'UnaryExpression' && subject.operator === 'typeof') {
        const type = stringValue(value);
        if (type === 'undefined') return this.implies(subject.argument, !isEqual, api, depth);
        return type !== undefined && isEqual && this.implies(subject.argument, true, api, depth);
      }
      const isBoolean =
        value?.type === 'Literal'
          ? typeof value.value === 'boolean'
          : value?.type === 'UnaryExpression' && value.operator === '!';
      const truth = value && truthOf(value);
      if (isBoolean && truth !== undefined) return this.implies(subject, isEqual === truth, api, depth);
      const isUndefined = truth === false && value?.type !== 'Literal';
      const isLooseNull = value?.type === 'Literal' && value.raw === 'null' && operator.length === 2;
      if (isUndefined || isLooseNull) return this.implies(subject, !isEqual, api, depth);
      // `document.visibilityState === 'hidden'` is false where there is no such property. Without its object, it throws.
      return (
        truth === true &&
        isEqual &&
        subject?.type === 'MemberExpression' &&
        api.target !== undefined &&
        this.presence.of(subject, api.target) === false &&
        this.presence.of(subject.object, api.target) !== false
      );
    });
  }

  #membershipImplies(object: AnyNode | undefined, name: string | undefined, outcome: boolean, api: Api): boolean {
    if (this.#isMember(object, name, api)) return outcome && !api.isConstructor;
    return api.target !== undefined && this.presence.within(object, name, api.target) === !outcome;
  }

  #callImplies({ callee, arguments: args }: CallExpression, outcome: boolean, api: Api, depth: number): boolean {
    const [first, second] = args;
    const name = lastName(callee) ?? '';
    if (api.flag?.test(name)) return outcome;
    if (callee.type === 'MemberExpression' && name === 'hasOwnProperty')
      return outcome && this.#membershipImplies(callee.object, stringValue(first), true, api);
    if (callee.type === 'MemberExpression' && lastName(callee.object) === 'hasOwnProperty')
      return outcome && this.#membershipImplies(first, stringValue(second), true, api);
    if (/^(Boolean|canCall|is(Function|Func|Fn|Callable|Defined|Native|Object))$/.test(name))
      return outcome && this.implies(first, true, api, depth);
    if (name === 'isUndefined') return !outcome && this.implies(first, true, api, depth);
    if (api.leniency === 'wrapper' && first && !second)
      return outcome && (stringValue(first) === api.name || this.implies(first, true, api, depth + 1));
    // `supports('fetch')` asks by name, and `/Trident/.test(userAgent)` asks which browser this is.
    const operands = callee.type === 'MemberExpression' ? [callee.object, ...args] : args;
    if (
      api.leniency === 'doubt' &&
      operands.some(
        (one) =>
          stringValue(one) === api.name || this.implies(one, true, { ...api, name: '', target: undefined }, depth + 1),
      )
    )
      return true;
    if (api.leniency === 'doubt' && SNIFFS.test(name)) return true;
    return isFunction(callee)
      ? this.#resultImplies(callee, outcome, api, depth + 1)
      : this.#flagImplies(callee, true, outcome, api, depth);
  }

  #names(node: AnyNode, api: Api): boolean {
    if (api.flag?.test(lastName(node) ?? '')) return true;
    if (node.type === 'Identifier')
      return api.owner === 'Window' && node.name === api.name && this.facts.scopes().isGlobal(node);
    if (node.type !== 'MemberExpression') return false;
    if (lastName(node.object) === 'Modernizr') return keyName(node) === api.name.toLowerCase();
    return this.#isMember(node.object, keyName(node), api);
  }

  #isMember(object: AnyNode | undefined, name: string | undefined, api: Api): boolean {
    if (api.flag?.test(name ?? '')) return true;
    if (name !== api.name) return false;
    const kind = this.facts.kinds().of(object);
    return kind === undefined || lineageOf(kind).includes(api.owner) || (isElement(kind) && isElement(api.owner));
  }
}

const valuesOf = memoizeWeakly(({ defs, references }: Variable): AnyNode[] => [
  ...defs.flatMap(({ type, node }) => (type === 'FunctionName' ? node : [])),
  ...references.flatMap(({ writeExpr }) => writeExpr ?? []),
]);

/** A member with the target's own prefix, which it may well have. */
function isOwnVendors(test: AnyNode, target: Target | undefined): boolean {
  const prefix = vendorOf(test);
  return prefix !== undefined && target !== undefined && !isForeignTo(target, `-${prefix}-`);
}

/** `typeof value === 'function'`, or `isFunction(value)`. */
function asksForFunction({ parent }: AnyNode): boolean {
  const comparison = parent?.type === 'UnaryExpression' && parent.operator === 'typeof' ? parent.parent : undefined;
  if (comparison?.type === 'BinaryExpression')
    return [comparison.left, comparison.right].some((side) => stringValue(side) === 'function');
  return parent?.type === 'CallExpression' || comparison !== undefined;
}

const isGetter = ({ parent }: AnyNode): boolean => parent !== undefined && 'kind' in parent && parent.kind === 'get';
