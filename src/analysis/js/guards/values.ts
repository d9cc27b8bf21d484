import type { AnyNode } from 'acorn';
import { append, groupBy, memoize, memoizeWeakly, once } from '../../../core/collections.js';
import { isWithin, type Span } from '../../../core/rule.js';
import { callOf, closest, isFunction, keyName, lastName } from '../../../syntax/javascript.js';
import { type Access, type Accesses, type Foreign, foreignOf, GLOBAL } from '../access.js';
import { immediateCall } from '../calls.js';
import type { Variable } from '../scopes.js';
import type { ScriptFacts } from '../script-facts.js';

/** An expression, what another script gives the name, or a value that cannot be told. */
export type Value = AnyNode | Foreign | undefined;

export const isNode = (value: Value): value is AnyNode => value !== undefined && 'type' in value;

/** The functions of React, Vue and Svelte that hold a value, or the result of a function, for a component. */
const HOLDERS = /^(use(State|Ref|Memo)|ref|shallowRef|computed|\$state|\$derived)$/;
const MAX_DEPTH = 8;
/** Minified code puts dozens of values into one variable, and each leads to the others. */
const MAX_STEPS = 100;

const pathOf = (keys: readonly string[]): string => (keys.length > 0 ? `${keys.join('\0')}\0` : '');

/** Finds all that a variable or a property may hold. A property of the same name on another object is none of it. */
export class Values {
  #steps = 0;

  constructor(
    private readonly facts: ScriptFacts,
    private readonly accesses: Accesses,
    /** Where a bare name is a member of a Vue component. */
    private readonly markup: readonly Span[] = [],
  ) {}

  of(node: AnyNode): Value[] {
    const access = this.accesses.of(node);
    const [key, deeper] = access.keys;
    if (access.root === GLOBAL && key && !deeper && this.markup.some((span) => isWithin(node, span)))
      if (!this.facts.scopes().variableOf(node)) return [...this.facts.propertyValues(key)];
    const object = node.type === 'MemberExpression' ? node.object : undefined;
    const holder = object?.type === 'ThisExpression' ? closest(node, isOutermostHolder) : undefined;
    const members = holder ? this.facts.propertyValues(lastName(node) ?? '').filter(isMemberIn(holder)) : [];
    return [...new Set([...members, ...this.at(access)])];
  }

  at(access: Access): Value[] {
    return this.#known(access.root)(pathOf(access.keys));
  }

