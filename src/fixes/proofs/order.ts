import type { AnyNode, MemberExpression } from 'acorn';
import { memoizeWeakly } from '../../core/collections.js';
import { callOf, isFunction } from '../../syntax/javascript.js';
import { Scopes, type Variable } from '../../analysis/js/scopes.js';

// The order in which the parts of a statement run, as far as a rewrite must keep it.

const STATEMENT_LISTS = new Set(['Program', 'BlockStatement', 'SwitchCase', 'StaticBlock']);

export function isInList(node: AnyNode): boolean {
  const { parent } = node;
  return STATEMENT_LISTS.has(parent?.type ?? '') && !(parent?.type === 'SwitchCase' && parent.test === node);
}

/** The statement in front of which another can stand. Nothing in a parameter, a field or an arrow's expression. */
export function statementAround(node: AnyNode): AnyNode | undefined {
  let current: AnyNode | undefined = node;
  while (current && !isInList(current)) {
    if (isFunction(current.parent) || current.parent?.type === 'ClassBody') return undefined;
    current = current.parent;
  }
  return current;
}

/** There, `function` would start a declaration, `(` continue the line above, and a string become a directive. */
export function statementStartedBy(node: AnyNode): AnyNode | undefined {
  for (let ancestor = node.parent; ancestor?.start === node.start; ancestor = ancestor.parent) {
    if (ancestor.type === 'ExpressionStatement') return ancestor;
  }
  return undefined;
}

/** The parts that run before `child`, if `child` runs exactly once whenever its parent does. */
function partsBefore(child: AnyNode): readonly (AnyNode | null)[] | undefined {
  const { parent } = child;
  const upTo = (parts: readonly (AnyNode | null)[]): (AnyNode | null)[] => parts.slice(0, parts.indexOf(child));
  switch (parent?.type) {
    case 'ExpressionStatement':
    case 'ReturnStatement':
    case 'ThrowStatement':
    case 'AwaitExpression':
    case 'SpreadElement':
    case 'ChainExpression':
      return [];
    case 'UnaryExpression':
      return parent.operator === 'delete' ? undefined : [];
    case 'VariableDeclarator':
      return parent.init === child ? [] : undefined;
    case 'VariableDeclaration':
      return parent.declarations[0] === child ? [] : undefined;
    case 'IfStatement':
    case 'ConditionalExpression':
      return parent.test === child ? [] : undefined;
    case 'SwitchStatement':
      return parent.discriminant === child ? [] : undefined;
    case 'LogicalExpression':
      return parent.left === child ? [] : undefined;
    case 'BinaryExpression':
      return upTo([parent.left, parent.right]);
    case 'AssignmentExpression':
      if (parent.right !== child || parent.operator.length > 2) return undefined;
      if (parent.operator !== '=') return [parent.left];
      return parent.left.type === 'MemberExpression' ? operandsOf(parent.left) : [];
    case 'MemberExpression':
      return parent.object === child ? [] : undefined;
    case 'CallExpression':
    case 'NewExpression':
      return isInChain(parent) && parent.callee !== child ? undefined : upTo([parent.callee, ...parent.arguments]);
    case 'ArrayExpression':
      return upTo(parent.elements);
    case 'ObjectExpression':
      return upTo(parent.properties);
    case 'TemplateLiteral':
      return parent.parent?.type === 'TaggedTemplateExpression' ? undefined : upTo(parent.expressions);
    case 'Property':
      return parent.value === child && !parent.computed ? [] : undefined;
    default:
      return undefined;
  }
}

const operandsOf = ({ object, property, computed }: MemberExpression): AnyNode[] =>
  computed ? [object, property] : [object];

/** Whether a `?.` can skip the node. */
export function isInChain(node: AnyNode): boolean {
  const { parent } = node;
  const continues =
    (parent?.type === 'MemberExpression' && parent.object === node) ||
    (parent?.type === 'CallExpression' && parent.callee === node);
  return continues ? isInChain(parent) : parent?.type === 'ChainExpression';
}

/** Whether running it only reads. A property read is taken to change nothing. */
export function onlyReads(node: AnyNode | null): boolean {
  switch (node?.type) {
    case undefined:
    case 'Identifier':
    case 'Literal':
    case 'ThisExpression':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return true;
    case 'MemberExpression':
      return operandsOf(node).every(onlyReads);
    case 'ChainExpression':
      return onlyReads(node.expression);
    case 'UnaryExpression':
      return node.operator !== 'delete' && onlyReads(node.argument);
    case 'BinaryExpression':
    case 'LogicalExpression':
      return onlyReads(node.left) && onlyReads(node.right);
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate].every(onlyReads);
    case 'TemplateLiteral':
      return node.expressions.every(onlyReads);
    case 'ArrayExpression':
      return node.elements.every(onlyReads);
    case 'ObjectExpression':
      return node.properties.every(onlyReads);
    case 'Property':
      return onlyReads(node.key) && onlyReads(node.value);
    default:
      return false;
  }
}

/** Whether it gives the same whenever it runs. */
export function isConstant(node: AnyNode | null, scopes: Scopes): boolean {
  if (node?.type === 'Property') return !node.computed && isConstant(node.value, scopes);
  if (node?.type !== 'Identifier')
    return !node || isFunction(node) || node.type === 'Literal' || node.type === 'ThisExpression';
  const variable = scopes.variableOf(node);
  return variable
    ? isNeverReassigned(variable)
    : /^(undefined|window|document|console|Math|JSON|Object|Array|String|Number)$/.test(node.name);
}

const isNeverReassigned = memoizeWeakly(
  ({ references, defs }: Variable): boolean =>
    defs.length <= 1 && references.every((use) => !use.isWrite() || use.identifier === defs[0]?.name),
);

const MAX_PARTS = 50;

/** Whether `part`, which runs first in `node`, can run in a statement of its own in front of the one that it is in. */
export function canRunEarlier(node: AnyNode, part: AnyNode, scopes: Scopes): boolean {
  const isHarmless = onlyReads(part) && !scopes.hasGetters();
  const isUnaffected = (earlier: AnyNode | null): boolean =>
    isHarmless ? onlyReads(earlier) : isConstant(earlier, scopes) || isBuiltInMethod(earlier, scopes);
  for (let current = node; !isInList(current); current = current.parent as AnyNode) {
    const before = partsBefore(current);
    if (!before || before.length > MAX_PARTS || !before.every(isUnaffected)) return false;
  }
  return true;
}

function isBuiltInMethod(node: AnyNode | null, scopes: Scopes): boolean {
  return (
    node?.type === 'MemberExpression' &&
    callOf(node) !== undefined &&
    !node.computed &&
    scopes.isGlobal(node.object) &&
    isConstant(node.object, scopes)
  );
}

/** Whether nothing but its truth is used, or nothing but a true value. */
export function isFalsyDiscarded(node: AnyNode): boolean {
  const { parent } = node;
  switch (parent?.type) {
    case 'IfStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
    case 'ForStatement':
    case 'ConditionalExpression':
      return parent.test === node;
    case 'UnaryExpression':
      return parent.operator === '!';
    case 'LogicalExpression':
      return (
        parent.operator !== '??' && ((parent.operator === '||' && parent.left === node) || isFalsyDiscarded(parent))
      );
    default:
      return false;
  }
}
