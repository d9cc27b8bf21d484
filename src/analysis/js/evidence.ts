import type { AnyNode, ForInStatement, ForOfStatement, MemberExpression, Pattern } from 'acorn';
import { memoizeWeakly, words } from '../../core/collections.js';
import {
  type AnyFunction,
  callOf,
  closest,
  isAssigned,
  isFunction,
  keyName,
  lastName,
  stringValue,
} from '../../syntax/javascript.js';
import type { CallNode } from './call-site.js';
import { arrayMethodCall } from './calls.js';
import { onlyValue, type Variable } from './scopes.js';
import { ScriptFacts } from './script-facts.js';
import { surveyOf } from './survey.js';
import { exits, truthOf } from './tested.js';

/**
 * `array` has no holes, and `table` is an array of arrays. `list` has indexes and a length but no methods of an array.
 * `match` is an array or null. `iterable` is a Set, a Map or one of their iterators.
 */
export type ValueShape = 'table' | 'array' | 'sparse' | 'list' | 'match' | 'iterable' | 'string' | 'primitive';

export interface Evident {
  shape: ValueShape;
  /** Globals and properties that it rests on, which another script could assign to. */
  trusts: readonly string[];
}

export const isDense = (shape: ValueShape | undefined): boolean => shape === 'array' || shape === 'table';
export const isArray = (shape: ValueShape | undefined): boolean => isDense(shape) || shape === 'sparse';
export const isIndexed = (shape: ValueShape | undefined): boolean =>
  isArray(shape) || shape === 'list' || shape === 'match';
export const isPrimitive = (shape: ValueShape | undefined): boolean => shape === 'string' || shape === 'primitive';

const table = (names: Partial<Record<ValueShape, string>>): Map<string, ValueShape> =>
  new Map(Object.entries(names).flatMap(([shape, list]) => words(list).map((name) => [name, shape as ValueShape])));

const BUILT_INS = table({
  table: 'Object.entries',
  array: 'Array.from Array.of Object.keys Object.values Object.getOwnPropertyNames',
  sparse: 'Array',
  iterable: 'Set Map',
  string: 'String encodeURI encodeURIComponent decodeURIComponent String.fromCharCode',
  primitive: 'Number Boolean parseInt parseFloat JSON.stringify Date.now',
});

/** Names that tell the result whatever they are called on, unless the script has a method of its own by that name. */
const METHODS = table({
  array: 'split',
  match: 'match exec',
  list: 'querySelectorAll getElementsByTagName getElementsByClassName getElementsByName',

  string: `toFixed toString toLocaleString toLocaleDateString toLocaleTimeString toISOString toLowerCase toUpperCase
    trim padStart padEnd substring substr charAt join repeat`,
  primitive: 'getAttribute indexOf getFullYear getMonth getDate getHours getMinutes getSeconds getTime',
});

const KEEPS_ITEMS = /^(filter|slice|sort|reverse|splice|toSorted|toReversed)$/;
const ADDS_ITEMS = /^(push|unshift|splice|fill)$/;
const CALLS_BACK_AT_ONCE = /^(forEach|map|flatMap|filter|find(Last)?(Index)?|some|every|sort|reduce(Right)?)$/;
const MAX_DEPTH = 200;

/** What a value certainly is. `Kinds` goes by likelihood, which is enough for a finding but not for a rewrite. */
export class Evidence {
  readonly #known = new Map<object, Evident | undefined>();
  #depth = 0;

  constructor(private readonly facts: ScriptFacts) {}

  /** `node` is an expression, or a pattern that stands for a parameter or a loop's item. */
  of(node: AnyNode | null | undefined): Evident | undefined {
    return node ? this.#remember(node, () => this.#infer(node)) : undefined;
  }

  /** Whether a function is only the callback of an array's method, and so does not outlive that call. */
  runsAtOnce(owner: AnyFunction): boolean {
    return !owner.async && !owner.generator && isIndexed(this.of(iterationOf(owner)?.list)?.shape);
  }

