import type { AnyNode, BinaryExpression, CallExpression } from 'acorn';
import { isFunction, keyValue, lastName, stringValue } from '../../../syntax/javascript.js';
import type { Foreign } from '../access.js';
import type { Variable } from '../scopes.js';
import { exits, truthOf } from '../tested.js';
import { Branches } from './branches.js';
import { keptOutByName } from './browser-tests.js';
import { lineageOf } from '../types/built-ins.js';
import type { GuardContext } from './context.js';
import { type Guard, OPEN } from './graph.js';
import { type Asking, Presence } from './presence.js';
import { isNode, type Value } from './values.js';

const MAX_DEPTH = 12;
/** What gets more values than this is no flag. */
const MAX_VALUES = 30;

/** Reads conditions: what keeps a browser from seeing one outcome of a test. */
export class Conditions {
  readonly branches: Branches;
  readonly presence: Presence;
  readonly #known = [new Map<AnyNode, Guard>(), new Map<AnyNode, Guard>()] as const;
  #depth = 0;

  constructor(
    private readonly context: GuardContext,
    /** The arguments of the helper that is being read, as in `has('fetch')`. */
    private readonly given?: ReadonlyMap<Variable | undefined, AnyNode | undefined>,
  ) {
    this.branches = new Branches(context, this);
    this.presence = new Presence(context, this.#bound);
  }

  readonly #bound = (node: AnyNode): AnyNode => this.given?.get(this.context.facts.scopes().variableOf(node)) ?? node;

  excludes(test: AnyNode | null | undefined, outcome: boolean): Guard {
    if (!test) return OPEN;
    const known = this.#known[outcome ? 1 : 0];
    if (!known.has(test)) known.set(test, OPEN).set(test, this.#read(this.#bound(test), outcome));
    return known.get(test) as Guard;
  }

  excludesType(value: AnyNode, type: string | undefined): Guard {
    return type ? this.#asked(value, type !== 'undefined', type === 'function' ? type : 'existence') : OPEN;
  }

  #read(test: AnyNode, outcome: boolean): Guard {
    const { context } = this;
    const orByName = (guard: Guard): Guard =>
      context.graph.any([
        guard,
        context.evidence(test, { kind: 'browser-test' }, keptOutByName(test, outcome, context.facts)),
      ]);
    switch (test.type) {
      case 'UnaryExpression':
        return test.operator === '!' ? this.excludes(test.argument, !outcome) : orByName(OPEN);
      case 'ChainExpression':
        return this.excludes(test.expression, outcome);
      case 'AwaitExpression':
        return this.excludes(test.argument, outcome);
      case 'AssignmentExpression':
        return test.operator === '=' ? this.excludes(test.right, outcome) : OPEN;
      case 'SequenceExpression':
        return this.excludes(test.expressions.at(-1), outcome);
      case 'ConditionalExpression':
        return this.excludesValues([test.consequent, test.alternate], false, outcome);
      case 'LogicalExpression': {
        const sides = [test.left, test.right].filter((side) => truthOf(side) !== !outcome);
        const guards = sides.map((side) => this.excludes(side, outcome));
        if (test.operator === '??') return outcome ? context.graph.all(guards) : OPEN;
        return (test.operator === '&&') === outcome ? context.graph.any(guards) : context.graph.all(guards);
      }
      case 'BinaryExpression':
        return orByName(this.#comparison(test, outcome));
      case 'CallExpression':
        return orByName(this.#call(test, outcome));
      case 'MemberExpression':
      case 'Identifier':
        return orByName(this.#asked(test, outcome, 'truth'));
      default:
        return OPEN;
    }
  }

  /** A variable or a member, which is an API, or holds one or the result of a test. */
  #asked(subject: AnyNode, outcome: boolean, how: Asking): Guard {
    const { facts, graph, values } = this.context;
    const node = this.#bound(subject.type === 'ChainExpression' ? subject.expression : subject);
    if (node.type === 'LogicalExpression') return this.excludes(node, outcome);
    // A lowered `?.` tests a value while it puts it aside.
    if (node.type === 'AssignmentExpression' && node.operator === '=') return this.#asked(node.right, outcome, how);
    if (node.type !== 'Identifier' && node.type !== 'MemberExpression') return OPEN;
    const api = this.presence.excludes(node, outcome, how);
    const owner = node.type === 'MemberExpression' ? facts.types().nameOf(node.object) : 'Window';
    const isPlatform = facts.support.feature('globals', lastName(node) ?? '') !== undefined && owner === 'Window';
    // What a script assigns to a built-in's member does not tell what the browser had there before.
    const isBuiltIns =
      /^(Navigator|Document)$/.test(owner ?? '') ||
      (owner !== undefined && lineageOf(owner).some((one) => facts.support.feature(`.${lastName(node)}`, one)));
    const held = (isPlatform && !facts.scopes().variableOf(node)) || isBuiltIns ? [] : values.of(node);
    if (how === 'truth') return graph.any([api, this.excludesValues(held, false, outcome)]);
    // A flag that is false exists all the same, so only an API that was put aside counts here.
    const [only, another] = held;
    const isAlias = isNode(only) && !another && only !== node && this.#depth < MAX_DEPTH;
    this.#depth++;
    const alias = isAlias ? this.#asked(only, outcome, how) : OPEN;
    this.#depth--;
    return graph.any([api, alias]);
  }

  /** Each value that could give this outcome must itself be a test, or be given only behind one. */
  excludesValues(values: readonly Value[], isCalled: boolean, outcome: boolean, hasArguments = false): Guard {
    const { graph } = this.context;
    if (values.length > MAX_VALUES || values.includes(undefined) || this.#depth > MAX_DEPTH) return OPEN;
    const nodes = values.filter(isNode);
    // A flag that is never set is false too.
    const startsSet = nodes.some(({ parent }) =>
      /^(VariableDeclarator|Property|Return|Conditional)/.test(parent?.type ?? ''),
    );
    const guardOf = (value: Value): Guard | [] => {
      if (!isNode(value))
        return value && (nodes.length > 0 || !isLanguages(value))
          ? graph.add({ is: 'flag', flag: value, isCalled, outcome, hasArguments, isOptional: nodes.length > 0 })
          : OPEN;
      if (isCalled || isGetter(value)) return this.#result(value, outcome);
      if (truthOf(value) === !outcome) return [];
      const byPlace = outcome || startsSet ? [this.branches.before(value), this.#afterProbe(value)] : [];
      return graph.any([this.excludes(value, outcome), ...byPlace, this.#overwritten(value, nodes, outcome)]);
    };
    this.#depth++;
    const guards = values.flatMap(guardOf);
    this.#depth--;
    return guards.length > 0 ? graph.add({ is: 'reached', of: graph.all(guards) }) : OPEN;
  }

  #result(helper: AnyNode, outcome: boolean): Guard {
    const { facts, values } = this.context;
    if (lastName(helper) !== undefined) return this.excludesValues(values.of(helper), true, outcome);
    if (!isFunction(helper) || helper.generator) return OPEN;
    if (helper.body.type !== 'BlockStatement') return this.excludesValues([helper.body], false, outcome);
    // Reaching the end of a function returns something false.
    return outcome || exits(helper.body) ? this.excludesValues(facts.returnedIn(helper), false, outcome) : OPEN;
  }

  /** `try { new URL(base); return true; } catch …`: the value is reached only if what came before did not throw. */
  #afterProbe(value: AnyNode): Guard {
    let statement = value;
    while (statement.parent && statement.parent.type !== 'BlockStatement') statement = statement.parent;
    const block = statement.parent;
    const isTried = block?.parent?.type === 'TryStatement' && block.parent.block === block;
    return isTried ? this.presence.throwsIn(block, value.end) : OPEN;
  }

  /** `var works = true; if (!window.fetch) works = false;`, or the same in a `catch`. */
  #overwritten(first: AnyNode, values: readonly AnyNode[], outcome: boolean): Guard {
    const block = first.parent?.type === 'VariableDeclarator' ? first.parent.parent?.parent : undefined;
    const guards = (block ? values : []).map((value) => {
      const statement = value.parent?.parent;
      const branch = statement?.parent?.type === 'BlockStatement' ? statement.parent : statement;
      const choice = branch?.parent?.type === 'CatchClause' ? branch.parent.parent : branch?.parent;
      if (truthOf(value) !== !outcome || choice?.parent !== block) return OPEN;
      if (choice?.type === 'IfStatement') return this.excludes(choice.test, branch !== choice.consequent);
      return choice?.type === 'TryStatement' && branch !== choice.block
        ? this.presence.throwsIn(choice.block, Infinity)
        : OPEN;
    });
    return this.context.graph.any(guards);
  }

  #comparison(test: BinaryExpression, outcome: boolean): Guard {
    const { operator, left, right } = test;
    if (operator === 'in')
      return this.presence.excludesMember(test, right, keyValue(this.#bound(left)), outcome, 'existence');
    // `undefined` is the only type whose name comes after "u", so a minifier writes `typeof fetch < "u"`.
    const [kind, letter] = stringValue(left) === 'u' ? [right, left] : [left, right];
    if (
      /^[<>]$/.test(operator) &&
      stringValue(letter) === 'u' &&
      kind.type === 'UnaryExpression' &&
      kind.operator === 'typeof'
    )
      return this.#asked(kind.argument, ((operator === '<') === (kind === left)) === outcome, 'existence');
    if (!/^[!=]==?$/.test(operator)) return OPEN;
    const isEqual = operator.startsWith('=') === outcome;
    const [subject, value] = truthOf(left) === undefined ? [left, right] : [right, left];
    const truth = truthOf(value);
    if (subject.type === 'UnaryExpression' && subject.operator === 'typeof') {
      if (isEqual) return this.excludesType(subject.argument, stringValue(value));
      if (stringValue(value) === 'undefined') return this.#asked(subject.argument, true, 'existence');
      // Old browsers call a constructor an object, so only a method's being there says that it is a function.
      const isMethod = stringValue(value) === 'function' && /^[a-z]/.test(lastName(subject.argument) ?? '');
      return isMethod ? this.presence.excludes(subject.argument, false, 'truth') : OPEN;
    }
    if (truth === undefined) return OPEN;
    const isBoolean =
      value.type === 'Literal' ? typeof value.value === 'boolean' : 'operator' in value && value.operator === '!';
    if (isBoolean) return this.excludes(subject, isEqual === truth);
    const isNothing = value.type === 'Literal' ? value.raw === 'null' && operator.length === 2 : !truth;
    if (isNothing) return this.#asked(putAsideFor(test, subject), !isEqual, 'existence');
    // `document.visibilityState === 'hidden'` is false where there is no such property.
    const read = subject.type === 'ChainExpression' ? subject.expression : subject;
    return truth && isEqual ? this.presence.excludes(read, true, 'truth') : OPEN;
  }

  #call(call: CallExpression, outcome: boolean): Guard {
    const { context, presence } = this;
    const { callee, arguments: given } = call;
    const [first, second] = given;
    const name = lastName(callee) ?? '';
    const object = callee.type === 'MemberExpression' ? callee.object : undefined;
    const values = isFunction(callee) ? [callee] : name ? context.values.of(callee) : [];
    const [helper, another] = values.filter(isNode);
    const asksForApi = (one: AnyNode): boolean =>
      stringValue(one) !== undefined || presence.excludes(one, true, 'truth') !== OPEN;
    if (isFunction(helper) && !another && !this.given && given.some(asksForApi)) {
      const variables = helper.params.map((one) => context.facts.scopes().variableOf(one));
      const bound = new Conditions(context, new Map(variables.flatMap((one, at) => (one ? [[one, given[at]]] : []))));
      const guard = bound.#result(helper, outcome);
      if (guard !== OPEN) return guard;
    }
    if (name === 'Boolean') return this.excludes(first, outcome);
    if (name === 'hasOwnProperty' && outcome)
      return presence.excludesMember(call, object, stringValue(first), true, 'existence');
    if ((name === 'hasOwn' || lastName(object) === 'hasOwnProperty') && outcome)
      return presence.excludesMember(call, first, stringValue(second), true, 'existence');
    // These are lodash's and its kin's, and what they are asked about is the API itself.
    if (first && /^is(Function|Func|Fn|Callable|Defined|Native|Object)$/.test(name) && outcome)
      return this.#asked(first, true, /Defined|Object/.test(name) ? 'existence' : 'function');
    if (first && /^is(Undefined|Nil)$/.test(name) && !outcome) return this.#asked(first, true, 'existence');
    const supported =
      name === 'supports' && lastName(object) === 'CSS' && outcome ? given.map(stringValue).join(' ') : '';
    return context.graph.any([
      outcome && call.parent?.type === 'ChainExpression' ? presence.excludes(callee, true, 'truth') : OPEN,
      ...(supported.match(/[a-z][\w-]+/g) ?? []).map((about) =>
        context.evidence(call, { kind: 'feature-test', about }),
      ),
      this.excludesValues(values, true, outcome, given.length > 0),
    ]);
  }
}

/** In `(t = a.b) === null || t === void 0`, a lowered `?.`, the variable may serve other places too. */
function putAsideFor({ parent, start }: BinaryExpression, subject: AnyNode): AnyNode {
  const first = parent?.type === 'LogicalExpression' && parent.left.start < start ? parent.left : undefined;
  const sides = first?.type === 'BinaryExpression' && subject.type === 'Identifier' ? [first.left, first.right] : [];
  const isWrite = (side: AnyNode): boolean =>
    side.type === 'AssignmentExpression' && side.left.type === 'Identifier' && side.left.name === lastName(subject);
  return sides.find(isWrite) ?? subject;
}

const isGetter = ({ parent }: AnyNode): boolean => parent !== undefined && 'kind' in parent && parent.kind === 'get';

/** No script keeps a flag of its own on these, so none need be searched for it. */
const isLanguages = ({ name, from }: Foreign): boolean =>
  from === undefined && /^(Object|Array|String|Number|Math|JSON|Date)\./.test(name);