  readonly #known = memoize((root: Access['root']) =>
    memoize((path: string): Value[] => {
      this.#steps = 0;
      return this.#at({ root, keys: path.split('\0').slice(0, -1) }, 0);
    }),
  );

  #at(access: Access, depth: number): Value[] {
    const { root, keys } = access;
    if (depth > MAX_DEPTH || this.#steps > MAX_STEPS) return [undefined];
    const values: Value[] = [];
    for (let length = 0; length <= keys.length; length++) {
      for (const value of this.#writtenTo(root, keys.slice(0, length))) {
        if (++this.#steps > MAX_STEPS) return [...values, undefined];
        values.push(...this.#below(value, keys.slice(length), depth));
      }
    }
    const foreign = foreignOf(access);
    return foreign ? [...values, foreign] : values;
  }

  /** The names of the properties that the script gives to an object. */
  keysAt(access: Access): string[] {
    const prefix = pathOf(access.keys);
    const written = [...this.#writes()(access.root).keys()].filter((path) => path.startsWith(prefix));
    const spelled = this.at(access).flatMap((value) =>
      isNode(value) ? this.#literalsOf(value).flatMap(membersOf).map(keyName) : [],
    );
    const keys = [...written.map((path) => path.slice(prefix.length).split('\0')[0]), ...spelled];
    return [...new Set(keys)].filter((key): key is string => Boolean(key));
  }

  #literalsOf(value: AnyNode): AnyNode[] {
    if (value.type === 'LogicalExpression') return this.#literalsOf(value.right);
    const isRun = value.type === 'CallExpression' && isFunction(value.callee);
    return isRun ? [...this.facts.returnedIn(value.callee)] : [value];
  }

  #writtenTo(root: Access['root'], keys: readonly string[]): Value[] {
    const [name = '', deeper] = keys;
    const variable = root === GLOBAL && !deeper ? this.facts.scopes().outermost(name) : undefined;
    const own = keys.length > 0 || typeof root === 'string' ? [] : 'type' in root ? [root] : this.#heldBy(root);
    return [
      ...own,
      ...(variable?.scope.type === 'global' ? this.#heldBy(variable) : []),
      ...(this.#writes()(root).get(pathOf(keys)) ?? []),
    ];
  }

  readonly #heldBy = memoize(({ defs, references }: Variable): Value[] => [
    ...defs.flatMap(({ type, node, name }) =>
      type === 'Parameter' ? [argumentFor(name)] : /Name$/.test(type) ? [node] : [],
    ),
    ...references.flatMap((use): Value[] => {
      if (!use.isWrite()) return [];
      return use.partial ? this.#stateAt(use.identifier) : [use.isRead() ? undefined : (use.writeExpr ?? undefined)];
    }),
  ]);

  /** `const [value, setValue] = useState(first)`. */
  #stateAt({ parent: pattern, start }: AnyNode): Value[] {
    const call = pattern?.parent?.type === 'VariableDeclarator' ? pattern.parent.init : undefined;
    if (pattern?.type !== 'ArrayPattern' || call?.type !== 'CallExpression' || lastName(call.callee) !== 'useState')
      return [undefined];
    const [value, setter] = pattern.elements;
    const reads =
      (setter &&
        this.facts
          .scopes()
          .variableOf(setter)
          ?.references.filter((use) => use.isRead())) ??
      [];
    return value?.start === start
      ? [call, ...reads.map(({ identifier }) => callOf(identifier)?.arguments[0])]
      : [undefined];
  }

  /** The assignments to properties and to undeclared globals. */
  readonly #writes = once(() => {
    const byRoot = memoize<Access['root'], Map<string, Value[]>>(() => new Map());
    for (const { left, operator, right } of this.facts.assignments) {
      if (left.type !== 'MemberExpression' && !this.facts.scopes().isGlobal(left)) continue;
      const { root, keys } = this.accesses.of(left);
      append(byRoot(root), pathOf(keys), operator === '=' ? right : undefined);
    }
    return byRoot;
  });

  /** What stands at some keys below a value. */
  #below(value: Value, keys: readonly string[], depth: number): Value[] {
    if (!isNode(value)) return keys.length === 0 ? [value] : [];
    const [key, ...rest] = keys;
    const each = (nodes: readonly AnyNode[], path = keys): Value[] =>
      nodes.flatMap((node) => this.#below(node, path, depth));
    if (value.type === 'CallExpression' && HOLDERS.test(lastName(value.callee) ?? '')) {
      const [first] = value.arguments;
      const held = !isFunction(first) ? [first] : first.expression ? [first.body] : this.facts.returnedIn(first);
      return each(
        held.filter((one) => one !== undefined),
        key === 'value' || key === 'current' ? rest : keys,
      );
    }
    if (key === undefined) return [value];
    if (value.type === 'LogicalExpression') return each([value.right]);
    if (value.type === 'CallExpression' && isFunction(value.callee) && immediateCall(value.callee))
      return each(this.facts.returnedIn(value.callee));
    if (value.type === 'Identifier' || value.type === 'MemberExpression') {
      const { root, keys: above } = this.accesses.of(value);
      return this.#at({ root, keys: [...above, ...keys] }, depth + 1);
    }
    if (value.type === 'NewExpression' && value.callee.type === 'Identifier') {
      const classes = this.#at(this.accesses.of(value.callee), depth + 1).filter(isNode);
      return classes.flatMap((one) => this.#below(one, ['prototype', ...keys], depth + 1));
    }
    if (key === 'prototype' && value.type.startsWith('Class'))
      return [...this.#below(value, rest, depth), ...this.#writtenTo(value, keys)];
    return (membersByName(value).get(key) ?? []).flatMap((one) => (one.value ? each([one.value], rest) : []));
  }
}

/** What a parameter is given, where its function is called at once and nowhere else. */
function argumentFor(parameter: AnyNode): Value {
  const owner = parameter.parent;
  const given = isFunction(owner) && !owner.id ? immediateCall(owner)?.parameters : undefined;
  return given?.some(({ type }) => type === 'SpreadElement') || !isFunction(owner)
    ? undefined
    : given?.[owner.params.findIndex((one) => one === parameter)];
}

export type Member = Extract<AnyNode, { type: 'Property' | 'MethodDefinition' | 'PropertyDefinition' }>;

function membersOf(value: AnyNode): Member[] {
  const isClass = value.type === 'ClassDeclaration' || value.type === 'ClassExpression';
  const members: AnyNode[] = isClass ? value.body.body : value.type === 'ObjectExpression' ? value.properties : [];
  return members.filter((member): member is Member => 'key' in member);
}

const membersByName = memoizeWeakly((value: AnyNode) => groupBy(membersOf(value), keyName));

/** Vue puts what `data`, `computed` and `methods` hold on one `this`. */
const isOutermostHolder = (node: AnyNode): node is AnyNode =>
  node.type === 'ObjectExpression' &&
  node.properties.some((one) => one.type === 'Property' && /^(data|computed|methods)$/.test(keyName(one) ?? ''));
const isMemberIn =
  (holder: AnyNode) =>
  (value: AnyNode): boolean =>
    value.parent?.type === 'Property' && isWithin(value, holder);
