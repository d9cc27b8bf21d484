import type { AnyNode } from 'acorn';
import { lastName } from '../../syntax/javascript.js';

export function exits(statement: AnyNode | null | undefined): boolean {
  if (statement?.type === 'BlockStatement') return statement.body.some(exits);
  if (statement?.type === 'IfStatement') return exits(statement.consequent) && exits(statement.alternate);
  return /^(Return|Throw|Break|Continue)Statement$/.test(statement?.type ?? '');
}

/** Whether a value is only asked whether it is there, or has a fallback beside it. */
export function isTested(node: AnyNode): boolean {
  const { parent } = node;
  switch (parent?.type) {
    case 'UnaryExpression':
    case 'LogicalExpression':
    case 'ExpressionStatement':
      return true;
    case 'IfStatement':
    case 'ConditionalExpression':
    case 'WhileStatement':
      return parent.test === node;
    case 'BinaryExpression': {
      const other = parent.left === node ? parent.right : parent.left;
      return (
        lastName(other) === 'undefined' ||
        other.type === 'UnaryExpression' ||
        (other.type === 'Literal' && (other.raw === 'null' || typeof other.value === 'boolean'))
      );
    }
    case 'CallExpression':
      return parent.callee === node
        ? parent.optional
        : /^(Boolean|is[A-Z]|canCall)/.test(lastName(parent.callee) ?? '');
    case 'MemberExpression':
      return parent.optional;
    case 'ChainExpression':
      return isTested(parent);
    case 'AssignmentExpression':
      return parent.right === node && /^(Binary|Unary)Expression$/.test(parent.parent?.type ?? '') && isTested(parent);
    case 'SequenceExpression':
      return parent.expressions.at(-1) !== node || isTested(parent);
    default:
      return false;
  }
}

/** The truth of a constant, which a minifier writes as `!0` or `void 0`. */
export function truthOf(node: AnyNode): boolean | undefined {
  if (node.type === 'Literal') return Boolean(node.value);
  if (node.type === 'Identifier') return node.name === 'undefined' ? false : undefined;
  if (node.type !== 'UnaryExpression') return undefined;
  if (node.operator === 'void') return false;
  return node.operator === '!' && node.argument.type === 'Literal' ? !node.argument.value : undefined;
}
