// Works out what an expression in a configuration may be, in a build for production. Order is not followed: a variable
// may hold each value that it is ever given.
import { posix } from 'node:path';
import type { AnyNode, CallExpression, Identifier, NewExpression } from 'acorn';
import { callOf, closest, isAssigned, isFunction, keyName, lastName } from '../../../syntax/javascript.js';
import { moduleLoadedBy } from '../../js/calls.js';
import { type ConfigModule, nodesOf } from './module.js';

/** One thing that an expression may be. */
export interface Term {
  /** `value`: a literal, an array or an object. `package`: something of a package. `name`: a place whose members may be written. */
  is: 'value' | 'unknown' | 'package' | 'module' | 'name';
  node: AnyNode;
  module: ConfigModule;
  /** The value if it is no object, or the package's name. */
  value?: unknown;
}

/** Stands for the root of the repository in an absolute path. */
export const ROOT = '/\0';

/** These give back the configuration that they get, or the sum of several. */
const WRAPPER =
  /^(define\w*Config|(deep)?[mM]erge\w*|smart|with[A-Z]\w*|assign|freeze|lazyPlugins|filter|concat|flat)$/;
const MAX_DEPTH = 40;
const MAX_STEPS = 5000;

export const isPresent = ({ is }: Term): boolean => is !== 'name';

export function textsOf(terms: readonly Term[]): string[] | undefined {
  const present = terms.filter(isPresent);
  const isText = ({ is, value }: Term): boolean => is === 'value' && /string|number/.test(typeof value);
  return present.length > 0 && present.every(isText) ? present.map(({ value }) => String(value)) : undefined;
}

export function truthOf(terms: readonly Term[]): boolean | undefined {
  const truths = terms
    .filter(isPresent)
    .map(({ is, node, value }) => (is === 'value' ? /^(Object|Array)/.test(node.type) || Boolean(value) : undefined));
  return truths.every((truth) => truth === truths[0]) ? truths[0] : undefined;
}

/** One question to a configuration, whose work is bounded. */
export class Evaluation {
  #steps = 0;
  readonly #open = new Set<AnyNode>();

