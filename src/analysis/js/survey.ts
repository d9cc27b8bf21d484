import type { AnyNode, Program } from 'acorn';
import { memoizeWeakly } from '../../core/collections.js';
import { closest, isAssigned, isFunction, keyName, lastName, walk } from '../../syntax/javascript.js';

/** What a rewrite of one place must know of the whole script. */
export interface Survey {
  /** Functions that read it themselves or through arrows, and those arrows. */
  usesThis: Set<AnyNode>;
  usesArguments: Set<AnyNode>;
  /** `super` or `new.target`. */
  usesSuper: Set<AnyNode>;
  /** `eval` and `with` can reach any variable by name. */
  isDynamic: boolean;
  /** Whether it writes properties that it does not name onto `this`. */
  extendsThis: boolean;
  namesProto: boolean;
  hasBigInt: boolean;
}

export const surveyOf = memoizeWeakly((program: Program): Survey => {
  const survey: Survey = {
    usesThis: new Set(),
    usesArguments: new Set(),
    usesSuper: new Set(),
    isDynamic: false,
    extendsThis: false,
    namesProto: false,
    hasBigInt: false,
  };
  walk(program, (node) => note(node, survey));
  return survey;
});

function note(node: AnyNode, survey: Survey): void {
  switch (node.type) {
    case 'Identifier':
      if (node.name === 'arguments') markOwners(node, survey.usesArguments);
      survey.isDynamic ||= node.name === 'eval';
      survey.hasBigInt ||= node.name === 'BigInt';
      return;
    case 'Literal':
      survey.namesProto ||= node.value === '__proto__';
      survey.hasBigInt ||= node.bigint !== undefined;
      return;
    case 'WithStatement':
      survey.isDynamic = true;
      return;
    case 'ThisExpression':
      survey.extendsThis ||=
        node.parent?.type === 'CallExpression' && /^(assign|extend|merge)$/.test(lastName(node.parent.callee) ?? '');
      return markOwners(node, survey.usesThis);
    case 'Super':
    case 'MetaProperty':
      return markOwners(node, survey.usesSuper);
    case 'MemberExpression':
      survey.extendsThis ||= node.object.type === 'ThisExpression' && isAssigned(node) && !keyName(node);
      return;
    default:
  }
}

/** Marks the arrows around a node, and the function that they take their context from. */
function markOwners(node: AnyNode, marked: Set<AnyNode>): void {
  for (let owner = closest(node, isFunction); owner; owner = closest(owner, isFunction)) {
    marked.add(owner);
    if (owner.type !== 'ArrowFunctionExpression') return;
  }
}

/** The names of the variables that are declared or used in a node. */
export const variableNamesIn = memoizeWeakly((root: AnyNode): ReadonlySet<string> => {
  const names = new Set<string>();
  walk(root, (node) => {
    if (node.type === 'Identifier' && !isPropertyName(node)) names.add(node.name);
  });
  return names;
});

function isPropertyName(node: AnyNode): boolean {
  const { parent } = node;
  if (parent?.type === 'MemberExpression') return parent.property === node && !parent.computed;
  return (
    (parent?.type === 'Property' || parent?.type === 'MethodDefinition' || parent?.type === 'PropertyDefinition') &&
    parent.key === node &&
    parent.value !== node &&
    !parent.computed
  );
}
