import { posix } from 'node:path';
import type { AnyNode } from 'acorn';
import { keyName, lastName, stringValue } from '../../syntax/javascript.js';
import type { Foreign } from './guards/conditions.js';
import type { Scopes } from './scopes.js';

/** The module that a `require('x')`, `import('x')` or import declaration loads. */
export function moduleLoadedBy(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'CallExpression')
    return lastName(node.callee) === 'require' ? stringValue(node.arguments[0]) : undefined;
  return node && 'source' in node ? stringValue(node.source) : undefined;
}

/** What another script calls a name that this one imports, or uses without defining it. */
export function foreignFlag(node: AnyNode, scopes: Scopes): Foreign | undefined {
  const name = lastName(node);
  if (name === undefined) return undefined;
  if (node.type === 'MemberExpression')
    return { name, from: moduleLoadedBy(node.object) ?? foreignFlag(node.object, scopes)?.from };
  const variable = scopes.variableOf(node);
  if (!variable) return { name };
  const [{ node: definition, name: local } = { node, name: node }] = variable.defs;
  if (definition.type === 'VariableDeclarator') {
    const { init } = definition;
    const from = moduleLoadedBy(init?.type === 'MemberExpression' ? init.object : init);
    const key = local.parent?.type === 'Property' ? keyName(local.parent) : (lastName(init) ?? 'exports');
    return from && key ? { name: key, from } : undefined;
  }
  const from = moduleLoadedBy(definition.parent);
  if (from === undefined || !definition.type.startsWith('Import')) return undefined;
  return { name: definition.type === 'ImportSpecifier' ? (lastName(definition.imported) ?? name) : 'default', from };
}

/** The files that a module's name may mean. An alias such as `@/env` is matched by its end. */
export function filesOfModule(name: string, importer: string, paths: readonly string[]): string[] {
  const stemOf = (path: string): string =>
    path.replace(/\.(m?[jt]s|[jt]sx|es6|vue|svelte)$/, '').replace(/\/index$/, '');
  const isRelative = name.startsWith('.');
  const stem = stemOf(isRelative ? posix.join(posix.dirname(importer), name) : name.replace(/^([@~#]|\$lib)\//, ''));
  return paths.filter(
    (path) => path.includes(stem) && (isRelative ? stemOf(path) === stem : `/${stemOf(path)}`.endsWith(`/${stem}`)),
  );
}

/** The word that any import of a file holds. */
export const stemOfModule = (path: string): string => /([^/]+?)(\/index)?(\.min)?\.\w+$/.exec(path)?.[1] ?? path;