  of(node: AnyNode | null | undefined, module: ConfigModule): Term[] {
    // A variable that is made of itself adds nothing, but a function that calls itself may give anything.
    if (!node || (this.#open.has(node) && !isFunction(node))) return [];
    if (this.#open.has(node) || ++this.#steps > MAX_STEPS || this.#open.size > MAX_DEPTH)
      return [{ is: 'unknown', node, module }];
    this.#open.add(node);
    const terms = this.#reduce(node, module) ?? [{ is: 'unknown', node, module }];
    this.#open.delete(node);
    return terms;
  }

  member(terms: readonly Term[], key: string): Term[] {
    return terms.flatMap((term): Term[] => {
      const { is, node, module } = term;
      if (is === 'unknown' || is === 'package') return [term];
      if (is === 'module') {
        const named = module.exports.get(key)?.flatMap((value) => this.of(value, module));
        return named ?? this.member(this.exportOf(module), key);
      }
      if (is === 'name') {
        const { parent } = node;
        if (parent?.type !== 'MemberExpression' || parent.object !== node || keyName(parent) !== key) return [];
        const push = /^(push|unshift)$/.test(lastName(parent.parent) ?? '')
          ? callOf(parent.parent as AnyNode)
          : undefined;
        const given = isAssigned(parent) ? [(parent.parent as { right: AnyNode }).right] : (push?.arguments ?? []);
        return [{ is, node: parent, module }, ...given.flatMap((value) => this.of(value, module))];
      }
      let found: Term[] = [];
      for (const property of node.type === 'ObjectExpression' ? node.properties : []) {
        if (property.type === 'SpreadElement') found.push(...this.member(this.of(property.argument, module), key));
        else if (keyName(property) === key) found = this.of(property.value, module);
      }
      return found;
    });
  }

  /** What is no list stands for itself. */
  items(terms: readonly Term[]): Term[][] {
    return terms.filter(isPresent).flatMap((term) => {
      if (term.is === 'module') return this.items(this.exportOf(term.module));
      if (term.is !== 'value' || term.node.type !== 'ArrayExpression') return [[term]];
      return term.node.elements.flatMap((item) =>
        item?.type === 'SpreadElement' ? this.items(this.of(item.argument, term.module)) : [this.of(item, term.module)],
      );
    });
  }

  exportOf(module: ConfigModule): Term[] {
    return module.exports.get('default')?.flatMap((value) => this.of(value, module)) ?? [];
  }

  #reduce(node: AnyNode, module: ConfigModule): Term[] | undefined {
    const of = (child: AnyNode | null | undefined): Term[] => this.of(child, module);
    const is = (value: unknown): Term[] => [{ is: 'value', node, module, value }];
    // A function stands for what it returns.
    if (isFunction(node))
      return node.expression
        ? of(node.body)
        : nodesOf(module, 'ReturnStatement').flatMap((one) =>
            closest(one, isFunction) === node ? of(one.argument) : [],
          );
    switch (node.type) {
      case 'Literal':
        return is(node.value);
      case 'ObjectExpression':
      case 'ArrayExpression':
        return is(undefined);
      case 'Identifier':
        if (node.name === '__dirname') return is(posix.join(ROOT, posix.dirname(module.source.path)));
        return node.name === 'undefined' ? [] : this.#variable(node, module);
      case 'TemplateLiteral': {
        const parts = node.expressions.map((part) => textsOf(of(part))?.[0]);
        return parts.includes(undefined)
          ? undefined
          : is(node.quasis.map(({ value }, at) => value.cooked + (parts[at] ?? '')).join(''));
      }
      case 'BinaryExpression': {
        const [[left, other] = [], [right, another] = []] = [textsOf(of(node.left)), textsOf(of(node.right))];
        if (left === undefined || right === undefined || (other ?? another) !== undefined) return undefined;
        if (node.operator === '+') return is(left + right);
        return /^[=!]=/.test(node.operator) ? is((left === right) === node.operator.startsWith('=')) : undefined;
      }
      case 'UnaryExpression': {
        const truth = node.operator === '!' ? truthOf(of(node.argument)) : undefined;
        return truth === undefined ? undefined : is(!truth);
      }
      case 'ConditionalExpression': {
        const truth = truthOf(of(node.test));
        return [...(truth === false ? [] : of(node.consequent)), ...(truth ? [] : of(node.alternate))];
      }
      case 'LogicalExpression': {
        const left = of(node.left);
        if (node.operator === '&&') return truthOf(left) === false ? [] : of(node.right);
        return truthOf(left) ? left : [...left, ...of(node.right)];
      }
      case 'ChainExpression':
        return of(node.expression);
      case 'AwaitExpression':
      case 'SpreadElement':
        return of(node.argument);
      case 'AssignmentExpression':
        return of(node.right);
      case 'MemberExpression': {
        const key = keyName(node) ?? textsOf(of(node.property))?.[0];
        if (key === 'NODE_ENV') return is('production');
        if (node.object.type === 'MetaProperty')
          return is(posix.join(ROOT, key === 'dirname' ? posix.dirname(module.source.path) : module.source.path));
        return key === undefined ? undefined : key === 'pathname' ? of(node.object) : this.member(of(node.object), key);
      }
      case 'CallExpression':
      case 'NewExpression':
        return this.#call(node, module);
      default:
        return undefined;
    }
  }

  #loaded(name: string, node: AnyNode, module: ConfigModule): Term[] {
    const other = module.imports.get(name);
    if (other?.tree) return [{ is: 'module', node, module: other }];
    return [{ is: name.startsWith('.') ? 'unknown' : 'package', node, module, value: name }];
  }

  #variable(node: Identifier, module: ConfigModule): Term[] | undefined {
    const variable = module.tree?.scopes.variableOf(node);
    const [definition] = variable?.defs ?? [];
    if (!variable || !definition) return undefined;
    const { node: declaration, name } = definition;
    const names = variable.references.map(({ identifier }): Term => ({ is: 'name', node: identifier, module }));
    if (definition.type === 'FunctionName') return this.of(declaration, module);
    if (definition.type === 'ImportBinding') {
      const loaded = this.#loaded(moduleLoadedBy(declaration.parent) ?? '', node, module);
      return [
        ...names,
        ...(declaration.type === 'ImportSpecifier'
          ? this.member(loaded, lastName(declaration.imported) ?? '')
          : loaded),
      ];
    }
    const written = variable.references.flatMap((use) =>
      use.isWrite() && !use.partial ? this.of(use.writeExpr, module) : [],
    );
    const isWhole =
      declaration.type === 'VariableDeclarator' &&
      declaration.id === name &&
      !declaration.parent?.parent?.type.startsWith('For');
    const pushed = variable.references.flatMap(({ identifier: { parent } }) =>
      parent && /^(push|unshift)$/.test(lastName(parent) ?? '') ? (callOf(parent)?.arguments ?? []) : [],
    );
    return [
      ...names,
      ...written,
      ...pushed.flatMap((item) => this.of(item, module)),
      ...(isWhole ? [] : this.#bound(name, module)),
    ];
  }

  /** What a pattern or a parameter is given. */
  #bound(node: AnyNode, module: ConfigModule): Term[] {
    const { parent } = node;
    const unknown: Term[] = [{ is: 'unknown', node, module }];
    if (parent?.type === 'VariableDeclarator' && parent.init) return this.of(parent.init, module);
    if (parent?.type === 'AssignmentPattern') return [...this.#bound(parent, module), ...this.of(parent.right, module)];
    if (parent?.type === 'Property' && parent.parent)
      return this.member(this.#bound(parent.parent, module), keyName(parent) ?? '');
    if (!isFunction(parent)) return unknown;
    const calls = module.tree?.scopes.readsOf(parent)?.flatMap((read) => callOf(read) ?? []) ?? [];
    const index = parent.params.findIndex((one) => one === node);
    return calls.length > 0 ? calls.flatMap((call) => this.of(call.arguments[index], module)) : unknown;
  }

  #call(node: CallExpression | NewExpression, module: ConfigModule): Term[] | undefined {
    const { callee, arguments: given } = node;
    const loaded = moduleLoadedBy(node);
    if (loaded !== undefined) return this.#loaded(loaded, node, module);
    const name = lastName(callee) ?? '';
    const called = this.of(callee, module);
    const isOwn = called.some(({ is }) => is === 'value' || is === 'module');
    if (name === 'cwd') return [{ is: 'value', node, module, value: '.' }];
    if (/^(resolve|join|dirname|fileURLToPath|URL)$/.test(name) && !isOwn) {
      const parts = given.map((part) => textsOf(this.of(part, module)));
      if (parts.includes(undefined)) return undefined;
      // Of several values, those of the last part are kept, since a helper takes that one as its parameter.
      const start = parts.slice(0, -1).map((part) => part?.[0] ?? '');
      return parts.at(-1)?.map((last) => ({ is: 'value', node, module, value: pathOf(name, [...start, last]) }));
    }
    const receiver = callee.type === 'MemberExpression' && /^(filter|concat|flat)$/.test(name) ? [callee.object] : [];
    if (WRAPPER.test(name) && !isOwn)
      return [...receiver, ...(name === 'filter' ? [] : given)].flatMap((one) => this.of(one, module));
    return this.#withArguments(node, module) ?? called;
  }

  /** A helper of the same file is worked out for this call alone, where it only makes a path of its one argument. */
  #withArguments(
    { callee, arguments: [first] }: CallExpression | NewExpression,
    module: ConfigModule,
  ): Term[] | undefined {
    const [end] = callee.type === 'Identifier' && first ? (textsOf(this.of(first, module)) ?? []) : [];
    const tail = end === undefined ? undefined : posix.join('/', end);
    const fitting =
      tail && this.of(callee, module).filter(({ value }) => typeof value === 'string' && `/${value}`.endsWith(tail));
    return fitting?.length ? (fitting as Term[]) : undefined;
  }
}

function pathOf(helper: string, parts: string[]): string {
  const [first = '', second = ''] = parts;
  if (helper === 'dirname') return posix.dirname(first);
  if (helper === 'URL') return posix.join(posix.dirname(second), first);
  return parts.length === 1
    ? first
    : posix.join(
        ...parts.slice(
          Math.max(
            0,
            parts.findLastIndex((part) => part.startsWith(ROOT)),
          ),
        ),
      );
}