  #remember(key: object, infer: () => Evident | undefined): Evident | undefined {
    if (!this.#known.has(key) && this.#depth < MAX_DEPTH) {
      this.#depth++;
      this.#known.set(key, undefined).set(key, infer());
      this.#depth--;
    }
    return this.#known.get(key);
  }

  #infer(node: AnyNode): Evident | undefined {
    switch (node.type) {
      case 'Literal':
        return node.regex ? undefined : plainly(typeof node.value === 'string' ? 'string' : 'primitive');
      case 'TemplateLiteral':
        return plainly('string');
      case 'BinaryExpression':
        return plainly(
          node.operator === '+' && [node.left, node.right].some((side) => stringValue(side) !== undefined)
            ? 'string'
            : 'primitive',
        );
      case 'UnaryExpression':
      case 'UpdateExpression':
        return plainly('primitive');
      case 'ArrayExpression':
        if (node.elements.includes(null)) return plainly('sparse');
        return plainly(
          node.elements.length > 0 && node.elements.every((item) => item?.type === 'ArrayExpression')
            ? 'table'
            : 'array',
        );
      case 'ConditionalExpression':
        return commonTo([this.of(node.consequent), this.of(node.alternate)]);
      case 'LogicalExpression':
        return commonTo([this.of(node.left), this.of(node.right)]);
      case 'AwaitExpression':
        return node.argument.type === 'CallExpression' &&
          /^Promise\.all(Settled)?$/.test(this.#builtInName(node.argument.callee))
          ? plainly('array')
          : undefined;
      case 'CallExpression':
      case 'NewExpression':
        return this.#ofCall(node);
      case 'MemberExpression':
        return this.#ofMember(node);
      case 'ArrayPattern':
        return this.#ofBinding(node);
      case 'Identifier': {
        const variable = this.facts.scopes().variableOf(node);
        return variable && this.#remember(variable, () => this.#ofVariable(variable));
      }
      default:
        return undefined;
    }
  }

  /** Such as `Object.keys`, where the script has no `Object` of its own. */
  #builtInName(node: AnyNode): string {
    const root = node.type === 'MemberExpression' ? node.object : node;
    if (root.type !== 'Identifier' || !this.facts.scopes().isGlobal(root)) return '';
    return root === node ? root.name : `${root.name}.${lastName(node)}`;
  }

  #ofCall(node: CallNode): Evident | undefined {
    const { callee } = node;
    const name = this.#builtInName(callee);
    if (node.type === 'NewExpression') return /^(Array|Set|Map)$/.test(name) ? plainly(BUILT_INS.get(name)) : undefined;
    if (BUILT_INS.has(name) || name.startsWith('Math.')) return plainly(BUILT_INS.get(name) ?? 'primitive');
    if (callee.type !== 'MemberExpression') return this.#returnedBy(callee);
    const method = keyName(callee) ?? '';
    if (method === 'call' && isArraySlice(callee.object)) return this.#copyOf(node.arguments[0]);
    const receiver = this.of(callee.object);
    const shape = receiver && resultOf(receiver.shape, method, node);
    if (shape) return { shape, trusts: receiver.trusts };
    return this.facts.propertyValues(method).some(isFunction) ? undefined : plainly(METHODS.get(method));
  }

  #copyOf(list: AnyNode | undefined): Evident {
    const source = this.of(list);
    return source && (source.shape === 'list' || isDense(source.shape))
      ? { ...source, shape: 'array' }
      : { shape: 'sparse', trusts: [] };
  }

  #returnedBy(callee: AnyNode): Evident | undefined {
    const variable = this.facts.scopes().variableOf(callee);
    const owner = onlyValue(variable);
    if (!variable || !isFunction(owner) || owner.async || owner.generator) return undefined;
    if (owner.body.type === 'BlockStatement' && !exits(owner.body)) return undefined;
    const values = owner.body.type === 'BlockStatement' ? this.facts.returnedIn(owner) : [owner.body];
    return trusting(commonTo(values.map((value) => this.of(value))), variable);
  }

  #ofMember(node: MemberExpression): Evident | undefined {
    const name = keyName(node);
    if (name === undefined) return undefined;
    const values = this.facts.propertyValues(name);
    if (values.length === 0)
      return plainly(name === 'length' ? 'primitive' : name === 'childNodes' ? 'list' : undefined);
    if (!this.#isOwnProperty(node, name)) return undefined;
    return this.#remember(values, () => {
      const written = values.filter((value) => lastName(sourceOfCopy(value)) !== name);
      const stored = afterUses(
        commonTo(written.map((value) => this.#assigned(value))),
        this.facts.readsOfProperty(name),
      );
      return stored && isIndexed(stored.shape) ? { ...stored, trusts: [...stored.trusts, name] } : undefined;
    });
  }

  #assigned(value: AnyNode): Evident | undefined {
    const { parent } = value;
    return parent?.type === 'AssignmentExpression' && !/^(\|\||&&|\?\?)?=$/.test(parent.operator)
      ? plainly('primitive')
      : this.of(value);
  }

  /** A property of `this`, or one that the object's literal spells out. */
  #isOwnProperty({ object }: MemberExpression, name: string): boolean {
    if (object.type === 'ThisExpression') return !surveyOf(this.facts.program).extendsThis;
    const variable = this.facts.scopes().variableOf(object);
    const literal = onlyValue(variable);
    if (
      literal?.type !== 'ObjectExpression' ||
      !literal.properties.some((one) => one.type === 'Property' && keyName(one) === name)
    )
      return false;
    return variable !== undefined && isKeptPrivate(variable);
  }

  #ofVariable(variable: Variable): Evident | undefined {
    const [definition] = variable.defs;
    if (!definition) return plainly(variable.name === 'arguments' ? 'list' : undefined);
    if (definition.type !== 'Variable' && definition.type !== 'Parameter') return undefined;
    const values = definition.type === 'Parameter' ? [this.#ofBinding(definition.name)] : [];
    for (const use of variable.references) {
      const { identifier, writeExpr, partial } = use;
      if (!use.isWrite()) continue;
      if (!writeExpr) values.push(plainly('primitive'));
      else if (partial || identifier.parent?.type === 'AssignmentPattern') values.push(this.#ofBinding(identifier));
      else if (this.facts.scopes().variableOf(sourceOfCopy(writeExpr)) !== variable)
        values.push(this.#assigned(writeExpr));
    }
    const found = afterUses(
      commonTo(values),
      variable.references.map(({ identifier }) => identifier),
    );
    // Before its first value it is undefined, which a loop or a spread must not take for an empty list.
    const startsEmpty =
      definition.node.type === 'VariableDeclarator' && !definition.node.init && !loopOf(definition.name);
    return startsEmpty && !isPrimitive(found?.shape) ? undefined : trusting(found, variable);
  }

  /** What a parameter, or the variable of a loop, is given. */
  #ofBinding(target: AnyNode): Evident | undefined {
    const { parent } = target;
    if (parent?.type === 'RestElement') return parent.parent?.type === 'ObjectPattern' ? undefined : plainly('array');
    const loop = loopOf(target);
    if (loop) return loop.type === 'ForInStatement' ? plainly('string') : this.#rowOf(loop.right);
    if (!isFunction(parent)) return undefined;
    const index = parent.params.indexOf(target as Pattern);
    const iteration = iterationOf(parent);
    if (!iteration) return this.#passedTo(parent, index);
    const items = iteration.method === 'sort' ? [0, 1] : iteration.method.startsWith('reduce') ? [1] : [0];
    return items.includes(index) ? this.#rowOf(iteration.list) : undefined;
  }

  #rowOf(list: AnyNode): Evident | undefined {
    const found = this.of(list);
    return found?.shape === 'table' ? { ...found, shape: 'sparse' } : undefined;
  }

  /** For a function that no other script can call, and that this one only calls. */
  #passedTo(owner: AnyFunction, index: number): Evident | undefined {
    const reads = closest(owner, isFunction) && this.facts.scopes().readsOf(owner);
    if (!reads || (owner.type === 'FunctionExpression' && owner.id)) return undefined;
    return commonTo(
      reads.map((read) => {
        const given = callOf(read)?.arguments.slice(0, index + 1);
        return given?.some(({ type }) => type === 'SpreadElement') ? undefined : this.of(given?.[index]);
      }),
    );
  }
}

