import type { AnyNode, BinaryExpression, CallExpression, IfStatement, SwitchCase, SwitchStatement } from 'acorn';
import { memoize } from '../../core/collections.js';
import { isFunction, keyName, lastName, stringValue } from '../../syntax/javascript.js';
import { isElement, type Kind, lineageOf } from './kind-tables.js';
import type { Flow, Kinds } from './kinds.js';
import { onlyValue, type Scopes, type Variable } from './scopes.js';

/** What a feature test would have to test. */
export interface Api {
  name: string;
  owner: Kind;
  /** For what cannot be tested by name, such as an option: the names that people give its flag. */
  flag?: RegExp;
}

const FOLLOW_LIMIT = 8;

/** Knows which code runs only after a feature test has passed. */
export class Guards {
  constructor(
    private readonly scopes: Scopes,
    private readonly kinds: Kinds,
    private readonly flow: Flow,
  ) {}

  protects(use: AnyNode, api: Api, depth = 0): boolean {
    let isHoisted = false;
    for (let node = use, { parent } = use; parent; node = parent, { parent } = parent) {
      const callers = isFunction(node) ? this.#callersOf(node) : [];
      if (callers.length > 0) {
        if (depth < FOLLOW_LIMIT && this.#allProtected(node, callers, api, depth)) return true;
        isHoisted = node.type === 'FunctionDeclaration';
      }
      if (this.#branchImplies(parent, node, api)) return true;
      if (!isHoisted && node.start >= this.#protectedFrom(parent, api)) return true;
      isHoisted = false;
    }
    return false;
  }

  readonly #verdicts = memoize<object, Map<string, boolean | number>>(() => new Map());

  #cached<Value extends boolean | number>(
    subject: object,
    api: Api,
    whileComputing: Value,
    compute: () => Value,
    outcome?: boolean,
  ): Value {
    const verdicts = this.#verdicts(subject);
    const key = `${api.owner}.${api.name} ${outcome}`;
    if (!verdicts.has(key)) verdicts.set(key, whileComputing).set(key, compute());
    return verdicts.get(key) as Value;
  }

  #allProtected(owner: AnyNode, callers: readonly AnyNode[], api: Api, depth: number): boolean {
    return this.#cached<boolean>(owner, api, false, () =>
      callers.every((caller) => this.protects(caller, api, depth + 1)),
    );
  }

