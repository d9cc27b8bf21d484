import type { AnyNode, SwitchCase, SwitchStatement } from 'acorn';
import { isFunction, keyName, lastName, stringValue } from '../../../syntax/javascript.js';
import { markupStatementsOf } from '../../../syntax/markup-statements.js';
import { exits } from '../tested.js';
import { type Guard, OPEN } from './graph.js';
import type { GuardContext } from './context.js';

interface Tests {
  excludes(test: AnyNode | null | undefined, outcome: boolean): Guard;
  /** The same for `typeof value` being this type. */
  excludesType(value: AnyNode, type: string | undefined): Guard;
}

/** The tests that stand between the start of a function and a place in it. */
export class Branches {
  constructor(
    private readonly context: GuardContext,
    private readonly tests: Tests,
  ) {}

  before(node: AnyNode): Guard {
    const guards: Guard[] = [];
    let child = node;
    for (; child.parent && !isFunction(child.parent); child = child.parent)
      guards.push(this.#leadingTo(child.parent, child));
    return this.context.graph.any([...guards, child.parent ? this.#readBy(child.parent) : OPEN]);
  }

  /** A getter on an object of options runs only where the browser reads that option. */
  #readBy(getter: AnyNode): Guard {
    const property = getter.parent?.type === 'Property' ? getter.parent : undefined;
    const call = property && keyName(property) === 'get' ? property.parent?.parent : undefined;
    const isDefined = call?.type === 'CallExpression' && lastName(call.callee) === 'defineProperty';
    const about = isDefined ? stringValue(call.arguments[1]) : property?.kind === 'get' ? keyName(property) : undefined;
    return /^(passive|once|signal|capture|behavior)$/.test(about ?? '')
      ? this.context.evidence(getter, { kind: 'feature-test', about })
      : OPEN;
  }

  #leadingTo(parent: AnyNode, child: AnyNode): Guard {
    const { tests } = this;
    switch (parent.type) {
      case 'IfStatement':
      case 'ConditionalExpression':
        return child === parent.test ? OPEN : tests.excludes(parent.test, child === parent.consequent);
      case 'LogicalExpression':
      case 'AssignmentExpression':
        return child === parent.right && /^(&&|\|\|)/.test(parent.operator)
          ? tests.excludes(parent.left, parent.operator.startsWith('&&'))
          : OPEN;
      case 'WhileStatement':
      case 'ForStatement':
        return child === parent.body ? tests.excludes(parent.test, true) : OPEN;
      case 'CallExpression':
        // A `?.` in front of a call skips its arguments.
        return child !== parent.callee && isOptional(parent) ? tests.excludes(parent.callee, true) : OPEN;
      case 'SwitchStatement':
        return child.type === 'SwitchCase' ? this.#case(parent, child) : OPEN;
      case 'Program':
      case 'BlockStatement':
      case 'SwitchCase': {
        const inMarkup = parent.type === 'Program' || parent.isOfMarkup ? this.#inMarkup(child) : OPEN;
        return this.context.graph.any([this.#afterExits(parent).get(child) ?? OPEN, inMarkup]);
      }
      default:
        return OPEN;
    }
  }

  /** `switch (typeof fetch)` or `switch (true)`, for a case and those that fall through to it. */
  #case({ discriminant, cases }: SwitchStatement, reached: SwitchCase): Guard {
    const isTypeOf = discriminant.type === 'UnaryExpression' && discriminant.operator === 'typeof';
    if (!isTypeOf && (discriminant.type !== 'Literal' || discriminant.value !== true)) return OPEN;
    const earlier = cases.slice(0, cases.indexOf(reached));
    const entered = [...earlier.slice(earlier.findLastIndex(({ consequent }) => consequent.some(exits)) + 1), reached];
    return this.context.graph.all(
      entered.map(({ test }) =>
        isTypeOf ? this.tests.excludesType(discriminant.argument, stringValue(test)) : this.tests.excludes(test, true),
      ),
    );
  }

  readonly #exits = new Map<AnyNode, Map<AnyNode, Guard>>();

  /** For each statement of a block, the early exits in front of it. A test may ask for this while it is being read. */
  #afterExits(block: AnyNode): Map<AnyNode, Guard> {
    const known = this.#exits.get(block);
    if (known) return known;
    const guards = new Map<AnyNode, Guard>();
    this.#exits.set(block, guards);
    let passed = OPEN;
    for (const one of block.type === 'SwitchCase' ? block.consequent : (block as { body: AnyNode[] }).body) {
      guards.set(one, passed);
      if (one.type !== 'IfStatement') continue;
      const leaving = [one.consequent, one.alternate].map((branch, at) =>
        exits(branch) ? this.tests.excludes(one.test, at === 1) : OPEN,
      );
      passed = this.context.graph.any([passed, ...leaving]);
    }
    return guards;
  }

  /** Each expression of a component's markup is a statement here, and knows the `v-if` or `{#if}` around it. */
  #inMarkup(statement: AnyNode): Guard {
    const { graph, markup, facts } = this.context;
    const overlaps = (one: AnyNode, { start, end }: { start: number; end: number }): boolean =>
      one.type === 'ExpressionStatement' && one.expression.start < end && start < one.expression.end;
    const conditions = markup.find((expression) => overlaps(statement, expression))?.conditions ?? [];
    return graph.any(
      conditions.map((condition) => {
        const test = markupStatementsOf(facts.program).find((one) => overlaps(one, condition));
        return test ? this.tests.excludes(test.expression, condition.outcome) : OPEN;
      }),
    );
  }
}

const isOptional = (node: AnyNode): boolean =>
  (node.type === 'CallExpression' && (node.optional || isOptional(node.callee))) ||
  (node.type === 'MemberExpression' && (node.optional || isOptional(node.object)));