const plainly = (shape: ValueShape | undefined): Evident | undefined => shape && { shape, trusts: [] };

function trusting(found: Evident | undefined, { name, scope, defs }: Variable): Evident | undefined {
  const declaration = defs[0]?.node.parent;
  const isConstant = declaration?.type === 'VariableDeclaration' && declaration.kind === 'const';
  return found && scope.type === 'global' && !isConstant ? { ...found, trusts: [...found.trusts, name] } : found;
}

function commonTo(values: readonly (Evident | undefined)[]): Evident | undefined {
  const shapes = values.map((value) => value?.shape);
  const widest = shapes.every((shape) => shape === shapes[0])
    ? shapes[0]
    : WIDER.find(([, covers]) => shapes.every(covers))?.[0];
  return widest && { shape: widest, trusts: [...new Set(values.flatMap((value) => value?.trusts ?? []))] };
}

const WIDER = [
  ['array', isDense],
  ['sparse', isArray],
  ['primitive', isPrimitive],
] as const;

function resultOf(receiver: ValueShape, method: string, call: CallNode): ValueShape | undefined {
  if (receiver === 'iterable') return /^(keys|values|entries)$/.test(method) ? 'iterable' : undefined;
  if (receiver === 'string') return /^(slice|replace|replaceAll|concat)$/.test(method) ? 'string' : undefined;
  if (!isArray(receiver)) return undefined;
  if (receiver === 'sparse' && (method === 'filter' || (method === 'fill' && call.arguments.length === 1)))
    return 'array';
  if (KEEPS_ITEMS.test(method)) return receiver;
  if (method === 'map' || method === 'concat') return receiver === 'sparse' ? receiver : 'array';
  return /^flat(Map)?$/.test(method) ? 'array' : undefined;
}

