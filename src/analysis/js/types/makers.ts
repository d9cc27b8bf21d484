// Which class, constructor or literal a `this` belongs to.
import type { AnyNode } from 'acorn';
import { isFunction, keyName, ownerOfThis } from '../../../syntax/javascript.js';
import { onlyValue, type Scopes } from '../scopes.js';

/** The maker of the objects that have a function or a value as their member. */
function makerOf(member: AnyNode, scopes: Scopes): AnyNode | undefined {
  const { parent } = member;
  if (member.type === 'PropertyDefinition') return parent?.parent;
  if (parent?.type === 'MethodDefinition' || parent?.type === 'PropertyDefinition') return parent.parent?.parent;
  const literal = parent?.type === 'Property' ? parent.parent : undefined;
  const assignment = (literal ?? member).parent;
  const target = assignment?.type === 'AssignmentExpression' ? assignment.left : undefined;
  const owner = literal || target?.type !== 'MemberExpression' ? target : target.object;
  if (owner?.type === 'MemberExpression' && keyName(owner) === 'prototype')
    return onlyValue(scopes.variableOf(owner.object));
  if (literal) return literal;
  if (owner?.type === 'ThisExpression') return makerOfThis(owner, scopes);
  return isFunction(member) ? member : undefined;
}

function makerOfThis(node: AnyNode, scopes: Scopes): AnyNode | undefined {
  const owner = ownerOfThis(node);
  return owner && makerOf(owner, scopes);
}

/** Whether one of the values is set on this very kind of object. Otherwise it may come from a base that the script does not hold. */
export function isSetByOwnMaker(self: AnyNode, values: readonly AnyNode[], scopes: Scopes): boolean {
  const maker = makerOfThis(self, scopes);
  const base = maker && 'superClass' in maker ? maker.superClass : undefined;
  if (!maker || (base && !scopes.variableOf(base)?.defs.some(({ type }) => type === 'ClassName'))) return false;
  return values.some((value) => makerOf(value, scopes) === maker);
}
