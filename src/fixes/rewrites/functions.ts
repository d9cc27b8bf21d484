import type { AnyNode, ArrowFunctionExpression, Class, FunctionExpression } from 'acorn';
import { statementStartedBy } from '../proofs/order.js';
import { variableNamesIn } from '../../analysis/js/survey.js';
import { type AnyFunction, callOf, closest, holds, isFunction, keyName } from '../../syntax/javascript.js';
import { Draft, ensure } from '../draft.js';
import { boundIn } from './declarations.js';
import { namesForPattern, Unpacker } from './patterns.js';

/** An arrow and its parameters in one fix, since an arrow has no `arguments` and may have no block. */
export function rewriteSignature(draft: Draft, node: AnyFunction): void {
  const prologue = simplifyParameters(draft, node);
  if (node.type === 'ArrowFunctionExpression') writeAsFunction(draft, node, prologue);
  else draft.addAtStart(node.body, prologue);
}

export function rewriteArrowAlone(draft: Draft, node: AnyFunction): void {
  ensure(node.type === 'ArrowFunctionExpression');
  writeAsFunction(draft, node, []);
}

/** Leaves plain names in the list, and gives the statements that do the rest. */
function simplifyParameters(draft: Draft, node: AnyFunction): string[] {
  const { params } = node;
  if (params.every(({ type }) => type === 'Identifier')) return [];
  ensureCanMoveIntoBody(draft, node);
  const unpacker = new Unpacker(draft, 'var');
  // From the first default on, parameters do not count towards a function's `length`. Callers go by that.
  const isUncounted = ({ type }: AnyNode): boolean =>
    type === 'RestElement' || (type === 'AssignmentPattern' && !isOnlyCalled(draft, node));
  const kept = params.findIndex(isUncounted);
  if (kept !== -1) dropParameters(draft, node, kept);
  return params.flatMap((parameter, index) => {
    if (parameter.type === 'RestElement') {
      return unpacker.bind(
        parameter.argument,
        `${draft.builtIn('Array')}.prototype.slice.call(arguments${index > 0 ? `, ${index}` : ''})`,
      );
    }
    if (kept !== -1 && index >= kept) return unpacker.bind(parameter, `arguments[${index}]`, ['options', 'settings']);
    if (parameter.type === 'Identifier') return [];
    const target = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
    const isCallback = node.parent?.type === 'CallExpression' || target.type === 'ArrayPattern';
    const name =
      target.type === 'Identifier'
        ? target.name
        : draft.newName(parameter, isCallback ? namesForPattern(target) : ['options', 'settings']);
    draft.replace(parameter, name);
    return [
      ...(parameter.type === 'AssignmentPattern' ? [unpacker.fallback(name, parameter.right)] : []),
      ...(target.type === 'Identifier' ? [] : unpacker.unpack(target, name, parameter)),
    ];
  });
}

function dropParameters(draft: Draft, { params, parent }: AnyFunction, kept: number): void {
  ensure(!(parent && 'kind' in parent && parent.kind === 'set'));
  const [previous, first, last] = [params[kept - 1], params[kept], params.at(-1)];
  ensure(first && last && (!previous || draft.text[draft.layout.next(previous.end)] === ','));
  const next = draft.layout.next(last.end);
  draft.replace({ start: previous?.end ?? first.start, end: draft.text[next] === ',' ? next + 1 : last.end }, '');
}

/** Whether nothing gets hold of the function itself. */
function isOnlyCalled({ scopes }: Draft, node: AnyFunction): boolean {
  if (node.type === 'FunctionExpression' && node.id) return false;
  const isExported = /^Export/.test(
    closest(node, (one): one is AnyNode => !/^VariableDeclarat/.test(one.type))?.type ?? '',
  );
  const isPrivate = closest(node, isFunction) ?? scopes.all[1]?.type === 'module';
  return Boolean(callOf(node) ?? (isPrivate && !isExported && scopes.readsOf(node)?.every(callOf)));
}

