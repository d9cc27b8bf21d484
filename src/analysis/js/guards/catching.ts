import type { AnyNode, TryStatement } from 'acorn';
import { memoize, memoizeWeakly } from '../../../core/collections.js';
import { callOf, closest, holds, isFunction, lastName, walk } from '../../../syntax/javascript.js';
import { truthOf } from '../tested.js';
import type { GuardContext } from './context.js';
import { type Guard, OPEN } from './graph.js';

const fallbackEndsIn = memoizeWeakly(({ piece }: GuardContext) =>
  memoize((statement: TryStatement) => fallbackEnd(statement, piece.script.text)),
);

/** The `try` in a node's own function that it throws into, and that does not throw again. */
export function caughtAt(node: AnyNode, context: GuardContext): Guard {
  for (let child = node, { parent } = node; parent && !isFunction(parent); child = parent, { parent } = parent) {
    if (parent.type !== 'TryStatement' || parent.block !== child || !parent.handler || throwsAgain(parent.handler))
      continue;
    const kind = node.start < fallbackEndsIn(context)(parent) ? 'fallback' : 'try';
    return context.evidence(parent, { kind, catches: 'exception' });
  }
  return OPEN;
}

/** How a failure in a function goes on at a call of it. A rejection is an exception again only where it is awaited. */
export function stepOutOfCall(call: AnyNode, around: Guard, context: GuardContext): Guard {
  let promise = call;
  let caught = OPEN;
  for (
    let next;
    promise.parent && (next = callOf(promise.parent)) && /^(then|catch|finally)$/.test(lastName(next.callee) ?? '');
    promise = next
  ) {
    const handler = next.arguments[lastName(next.callee) === 'catch' ? 0 : 1];
    if (handler && !(isFunction(handler) && throwsAgain(handler.body)))
      caught = context.evidence(handler, { kind: 'try', catches: 'rejection' });
  }
  const { parent } = promise;
  const isReturned = parent?.type === 'ReturnStatement' || (isFunction(parent) && parent.body === promise);
  const rejection = parent?.type === 'AwaitExpression' ? 'exception' : isReturned ? 'rejection' : 'uncaught';
  return context.graph.any([caught, context.graph.add({ is: 'step', of: around, exception: 'exception', rejection })]);
}

/** The nodes in a block that belong to its own function. */
function ownNodesIn(block: AnyNode): AnyNode[] {
  const nodes: AnyNode[] = [];
  const owner = closest(block, isFunction);
  walk(block, (node) => void (closest(node, isFunction) === owner && nodes.push(node)));
  return nodes;
}

const throwsAgain = memoizeWeakly((handler: AnyNode): boolean =>
  ownNodesIn(handler).some(({ type }) => type === 'ThrowStatement'),
);

/** What a block returns or assigns, each with the text of its target. */
function resultsOf(block: AnyNode, text: string): { target: string; value: AnyNode }[] {
  return ownNodesIn(block).flatMap((node) => {
    if (node.type === 'ReturnStatement' && node.argument) return { target: 'return', value: node.argument };
    if (node.type !== 'AssignmentExpression' && node.type !== 'VariableDeclarator') return [];
    const [target, value] = node.type === 'VariableDeclarator' ? [node.id, node.init] : [node.left, node.right];
    return value ? { target: text.slice(target.start, target.end), value } : [];
  });
}

const isBoolean = (node: AnyNode): boolean =>
  (node.type === 'Literal' && typeof node.value === 'boolean') ||
  (node.type === 'UnaryExpression' && node.operator === '!') ||
  (node.type === 'BinaryExpression' && /^[=!]=|^in/.test(node.operator));

/** A value that stands for "it failed": a constant, or one that is made of the error. */
function isGivenUp(value: AnyNode, { handler }: TryStatement): boolean {
  const error = handler?.param?.type === 'Identifier' ? handler.param.name : undefined;
  return (
    truthOf(value) !== undefined ||
    !holds(value, ({ type }) => /^(Identifier|ThisExpression)$/.test(type)) ||
    holds(value, (node) => node.type === 'Identifier' && node.name === error)
  );
}

/** The offset up to which a `try` only works out a value that its `catch` gets in another way, or a flag for whether it failed. */
function fallbackEnd(statement: TryStatement, text: string): number {
  const others = statement.handler ? resultsOf(statement.handler.body, text) : [];
  const ends = resultsOf(statement.block, text).flatMap(({ target, value }) => {
    const other = others.find((one) => one.target === target)?.value;
    const isFlag = isBoolean(value) && (other ? isBoolean(other) : truthOf(value) === true);
    return isFlag || (other && !isGivenUp(other, statement)) ? value.end : [];
  });
  // `var works = true; try { … } catch (error) { works = false; }`
  const isProbe =
    statement.block.body.length === 1 && others.length === 1 && others.every(({ value }) => isBoolean(value));
  return isProbe && isConstruction(statement.block.body[0]) ? statement.block.end : Math.max(-1, ...ends);
}

const isConstruction = (statement: AnyNode | undefined): boolean =>
  statement?.type === 'ExpressionStatement' && statement.expression.type === 'NewExpression';
