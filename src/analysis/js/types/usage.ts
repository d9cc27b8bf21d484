// What the way in which a script uses a value says of its type.
import type { AnyNode, MemberExpression } from 'acorn';
import { memoizeWeakly } from '../../../core/collections.js';
import { callOf, isAssigned, keyName, lastName } from '../../../syntax/javascript.js';
import type { Variable } from '../scopes.js';
import { isTested, truthOf } from '../tested.js';
import { isArray, type Type } from './type.js';

/** What elements have, and no library's wrapper around them. jQuery has methods with the names of some properties. */
const ELEMENT_METHODS = /^((append|remove|replace)Child|insertAdjacent\w+|querySelector(All)?|getBoundingClientRect)$/;
const ELEMENT_PROPERTIES =
  /^(classList|dataset|parent(Node|Element)|(inner|outer)HTML|textContent|tagName|(scroll|offset|client)(Top|Left|Width|Height))$/;

const membersOf = (reads: readonly AnyNode[]): MemberExpression[] =>
  reads.flatMap((read) => (read.parent?.type === 'MemberExpression' && read.parent.object === read ? read.parent : []));

export const isUsedAsElement = (reads: readonly AnyNode[]): boolean =>
  membersOf(reads).some((one) => (callOf(one) ? ELEMENT_METHODS : ELEMENT_PROPERTIES).test(keyName(one) ?? ''));

export function isUsedAsKeyEvent(reads: readonly AnyNode[]): boolean {
  const names = membersOf(reads).map((member) => keyName(member) ?? '');
  return (
    names.includes('key') &&
    names.some((name) => /^(preventDefault|stopPropagation|(ctrl|meta|alt|shift)Key)$/.test(name)) &&
    !names.includes('nativeEvent')
  );
}

/** Whether the script asks what the value is, and so expects more types than it passes itself. */
export function isInspected({ parent }: AnyNode): boolean {
  if (parent?.type === 'MemberExpression') return isTested(parent) || keyName(parent) === 'nodeType';
  if (parent?.type === 'CallExpression') return /^is[A-Z]/.test(lastName(parent.callee) ?? '');
  return parent !== undefined && 'operator' in parent && /^(typeof|instanceof|in)$/.test(parent.operator);
}

/** A write to an index or to `length` may leave holes in an array, and what is added may be any item. */
export function afterWrites(type: Type | undefined, reads: readonly AnyNode[]): Type | undefined {
  if (!type || !isArray(type)) return type;
  const members = membersOf(reads);
  if (members.some(mayLeaveHoles)) return { ...type, item: undefined, mayHaveHoles: true };
  const adds = members.some((member) => /^(push|unshift|splice|fill)$/.test(keyName(member) ?? ''));
  return adds ? { ...type, item: undefined } : type;
}

function mayLeaveHoles(member: MemberExpression): boolean {
  const { parent } = member;
  if (parent?.type === 'UnaryExpression') return parent.operator === 'delete';
  if (parent?.type !== 'AssignmentExpression' || parent.left !== member) return false;
  return member.computed || (keyName(member) === 'length' && truthOf(parent.right) !== false);
}

/** Whether an object is never handed on, nor given a property under a computed name. */
export const isKeptPrivate = memoizeWeakly(({ references }: Variable): boolean =>
  references.every((use) => {
    const { parent } = use.identifier;
    if (parent?.type === 'MemberExpression') return keyName(parent) !== undefined || !isAssigned(parent);
    return use.isWrite() || (parent?.type === 'CallExpression' && lastName(parent.callee) === 'stringify');
  }),
);
