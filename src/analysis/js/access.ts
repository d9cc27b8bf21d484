import type { AnyNode } from 'acorn';
import { memoize } from '../../core/collections.js';
import { isFunction, keyName, lastName, ownerOfThis } from '../../syntax/javascript.js';
import { immediateCall, moduleLoadedBy } from './calls.js';
import { onlyValue, type Variable } from './scopes.js';
import type { ScriptFacts } from './script-facts.js';

/** A global, or the export of a module, with the properties below it: `App.can.share`. A default export has no name. */
export interface Foreign {
  name: string;
  /** The module, as it is written. */
  from?: string;
}

export const GLOBAL = 'the global object';
export const EXPORTS = 'the exports of this module';

/** A chain of properties from a variable, a value, the global object, this module's exports or another module. */
export interface Access {
  root: Variable | AnyNode | string;
  keys: string[];
}

export const exportName = (keys: readonly string[]): string => keys.slice(keys[0] === 'default' ? 1 : 0).join('.');

export function foreignOf({ root, keys }: Access): Foreign | undefined {
  if (typeof root !== 'string' || root === EXPORTS) return undefined;
  return root === GLOBAL ? { name: keys.join('.') } : { name: exportName(keys), from: root };
}

const below = ({ root, keys }: Access, ...more: string[]): Access => ({ root, keys: [...keys, ...more] });

/** The variable or property that a value is put into. */
export function targetOf(value: AnyNode): AnyNode | undefined {
  const { parent } = value;
  if (value.type === 'FunctionDeclaration' || value.type === 'ClassDeclaration') return value.id ?? undefined;
  if (parent?.type === 'VariableDeclarator') return parent.init === value ? parent.id : undefined;
  return parent?.type === 'AssignmentExpression' && parent.right === value ? parent.left : undefined;
}

/** Tells what an expression names, whichever of a script's aliases it goes through. */
export class Accesses {
  readonly #ofVariables = new Map<Variable, Access>();

  constructor(private readonly facts: ScriptFacts) {}

  of(node: AnyNode): Access {
    const keys: string[] = [];
    let root: AnyNode = node.type === 'ChainExpression' ? node.expression : node;
    for (let key; root.type === 'MemberExpression' && (key = keyName(root)) !== undefined; root = root.object)
      keys.unshift(key);
    const access = below(this.#ofRoot(root), ...keys);
    const [first, second] = access.root === GLOBAL ? access.keys : [];
    if (first === 'exports' || (first === 'module' && second === 'exports'))
      return { root: EXPORTS, keys: access.keys.slice(first === 'module' ? 2 : 1) };
    return /^(window|self|globalThis)$/.test(first ?? '') ? { root: GLOBAL, keys: access.keys.slice(1) } : access;
  }

  #ofRoot(node: AnyNode): Access {
    const from = moduleLoadedBy(node.type === 'AwaitExpression' ? node.argument : node);
    if (from !== undefined) return { root: from, keys: [] };
    if (node.type === 'ThisExpression') return this.#ofThis(ownerOfThis(node));
    const variable = this.facts.scopes().variableOf(node);
    if (!variable && node.type !== 'Identifier') return { root: node, keys: [] };
    if (!variable || this.facts.isShared(variable)) {
      const isImported = variable && moduleLoadedBy(variable.references[0]?.writeExpr) !== undefined;
      if (!isImported) return { root: GLOBAL, keys: [variable?.name ?? lastName(node) ?? ''] };
    }
    return this.#ofVariable(variable);
  }

  #ofVariable(variable: Variable): Access {
    if (!this.#ofVariables.has(variable)) {
      this.#ofVariables.set(variable, { root: variable, keys: [] });
      const alias = this.#aliasedBy(variable);
      if (alias) this.#ofVariables.set(variable, alias);
    }
    return this.#ofVariables.get(variable) as Access;
  }

  /** What a variable is only another name for. */
  #aliasedBy(variable: Variable): Access | undefined {
    const [definition] = variable.defs;
    if (!definition) return undefined;
    const { node, name } = definition;
    if (node.type.startsWith('Import')) {
      const key = node.type === 'ImportSpecifier' ? (lastName(node.imported) ?? '') : 'default';
      return { root: moduleLoadedBy(node.parent) ?? '', keys: node.type === 'ImportNamespaceSpecifier' ? [] : [key] };
    }
    if (this.facts.types().nameOf(name) === 'Window') return { root: GLOBAL, keys: [] };
    const writes = variable.references.filter((use) => use.isWrite()).length;
    const key = name.parent?.type === 'Property' && writes === 1 ? keyName(name.parent) : undefined;
    const pattern = name.parent?.parent;
    if (key !== undefined && node.type === 'VariableDeclarator' && node.id === pattern && node.init)
      return below(this.of(node.init), key);
    const isParameter = isFunction(node) && name.parent === node && definition.type === 'Parameter' && writes === 0;
    let value = isParameter ? immediateCall(node)?.parameters[node.params.indexOf(name)] : onlyValue(variable);
    // `App = App || {}` is how a namespace is opened.
    while (value?.type === 'AssignmentExpression' || (value?.type === 'LogicalExpression' && isFallback(value.right)))
      value = value.left;
    const isAccess = value && /^(Identifier|(Member|This|Chain)Expression)$/.test(value.type);
    const isModule = moduleLoadedBy(value?.type === 'AwaitExpression' ? value.argument : value) !== undefined;
    return value && (isAccess || isModule) ? this.of(value) : undefined;
  }

  /** All the methods of one class, literal or prototype share their `this`. */
  readonly #ofThis = memoize((owner: AnyNode | undefined): Access => {
    if (!owner) return { root: GLOBAL, keys: [] };
    let holder = owner;
    while (/^(Property|ObjectExpression|MethodDefinition|ClassBody|Class\w+)$/.test(holder.parent?.type ?? ''))
      holder = holder.parent as AnyNode;
    const target = holder.type.startsWith('Class') ? undefined : targetOf(holder);
    const isPlain = target && (target.type === 'Identifier' || target.type === 'MemberExpression');
    if (!isPlain) return { root: holder, keys: holder.type === 'ObjectExpression' ? [] : ['prototype'] };
    if (holder !== owner) return this.of(target);
    return target.type === 'MemberExpression' ? this.of(target.object) : below(this.of(target), 'prototype');
  });
}

const isFallback = (node: AnyNode): boolean =>
  node.type === 'ObjectExpression' || (node.type === 'AssignmentExpression' && isFallback(node.right));
