import type { AnyNode, Identifier, MemberExpression } from 'acorn';
import { isHint } from '../../compat/hints.js';
import type { Lack } from '../../compat/table.js';
import { memoizeWeakly, once } from '../../core/collections.js';
import { callOf, closest, isAssigned, isFunction, keyName, lastName, stringValue } from '../../syntax/javascript.js';
import type { Api } from './guards/conditions.js';
import {
  handlesTouches,
  isBesideVendorBranch,
  isDoubtfulGlobal,
  isDoubtfulMember,
  isKnownByNameAlone,
} from './doubts.js';
import type { Guards } from './guards/guards.js';
import { isLacked, TREE_PROPERTY } from './polyfills/keys.js';
import { ELEMENT, isElement, type Kind, lineageOf, OWN, SHARED_METHODS, TELLING_METHODS } from './types/built-ins.js';
import { likelyReceiver } from './likely-kinds.js';
import { isPlainName } from './guards/presence.js';
import type { Variable } from './scopes.js';
import type { ScriptFacts } from './script-facts.js';
import { isTested } from './tested.js';

export interface Use extends Api {
  node: AnyNode;
  lacks: readonly Lack[];
  /** The kinds on which a polyfill would serve it. */
  servedBy: Kind[];
  /** Whether it is beyond doubt that this is the built-in. */
  isEvident: boolean;
  /** The property whose name alone tells the receiver's kind. */
  knownBy?: string;
}

/** Uses of globals, statics and instance members that a target lacks, and that no feature test covers. */
export function unguardedUses(facts: ScriptFacts, guards: () => Guards): (Use & { throws: boolean })[] {
  const readsKeyCode = once(() => new Set(facts.keyCodeReads.map((node) => closest(node, isFunction))));
  const uses = [
    ...facts.identifiers.map((node) => globalUse(node, facts)),
    ...facts.members.map((node) => memberUse(node, facts)),
    ...facts.keys.map((node) => destructuredUse(node, facts, guards)),
  ];
  return uses.flatMap((use) => {
    if (!use) return [];
    const { node, owner } = use;
    const throws = node.type === 'Identifier' || isDereferenced(node);
    if (!throws && !asksForValue(use) && (isTested(node) || isStoredAndTested(node, facts))) return [];
    if (owner === 'KeyboardEvent' && !throws && readsKeyCode().has(closest(node, isFunction))) return [];
    const lacks = guards().exposed(node, use, use.lacks);
    if (lacks.length === 0) return [];
    // Code that opts into a protocol where `Symbol` exists loses nothing where the protocol does not.
    if (owner === 'Symbol$' && !throws && guards().protects(node, { name: 'Symbol', owner: 'Window' })) return [];
    return {
      ...use,
      lacks,
      throws,
      isEvident: use.isEvident && !isBesideVendorBranch(node) && !handlesTouches(node, lacks, facts),
    };
  });
}

/** `if (node.isConnected)` asks for the value, not whether there is one. */
function asksForValue({ name, node: { parent } }: Use): boolean {
  const isTypeOf = parent?.type === 'UnaryExpression' && parent.operator === 'typeof';
  return (
    name === 'isConnected' && parent?.type !== 'BinaryExpression' && parent?.type !== 'LogicalExpression' && !isTypeOf
  );
}

function globalUse(node: Identifier, facts: ScriptFacts): Use | undefined {
  if (node.parent?.type === 'UnaryExpression' && node.parent.operator === 'typeof') return undefined;
  if (!facts.scopes().isGlobal(node) || !facts.scopes().referenceAt(node)?.isRead()) return undefined;
  return windowUse(node, node.name, facts);
}

function windowUse(node: AnyNode, name: string, facts: ScriptFacts): Use | undefined {
  const { support } = facts;
  const lacks = support.missing('globals', name);
  if (!lacks) return undefined;
  // Few would call by its standard name what no version of the browser has, apart from these.
  const isStandard =
    lacks.some(({ since, target }) => since ?? target.browser === 'Internet Explorer') ||
    /^(requestIdleCallback|setImmediate)$/.test(name);
  const isEvident = isStandard && !isPlainName(name) && !isDoubtfulGlobal(node, name, facts);
  // Node has these, so a test for Node excuses them.
  const flag = /^(set|clear)Immediate$/.test(name) ? /^process$/ : undefined;
  return { node, name, owner: 'Window', flag, lacks, servedBy: ['Window'], isEvident };
}