/** A write to an index or to `length` may leave holes, and what is added to a table may be no row. */
function afterUses(found: Evident | undefined, uses: readonly AnyNode[]): Evident | undefined {
  if (!found || !isDense(found.shape)) return found;
  const members = uses.flatMap((use) =>
    use.parent?.type === 'MemberExpression' && use.parent.object === use ? use.parent : [],
  );
  if (members.some(mayLeaveHoles)) return { ...found, shape: 'sparse' };
  return members.some((member) => ADDS_ITEMS.test(keyName(member) ?? '')) ? { ...found, shape: 'array' } : found;
}

function mayLeaveHoles(member: MemberExpression): boolean {
  const { parent } = member;
  if (parent?.type === 'UnaryExpression') return parent.operator === 'delete';
  if (parent?.type !== 'AssignmentExpression' || parent.left !== member) return false;
  return member.computed || (keyName(member) === 'length' && truthOf(parent.right) !== false);
}

/** Whether the object is never handed on, nor given a property under a computed name. */
const isKeptPrivate = memoizeWeakly(({ references }: Variable): boolean =>
  references.every((use) => {
    const { parent } = use.identifier;
    if (parent?.type === 'MemberExpression') return keyName(parent) !== undefined || !isAssigned(parent);
    return use.isWrite() || (parent?.type === 'CallExpression' && lastName(parent.callee) === 'stringify');
  }),
);

/** `list`, in `list.filter(…).sort()`. */
function sourceOfCopy(value: AnyNode): AnyNode {
  const callee = value.type === 'CallExpression' ? value.callee : undefined;
  if (callee?.type !== 'MemberExpression' || !KEEPS_ITEMS.test(keyName(callee) ?? '')) return value;
  return callee.object.type === 'CallExpression' ? sourceOfCopy(callee.object) : callee.object;
}

function isArraySlice(node: AnyNode): boolean {
  if (node.type !== 'MemberExpression' || keyName(node) !== 'slice') return false;
  const { object } = node;
  return (
    object.type === 'ArrayExpression' || (object.type === 'MemberExpression' && lastName(object.object) === 'Array')
  );
}

function iterationOf(owner: AnyFunction): { method: string; list: AnyNode } | undefined {
  const call = owner.parent?.type === 'CallExpression' ? arrayMethodCall(owner.parent) : undefined;
  return call?.receiver && call.parameters[0] === owner && CALLS_BACK_AT_ONCE.test(call.method)
    ? { method: call.method, list: call.receiver }
    : undefined;
}

/** The loop whose item a name or a pattern is. */
export function loopOf(target: AnyNode): ForInStatement | ForOfStatement | undefined {
  const left = target.parent?.type === 'VariableDeclarator' ? target.parent.parent : target;
  const loop = left?.parent;
  return (loop?.type === 'ForInStatement' || loop?.type === 'ForOfStatement') && loop.left === left ? loop : undefined;
}