  readonly #callersOf = memoize((owner: AnyNode): AnyNode[] =>
    (this.scopes.readsOf(owner) ?? []).filter(({ start }) => start < owner.start || start >= owner.end),
  );

  #branchImplies(parent: AnyNode, child: AnyNode, api: Api): boolean {
    switch (parent.type) {
      case 'IfStatement':
      case 'ConditionalExpression':
        return child !== parent.test && this.#implies(parent.test, child === parent.consequent, api);
      case 'LogicalExpression':
        return (
          child === parent.right &&
          parent.operator !== '??' &&
          this.#implies(parent.left, parent.operator === '&&', api)
        );
      case 'WhileStatement':
      case 'ForStatement':
        return child === parent.body && this.#implies(parent.test ?? undefined, true, api);
      case 'SwitchStatement':
        return child.type === 'SwitchCase' && this.#caseImplies(parent, child, api);
      default:
        return false;
    }
  }

  /** `switch (typeof fetch)` or `switch (true)`, for a case and those that fall through to it. */
  #caseImplies({ discriminant, cases }: SwitchStatement, reached: SwitchCase, api: Api): boolean {
    const isTypeOf = discriminant.type === 'UnaryExpression' && discriminant.operator === 'typeof';
    const implies = ({ test }: SwitchCase): boolean =>
      isTypeOf
        ? (stringValue(test) ?? 'undefined') !== 'undefined' && this.#implies(discriminant.argument, true, api)
        : discriminant.type === 'Literal' && discriminant.value === true && this.#implies(test ?? undefined, true, api);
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
      (exits(consequent) && this.#implies(test, false, api)) || (exits(alternate) && this.#implies(test, true, api));
    return this.#cached<number>(
      block,
      api,
      Infinity,
      () => statements.find((one) => one.type === 'IfStatement' && leavesWithout(one))?.end ?? Infinity,
    );
  }

  /** Whether the API must exist when `test` comes out as `outcome`. */
  #implies(test: AnyNode | undefined, outcome: boolean, api: Api, depth = 0): boolean {
    if (!test || depth > FOLLOW_LIMIT) return false;
    if (this.#names(test, api)) return outcome;
    switch (test.type) {
      case 'UnaryExpression':
        return test.operator === '!' && this.#implies(test.argument, !outcome, api, depth);
      case 'ChainExpression':
        return this.#implies(test.expression, outcome, api, depth);
      case 'AssignmentExpression':
        return this.#implies(test.right, outcome, api, depth);
      case 'SequenceExpression':
        return this.#implies(test.expressions.at(-1), outcome, api, depth);
      case 'LogicalExpression': {
        const sides = [test.left, test.right];
        const implies = (side: AnyNode): boolean => this.#implies(side, outcome, api, depth);
        return (test.operator === '&&') === outcome ? sides.some(implies) : sides.every(implies);
      }
      case 'BinaryExpression':
        return this.#comparisonImplies(test, outcome, api, depth);
      case 'CallExpression':
        return this.#callImplies(test, outcome, api, depth);
      case 'Identifier': {
        const variable = this.scopes.variableOf(test);
        return (
          variable !== undefined &&
          this.#cached<boolean>(variable, api, false, () => this.#flagImplies(variable, outcome, api, depth), outcome)
        );
      }
      case 'MemberExpression': {
        // Had the test read a member of the missing API, it would have thrown.
        if (this.#names(test.object, api)) return true;
        const [value, another] = this.flow.propertyValues(keyName(test) ?? '');
        return !another && this.#implies(value, outcome, api, depth + 1);
      }
      default:
        return false;
    }
  }

  /** A flag holds a test's result, or starts false and is set to true behind a test. */
  #flagImplies(variable: Variable, outcome: boolean, api: Api, depth: number): boolean {
    if (variable.defs.some(({ type }) => type === 'Parameter')) return false;
    return this.#allImply(
      variable.references.flatMap(({ writeExpr }) => writeExpr ?? []),
      outcome,
      api,
      depth,
    );
  }

  /** Whether each value that could give this outcome is itself a test, or is reached only behind one. */
  #allImply(values: readonly AnyNode[], outcome: boolean, api: Api, depth: number): boolean {
    const possible = values.filter((value) => value.type !== 'Literal' || Boolean(value.value) === outcome);
    return (
      possible.length > 0 &&
      possible.every(
        (value) =>
          this.#implies(value, outcome, api, depth + 1) || (outcome && this.protects(value, api, FOLLOW_LIMIT)),
      )
    );
  }

  #comparisonImplies({ operator, left, right }: BinaryExpression, outcome: boolean, api: Api, depth: number): boolean {
    if (operator === 'in') return outcome && this.#isMember(right, stringValue(left), api);
    if (!/^[!=]==?$/.test(operator)) return false;
    const isEqual = operator.startsWith('=') === outcome;
    return [
      [left, right],
      [right, left],
    ].some(([subject, value]) => {
      if (subject?.type === 'UnaryExpression' && subject.operator === 'typeof') {
        const type = stringValue(value);
        return (
          type !== undefined && isEqual !== (type === 'undefined') && this.#implies(subject.argument, true, api, depth)
        );
      }
      if (value?.type === 'Literal' && typeof value.value === 'boolean')
        return this.#implies(subject, isEqual === value.value, api, depth);
      const isUndefined =
        lastName(value) === 'undefined' || (value?.type === 'UnaryExpression' && value.operator === 'void');
      const isLooseNull = value?.type === 'Literal' && value.raw === 'null' && operator.length === 2;
      return (isUndefined || isLooseNull) && !isEqual && this.#implies(subject, true, api, depth);
    });
  }

  #callImplies(
    { callee, arguments: [first, second] }: CallExpression,
    outcome: boolean,
    api: Api,
    depth: number,
  ): boolean {
    const name = lastName(callee) ?? '';
    if (api.flag?.test(name)) return outcome;
    if (/^(Boolean|is(Function|Defined|Native|Object))$/.test(name))
      return outcome && this.#implies(first, true, api, depth);
    if (callee.type === 'MemberExpression' && name === 'hasOwnProperty')
      return outcome && this.#isMember(callee.object, stringValue(first), api);
    if (callee.type === 'MemberExpression' && lastName(callee.object) === 'hasOwnProperty')
      return outcome && this.#isMember(first, stringValue(second), api);
    const helper =
      callee.type === 'Identifier'
        ? onlyValue(this.scopes.variableOf(callee))
        : callee.type === 'MemberExpression'
          ? this.flow.propertyValues(name)[0]
          : callee;
    if (!isFunction(helper)) return false;
    const results = helper.body.type === 'BlockStatement' ? this.flow.returnedIn(helper) : [helper.body];
    // Reaching the end of a function returns something false.
    if (!outcome && helper.body.type === 'BlockStatement' && !exits(helper.body)) return false;
    return this.#cached<boolean>(helper, api, false, () => this.#allImply(results, outcome, api, depth), outcome);
  }

  #names(node: AnyNode, api: Api): boolean {
    if (api.flag?.test(lastName(node) ?? '')) return true;
    if (node.type === 'Identifier')
      return api.owner === 'Window' && node.name === api.name && this.scopes.isGlobal(node);
    if (node.type !== 'MemberExpression') return false;
    if (lastName(node.object) === 'Modernizr') return keyName(node) === api.name.toLowerCase();
    return this.#isMember(node.object, keyName(node), api);
  }

  #isMember(object: AnyNode | undefined, name: string | undefined, api: Api): boolean {
    if (api.flag?.test(name ?? '')) return true;
    if (name !== api.name) return false;
    const kind = this.kinds.of(object);
    return kind === undefined || lineageOf(kind).includes(api.owner) || (isElement(kind) && isElement(api.owner));
  }
}