/** `const { values } = Object`, where the variable is used without a test. */
function destructuredUse(node: AnyNode, facts: ScriptFacts, guards: () => Guards): Use | undefined {
  const declarator = node.parent?.type === 'ObjectPattern' ? node.parent.parent : undefined;
  if (node.type !== 'Property' || declarator?.type !== 'VariableDeclarator') return undefined;
  const [name = '', kind] = [keyName(node), facts.kinds().of(declarator.init)];
  const variable = facts.scopes().variableOf(node.value);
  if (!kind || !variable || isEverTested(variable) || (kind === 'Window' && isPlainName(name))) return undefined;
  const owner = kind === 'Window' ? kind : lineageOf(kind).find((one) => facts.support.feature(`.${name}`, one));
  if (!owner) return undefined;
  const missing =
    owner === 'Window' ? facts.support.missing('globals', name) : facts.support.missing(`.${name}`, owner);
  const reads = variable.references.filter((one) => one.isRead());
  const lacks = missing?.filter((lack) =>
    reads.some(({ identifier }) => guards().exposed(identifier, { name, owner }, [lack]).length > 0),
  );
  return lacks?.length ? { node, name, owner, lacks, servedBy: lineageOf(kind), isEvident: false } : undefined;
}

function memberUse(node: MemberExpression, facts: ScriptFacts): Use | undefined {
  const { support } = facts;
  const name = keyName(node) ?? '';
  if (isAssigned(node) && (isHint(name) || !isLacked(name, support))) return undefined;
  const kind = facts.kinds().of(node.object);
  if (isAssigned(node) && !isLostWrite(node, kind)) return undefined;
  if (kind === 'Window') return windowUse(node, name, facts);
  // Every object inherits a `toString`.
  if (kind === OWN || name === 'toString') return undefined;
  if (name === 'clipboardData' && readsFromWindow(name, facts)) return undefined;
  const isCalled = callOf(node) !== undefined;
  // With an index, it is the old method of a `<select>`.
  const removesOption = name === 'remove' && Boolean(callOf(node)?.arguments.length);
  if (removesOption && isElement(kind)) return undefined;
  const owners = support.names(`.${name}`);
  const ownerFor = (one: Kind): Kind | undefined => lineageOf(one).find((ancestor) => owners.includes(ancestor));
  let owner = kind && ownerFor(kind);
  // A queried element may be of any type, so a method counts when every type that has it lacks it here.
  const isTypeGuessed = !owner && kind === ELEMENT && isCalled;
  if (isTypeGuessed && owners.filter(isElement).every((one) => support.missing(`.${name}`, one)))
    owner = owners.find(isElement);
  if (!kind && isCalled && !looksLikeLibrary(node)) owner = tellingOwner(node, name) ?? sharedOwner(node, name, facts);
  if (!kind && isCalled && isEventTarget(node.object)) owner ??= ownerFor(ELEMENT);
  const likely = kind || owner ? undefined : likelyReceiver(node, facts);
  if (likely && !removesOption) owner = ownerFor(likely);
  if (!owner) return undefined;

  // Where the whole interface is missing, the use of its name is the finding.
  const withoutOwner = support.missing('globals', owner.replace(/\$$/, '')) ?? [];
  const isReportedByName =
    owner.endsWith('$') || /^(URLSearchParams|Headers|Promise|Map|Set|WeakMap|WeakSet)$/.test(owner);
  const lacks = support
    .missing(`.${name}`, owner)
    ?.filter(({ target }) => !isReportedByName || !withoutOwner.some((lack) => lack.target === target))
    .filter(
      ({ target }) =>
        (kind ?? likely) !== undefined || !SHARED_METHODS.has(name) || support.lacksOn(target, 'on-any', name),
    );
  if (!lacks?.length) return undefined;
  return {
    node,
    name,
    owner,
    lacks,
    servedBy: [
      owner,
      ...(kind ? lineageOf(kind) : ['*', ...owners]),
      ...(isElement(kind) ? owners.filter(isElement) : []),
    ],
    knownBy: kind === 'NodeList' && isKnownByNameAlone(node.object, facts) ? TREE_PROPERTY : undefined,
    // Custom elements and libraries give elements methods with plain names, such as `show`.
    isEvident: kind !== undefined && !(isTypeGuessed && /^[a-z]+$/.test(name)) && !isDoubtfulMember(node, name, facts),
  };
}

