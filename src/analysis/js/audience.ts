import type { AnyNode, Program } from 'acorn';
import { LATEST_EDITION } from '../../policy/groups.js';
import { isFunction, lastName, parseScript, stringValue } from '../../syntax/javascript.js';
import { moduleLoadedBy } from './imports.js';

/**
 * What else a script is evidently written for. Projects keep such files among their pages' scripts.
 * `modules` is whatever loads ES modules, be it a browser or a bundler. A `wrapper` is code that something puts around it.
 */
export type Audience = 'node' | 'tests' | 'wrapper' | 'bundler' | 'modules';

export const isModuleSyntax = ({ type }: AnyNode): boolean => /^(Import|Export)\w*Declaration$/.test(type);

const NODE_ONLY =
  /^(node:.*|fs(\/promises|-extra)?|child_process|cluster|dgram|dns|net|os|readline|tls|worker_threads|express|webpack|gulp|grunt|puppeteer)$/;

/** Read from the statements outside any function or condition. */
export function audienceOf({ body }: Program): Audience | undefined {
  const expressions = body.flatMap((statement): (AnyNode | null | undefined)[] => {
    if (statement.type === 'VariableDeclaration') return statement.declarations.map(({ init }) => init);
    return [statement.type === 'ExpressionStatement' ? statement.expression : statement];
  });
  if (expressions.some((one) => NODE_ONLY.test(moduleLoadedBy(one) ?? ''))) return 'node';
  // A page's script may have a `test` of its own, for features.
  const ownFunctions = new Set(body.flatMap(functionsDeclaredBy));
  if (expressions.some((one) => declaresTests(one, ownFunctions))) return 'tests';
  if (body.some((one) => one.type === 'ReturnStatement' && one.argument)) return 'wrapper';
  if (expressions.some((one) => isCommonJs(one) || importsByName(one))) return 'bundler';
  return body.some(isModuleSyntax) ? 'modules' : undefined;
}

/** Data that is saved as `.js`: markup, or an object with its braces or without. */
export const isData = (text: string): boolean =>
  /^\s*<[!a-z]/.test(text) ||
  [`({${text}\n})`, `({ data: ${text}\n})`].some(
    (wrapped) => parseScript(wrapped, LATEST_EDITION).grammar !== 'broken',
  );

function functionsDeclaredBy(statement: AnyNode): (string | undefined)[] {
  if (statement.type === 'FunctionDeclaration') return [lastName(statement.id)];
  const declarations = statement.type === 'VariableDeclaration' ? statement.declarations : [];
  return declarations.filter(({ init }) => isFunction(init)).map(({ id }) => lastName(id));
}

function declaresTests(node: AnyNode | null | undefined, ownFunctions: ReadonlySet<string | undefined>): boolean {
  if (node?.type !== 'CallExpression') return false;
  const { callee, arguments: given } = node;
  const name = lastName(callee.type === 'MemberExpression' ? callee.object : callee) ?? '';
  if (ownFunctions.has(name)) return false;
  return /^(describe|it|test|suite|QUnit)$/.test(name) && stringValue(given[0]) !== undefined && given.some(isFunction);
}

/** A browser takes the address of a file, and a bundler also the name of a package or a path without its ending. */
function importsByName(node: AnyNode | null | undefined): boolean {
  const name = node && isModuleSyntax(node) ? moduleLoadedBy(node) : undefined;
  return name !== undefined && !/^\.*\/.*\.\w+($|\?)|^https?:/.test(name);
}

function isCommonJs(node: AnyNode | null | undefined): boolean {
  if (node?.type === 'MemberExpression') return isCommonJs(node.object);
  if (node?.type === 'CallExpression') return moduleLoadedBy(node) !== undefined;
  const target = node?.type === 'AssignmentExpression' ? node.left : undefined;
  if (target?.type !== 'MemberExpression') return false;
  return (
    lastName(target.object) === 'exports' || (lastName(target) === 'exports' && lastName(target.object) === 'module')
  );
}