function exits(statement: AnyNode | null | undefined): boolean {
  if (statement?.type === 'BlockStatement') return statement.body.some(exits);
  if (statement?.type === 'IfStatement') return exits(statement.consequent) && exits(statement.alternate);
  return /^(Return|Throw|Break|Continue)Statement$/.test(statement?.type ?? '');
}

/** Whether a value is only asked whether it is there, or has a fallback beside it. */
export function isTested(node: AnyNode): boolean {
  const { parent } = node;
  switch (parent?.type) {
    case 'UnaryExpression':
    case 'LogicalExpression':
    case 'ExpressionStatement':
      return true;
    case 'IfStatement':
    case 'ConditionalExpression':
    case 'WhileStatement':
      return parent.test === node;
    case 'BinaryExpression': {
      const other = parent.left === node ? parent.right : parent.left;
      return (
        lastName(other) === 'undefined' ||
        other.type === 'UnaryExpression' ||
        (other.type === 'Literal' && (other.raw === 'null' || typeof other.value === 'boolean'))
      );
    }
    case 'CallExpression':
      return parent.callee === node ? parent.optional : /^(Boolean|is[A-Z])/.test(lastName(parent.callee) ?? '');
    case 'MemberExpression':
      return parent.optional;
    case 'ChainExpression':
      return isTested(parent);
    case 'SequenceExpression':
      return parent.expressions.at(-1) !== node || isTested(parent);
    default:
      return false;
  }
}
