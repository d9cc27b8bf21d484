import type { AnyNode, MemberExpression, Program } from 'acorn';
import { memoizeWeakly } from '../../core/collections.js';
import { closest, holds, isAssigned, isFunction, keyName, lastName, walk } from '../../syntax/javascript.js';

/** What a rewrite of one place must know of the whole script. */
export interface Survey {
  /** Functions that read it themselves or through arrows, and those arrows. */
  usesThis: Set<AnyNode>;
  usesArguments: Set<AnyNode>;
  /** `super` or `new.target`. */
  usesSuper: Set<AnyNode>;
  /** `eval` and `with` can reach any variable by name. */
  isDynamic: boolean;
  windowProperties: Set<string>;
  /** The names in front of `.length`. */
  measured: Set<string>;
  /** The names of the variables and properties that it assigns to. */
  assigned: Set<string>;
  /** Whether it can tell a class's methods, which are not enumerable, from those assigned to a prototype. */
  listsInherited: boolean;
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
    windowProperties: new Set(),
    measured: new Set(),
    assigned: new Set(),
    listsInherited: false,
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
      if (isAssigned(node)) survey.assigned.add(node.name);
      return;
    case 'Literal':
      survey.namesProto ||= node.value === '__proto__';
      survey.hasBigInt ||= node.bigint !== undefined;
      return;
    case 'VariableDeclarator':
      if (node.id.type === 'ObjectPattern' && node.init && isWindow(node.init))
        for (const property of node.id.properties)
          if (property.type === 'Property') survey.windowProperties.add(keyName(property) ?? '');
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
    case 'ForInStatement':
      survey.listsInherited ||=
        node.right.type !== 'ObjectExpression' &&
        !holds(node.body, (inner) => /^hasOwn(Property)?$/.test(lastName(inner) ?? ''));
      return;
    case 'MemberExpression':
      return noteMember(node, survey);
    default:
  }
}

function noteMember(node: MemberExpression, survey: Survey): void {
  const { object, parent } = node;
  const name = keyName(node);
  if (isWindow(object)) survey.windowProperties.add(name ?? '');
  if (name === 'length') survey.measured.add(lastName(object) ?? '');
  if (name === 'prototype' && parent?.type === 'CallExpression')
    survey.listsInherited ||= /^(keys|values|entries|assign|extend)$/.test(lastName(parent.callee) ?? '');
  if (!isAssigned(node)) return;
  if (name) survey.assigned.add(name);
  else survey.extendsThis ||= object.type === 'ThisExpression';
}

function isWindow(node: AnyNode): boolean {
  if (node.type === 'Identifier') return /^(window|self|globalThis)$/.test(node.name);
  const ownsThis = (one: AnyNode): one is AnyNode => /^(Function(Expression|Declaration)|ClassBody)$/.test(one.type);
  return node.type === 'ThisExpression' && !closest(node, ownsThis);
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
