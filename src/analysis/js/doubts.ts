// Signs that what looks like the use of a missing API is something else, or is never reached. Each leaves a warning.
import type { AnyNode, BlockStatement, ConditionalExpression, LogicalExpression } from 'acorn';
import type { Lack, Support } from '../../compat/table.js';
import { memoizeWeakly } from '../../core/collections.js';
import { callOf, closest, holds, isFunction, keyName, lastName, vendorOf } from '../../syntax/javascript.js';
import { isUnconditional } from './capabilities.js';
import { TREE_PROPERTY } from './polyfills/keys.js';
import { OWN } from './types/built-ins.js';
import { Kinds } from './types/inference.js';
import type { ScriptFacts } from './script-facts.js';
import { isTested } from './tested.js';

/** Cordova brings the two of the file system. */
export const isDoubtfulGlobal = (node: AnyNode, name: string, facts: ScriptFacts): boolean =>
  isNamespaceOfLibrary(node, name, facts.support) ||
  (name === 'Symbol' && (isInSpreadHelper(node) || followsArrayTest(node, facts))) ||
  /^(requestFileSystem|resolveLocalFileSystemURL)$/.test(name) ||
  (name === 'globalThis' && followsWindow(node));

export const isDoubtfulMember = (node: AnyNode, name: string, facts: ScriptFacts): boolean =>
  isGivenToInstances(name, facts) || (name === 'from' && isInCopyHelper(node));

/** One branch of a choice whose others use `mozCancelFullScreen` and the like, so the condition tells browsers apart. */
export function isBesideVendorBranch(node: AnyNode): boolean {
  const isVendors = (one: AnyNode): boolean => vendorOf(one) !== undefined;
  for (let child = node, { parent } = node; parent && !isFunction(parent); child = parent, { parent } = parent) {
    if ((parent.type !== 'IfStatement' && parent.type !== 'ConditionalExpression') || child === parent.test) continue;
    // Where the condition names a vendor's API, it is a feature test, and has been followed.
    if (holds(parent.test, isVendors)) return false;
    const other = child === parent.consequent ? parent.alternate : parent.consequent;
    return other ? holds(other, isVendors) : false;
  }
  return false;
}

/** Its block reads an event's touches, so it runs only where there are touch events. */
export function handlesTouches(node: AnyNode, lacks: readonly Lack[], { support }: ScriptFacts): boolean {
  if (!lacks.every(({ target }) => support.lacksOn(target, 'events', 'touchstart'))) return false;
  const block = closest(node, (one): one is BlockStatement => one.type === 'BlockStatement');
  const isTouches = (one: AnyNode): boolean =>
    one.type === 'MemberExpression' &&
    /^(t|changedT|targetT)ouches$/.test(keyName(one) ?? '') &&
    !isTested(one) &&
    isUnconditional(one, block);
  return block !== undefined && holds(block, isTouches);
}

/** `new Request.JSON()`: the platform's own has no such class, so a library has taken the name. */
function isNamespaceOfLibrary(node: AnyNode, name: string, support: Support): boolean {
  const member = node.parent?.type === 'MemberExpression' && node.parent.object === node ? node.parent : undefined;
  const key = member && callOf(member)?.type === 'NewExpression' ? keyName(member) : undefined;
  return key !== undefined && !/^(Intl|WebAssembly|Temporal)$/.test(name) && !support.feature(`.${key}`, `${name}$`);
}

/** The search for the global object ends at `window` or `self`, where it asks for those first. */
function followsWindow(node: AnyNode): boolean {
  const choice = closest(
    node,
    (one): one is LogicalExpression => one.type === 'LogicalExpression' && one.left.end <= node.start,
  );
  return (
    choice?.operator === '||' &&
    holds(choice.left, (one) => one.type === 'Identifier' && /^(window|self)$/.test(one.name))
  );
}

/** Babel's `Symbol.iterator in Object(list)`, which an array never reaches. Any other value would throw either way. */
function isInSpreadHelper({ parent }: AnyNode): boolean {
  const test = parent?.type === 'MemberExpression' && keyName(parent) === 'iterator' ? parent.parent : undefined;
  return (
    test?.type === 'BinaryExpression' &&
    test.operator === 'in' &&
    test.right.type === 'CallExpression' &&
    lastName(test.right.callee) === 'Object'
  );
}

/** Babel 6 spreads an array with a loop, and only other values with `Array.from`. */
function isInCopyHelper(node: AnyNode): boolean {
  const helper = closest(node, isFunction);
  const first = helper?.params.length === 1 && helper.body.type === 'BlockStatement' ? helper.body.body[0] : undefined;
  return (
    first?.type === 'IfStatement' &&
    first.test.type === 'CallExpression' &&
    lastName(first.test.callee) === 'isArray' &&
    node.start >= first.consequent.end &&
    holds(first.consequent, ({ type }) => type === 'ForStatement')
  );
}

/** `isArray ? list : list[Symbol.iterator]()`, as Babel writes a loop in its loose mode. */
function followsArrayTest(node: AnyNode, facts: ScriptFacts): boolean {
  const choice = closest(node, (one): one is ConditionalExpression => one.type === 'ConditionalExpression');
  if (!choice || node.start < choice.alternate.start) return false;
  // A minifier gives the loops of a function the same variables.
  const values = facts
    .scopes()
    .variableOf(choice.test)
    ?.references.map(({ writeExpr }) => writeExpr) ?? [choice.test];
  return values.some((value) => value?.type === 'CallExpression' && lastName(value.callee) === 'isArray');
}

/** Whether a list would be of no known kind in a script that had a tree of its own. */
export function isKnownByNameAlone(list: AnyNode, facts: ScriptFacts): boolean {
  return facts.readsOfProperty(TREE_PROPERTY).length > 0 && kindsWithOwnTree(facts).of(list) === undefined;
}

const kindsWithOwnTree = memoizeWeakly(
  (facts: ScriptFacts) =>
    new Kinds(facts.scopes(), {
      propertyValues: (name) => (name === TREE_PROPERTY ? [facts.program] : facts.propertyValues(name)),
      readsOfProperty: (name) => facts.readsOfProperty(name),
      returnedIn: (owner) => facts.returnedIn(owner),
    }),
);

/** `context.getTransform = function …`, on an object that may be the one in use. */
function isGivenToInstances(name: string, facts: ScriptFacts): boolean {
  return facts.propertyValues(name).some(({ type, parent }) => {
    const target = type === 'FunctionExpression' && parent?.type === 'AssignmentExpression' ? parent.left : undefined;
    if (target?.type !== 'MemberExpression' || target.object.type !== 'Identifier') return false;
    const kind = facts.kinds().of(target.object);
    return kind === undefined || (kind !== OWN && kind !== 'Window' && !kind.endsWith('$'));
  });
}