/** A script that does so knows where Internet Explorer keeps it. */
const readsFromWindow = (name: string, facts: ScriptFacts): boolean =>
  facts
    .readsOfProperty(name)
    .some((read) => read.type === 'MemberExpression' && /^(win(dow)?|self)$/i.test(lastName(read.object) ?? ''));

/** Some names are common, and tell only together with the form of the call. */
function tellingOwner(node: MemberExpression, name: string): Kind | undefined {
  const [first] = callOf(node)?.arguments ?? [];
  if (name === 'at' && !(first?.type === 'UnaryExpression' && first.operator === '-')) return undefined;
  if (name === 'normalize' && !/^NFK?[CD]$/.test(stringValue(first) ?? '')) return undefined;
  if (
    name === 'finally' &&
    !(node.object.type === 'CallExpression' && /^(then|catch)$/.test(lastName(node.object.callee) ?? ''))
  )
    return undefined;
  return TELLING_METHODS.get(name);
}

function sharedOwner(node: MemberExpression, name: string, facts: ScriptFacts): Kind | undefined {
  const [first] = callOf(node)?.arguments ?? [];
  if (!SHARED_METHODS.has(name) || !first || (name.startsWith('find') && !isFunction(first))) return undefined;
  // jQuery's `closest` takes the same argument.
  const usesJquery = facts.callsTo('$').length + facts.callsTo('jQuery').length > 0;
  return name === 'closest' && usesJquery ? undefined : SHARED_METHODS.get(name);
}

function isEventTarget(node: AnyNode): boolean {
  return (
    node.type === 'MemberExpression' &&
    /^(target|currentTarget)$/.test(keyName(node) ?? '') &&
    /^(e|ev|evt|event)$/.test(lastName(node.object) ?? '')
  );
}

/** A write that asks an element for behaviour. Scripts also keep their own objects and functions on elements. */
function isLostWrite(node: MemberExpression, kind: Kind | undefined): boolean {
  if (!isElement(kind) || lastName(node.object) === 'prototype') return false;
  const value = node.parent?.type === 'AssignmentExpression' ? node.parent.right : node;
  return kind !== ELEMENT || /^(Literal|TemplateLiteral|UnaryExpression)$/.test(value.type);
}

/** jQuery has a `replaceAll` of one argument, and lodash's methods take the subject first. */
function looksLikeLibrary(node: MemberExpression): boolean {
  if (keyName(node) === 'replaceAll' && callOf(node)?.arguments.length !== 2) return true;
  let root: AnyNode = node.object;
  if (root.type === 'ThisExpression') return true;
  if (root.type === 'MemberExpression' && /^\$/.test(keyName(root) ?? '')) return true;
  if (isPlainResultOfLodash(root)) return false;
  while (root.type === 'CallExpression' || (root.type === 'MemberExpression' && callOf(root)))
    root = root.type === 'CallExpression' ? root.callee : root.object;
  return (
    /^(_|\$.*|jQuery|lodash|R|utils?|helpers?)$/.test(lastName(root) ?? '') &&
    !/^(val|text|html|attr)$/.test(node.object.type === 'CallExpression' ? (lastName(node.object.callee) ?? '') : '')
  );
}

/** `_.keys(a)` is an array, where `_(a)` and `_.chain(a)` are wrappers. */
const isPlainResultOfLodash = (node: AnyNode): boolean =>
  node.type === 'CallExpression' &&
  node.callee.type === 'MemberExpression' &&
  lastName(node.callee.object) === '_' &&
  keyName(node.callee) !== 'chain';

function isDereferenced(node: AnyNode): boolean {
  const { parent } = node;
  if (isTested(node)) return false;
  if (parent?.type === 'BinaryExpression') return parent.operator === 'instanceof' && parent.right === node;
  return callOf(node) !== undefined || (parent?.type === 'MemberExpression' && parent.object === node);
}

/** `var native = Object.values;` is how a library prepares its test. */
function isStoredAndTested({ parent }: AnyNode, facts: ScriptFacts): boolean {
  const name =
    parent?.type === 'VariableDeclarator'
      ? parent.id
      : parent?.type === 'AssignmentExpression'
        ? parent.left
        : undefined;
  const variable = name && facts.scopes().variableOf(name);
  return variable !== undefined && isEverTested(variable);
}

const isEverTested = memoizeWeakly(({ references }: Variable) =>
  references.some(({ identifier }) => isTested(identifier)),
);