function ensureCanMoveIntoBody({ survey, scopes }: Draft, node: AnyFunction): void {
  // A generator's body waits for `next()`. In sloppy code, plain parameters are tied to `arguments`.
  ensure(!node.generator && !survey.isDynamic && !survey.usesArguments.has(node));
  const bound = node.params.flatMap(boundIn);
  const locals = scopes.ofFunction(node)?.variables ?? [];
  ensure(locals.every(({ name, defs }) => name !== 'arguments' || defs.length === 0));
  for (const { name, defs } of locals) {
    const own = bound.find((one) => one.name === name);
    // In the list, a name means a parameter that has its value, or something outside the function.
    const isMisread = (use: AnyNode): boolean =>
      use !== own &&
      use.type === 'Identifier' &&
      use.name === name &&
      scopes.referenceAt(use) !== undefined &&
      (!own || use.start < (own.parent?.type === 'AssignmentPattern' ? own.parent : own).end);
    ensure(!own || defs.length === 1);
    ensure(!node.params.some((parameter) => variableNamesIn(parameter).has(name) && holds(parameter, isMisread)));
  }
}

function writeAsFunction(draft: Draft, node: ArrowFunctionExpression, prologue: readonly string[]): void {
  const { text, survey, layout } = draft;
  ensure(!survey.isDynamic && !survey.usesArguments.has(node) && !survey.usesSuper.has(node));
  ensure(node.parent?.type !== 'ExportDefaultDeclaration' && !statementStartedBy(node));
  // An arrow ends its statement at a line break, but `function () {}` would be continued by these.
  ensure(
    !/[([+\-/`]/.test(text.charAt(layout.next(node.end))) &&
      !(node.parent?.type === 'PropertyDefinition' && text[layout.next(node.end)] === '*'),
  );
  const isBound = survey.usesThis.has(node);
  ensure(!isBound || hasThisYet(node));

  const listStart = node.async ? layout.next(node.start + 'async'.length) : node.start;
  const isBare = text[listStart] !== '(';
  let listEnd = node.params.at(-1)?.end ?? listStart + 1;
  while (/[,)]/.test(text.charAt(layout.next(listEnd)))) listEnd = layout.next(listEnd) + 1;
  const arrowEnd = layout.next(listEnd) + '=>'.length;
  const bodyStart = layout.next(arrowEnd);
  const gap = text.slice(arrowEnd, bodyStart) || ' ';
  const separator = /^\s+$/.test(gap) ? gap : layout.gapBefore({ start: bodyStart, end: bodyStart });

  draft.insert(listStart, `function ${isBare ? '(' : ''}`);
  const opening = node.expression ? ` {${gap}${[...prologue, 'return '].join(separator)}` : gap;
  draft.replace({ start: listEnd, end: bodyStart }, `${isBare ? ')' : ''}${opening}`);
  if (node.body.type === 'BlockStatement') draft.addAtStart(node.body, prologue);
  draft.insert(node.end, `${node.expression ? '; }' : ''}${isBound ? '.bind(this)' : ''}`);
}

/** A derived class's constructor has no `this` before it calls `super`. */
function hasThisYet(arrow: AnyNode): boolean {
  const owner = closest(
    arrow,
    (node): node is FunctionExpression => node.type === 'FunctionExpression' || node.type === 'FunctionDeclaration',
  );
  const method = owner?.parent;
  if (!owner || method?.type !== 'MethodDefinition' || method.kind !== 'constructor') return true;
  return !(method.parent?.parent as Class).superClass || (superStatementOf(owner)?.end ?? Infinity) <= arrow.start;
}

export function superStatementOf({ body }: FunctionExpression): AnyNode | undefined {
  return body.body.find(
    (statement) =>
      statement.type === 'ExpressionStatement' &&
      statement.expression.type === 'CallExpression' &&
      statement.expression.callee.type === 'Super',
  );
}

export function expandMethod(draft: Draft, node: Extract<AnyNode, { type: 'Property' }>): void {
  const { value, key, computed } = node;
  ensure(isFunction(value) && keyName(node) !== '__proto__' && !value.generator && !draft.survey.usesSuper.has(value));
  if (value.async) draft.replace({ start: node.start, end: draft.layout.next(node.start + 'async'.length) }, '');
  draft.insert(
    computed ? value.start : key.end,
    `: ${value.async ? 'async ' : ''}function${draft.text[key.end] === ' ' && !computed ? '' : ' '}`,
  );
}
