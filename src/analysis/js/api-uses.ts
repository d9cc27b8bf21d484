import type { AnyNode, Identifier, MemberExpression } from 'acorn';
import { isHint } from '../../compat/hints.js';
import type { Lack } from '../../compat/table.js';
import { memoizeWeakly, once } from '../../core/collections.js';
import type { Uncertainty } from '../../core/evidence.js';
import { callOf, closest, isAssigned, isFunction, keyName, lastName } from '../../syntax/javascript.js';
import { targetOf } from './access.js';
import { isLacked } from './polyfills/keys.js';
import { onlyValue, type Variable } from './scopes.js';
import type { ScriptFacts } from './script-facts.js';
import { isTested } from './tested.js';
import { ELEMENT, isElement, isOwn, isPlainName, lineageOf, type TypeName } from './types/built-ins.js';
import { GUESSED } from './types/type.js';
import { guessReceiver, SHARED_METHODS } from './types/telling.js';

export interface ApiUse {
  node: AnyNode;
  name: string;
  owner: TypeName;
  lacks: readonly Lack[];
  /** The types on which a polyfill would serve it. */
  servedBy: TypeName[];
  /** Set where this may not be the built-in. */
  uncertain?: Uncertainty;
  /** Where the value is needed, if it is only put into a variable here. */
  neededAt?: AnyNode[];
}

/** The names of the types that other modules state, by the JSON of the leads to them. */
export type ImportedNames = Readonly<Record<string, TypeName | undefined>>;

/** The JSON of the leads on which a use may depend. */
export function leadsIn(facts: ScriptFacts): string[] {
  const receivers = [
    ...facts.members.flatMap((member) => (callOf(member) ? member.object : [])),
    ...facts.awaitedLoops.map(({ right }) => right),
  ];
  return [...new Set(receivers.flatMap((node) => (facts.types().nameOf(node) ? [] : (leadsAt(node, facts) ?? []))))];
}

const leadsAt = (node: AnyNode, facts: ScriptFacts): string | undefined =>
  JSON.stringify(facts.types().of(node)?.leads);

const typeAt = (node: AnyNode, facts: ScriptFacts, imported: ImportedNames): TypeName | undefined =>
  facts.types().nameOf(node) ?? imported[leadsAt(node, facts) ?? ''];

/** Uses of globals, statics and instance members that a target lacks. To ask whether one is there is no use of it. */
export function apiUsesIn(facts: ScriptFacts, imported: ImportedNames = {}): (ApiUse & { throws: boolean })[] {
  const readsKeyCode = once(() => new Set(facts.keyCodeReads.map((node) => closest(node, isFunction))));
  const uses = [
    ...facts.identifiers.map((node) => globalUse(node, facts)),
    ...facts.members.map((node) => memberUse(node, facts, imported)),
    ...facts.awaitedLoops.map(({ right }) => iterationUse(right, facts, imported)),
    ...facts.keys.map((node) => destructuredUse(node, facts)),
  ];
  return uses.flatMap((use) => {
    if (!use) return [];
    const { node, owner } = use;
    if (node.parent?.type === 'ForOfStatement' && use.name === ASYNC_ITERATOR) return { ...use, throws: true };
    const calls = node.type === 'Identifier' ? [] : (use.neededAt ?? readsOfAlias(use, facts)).filter(isDereferenced);
    if (calls.length > 0) return { ...use, throws: true, neededAt: calls };
    const throws = node.type === 'Identifier' || isDereferenced(node);
    if (!throws && !asksForValue(use) && (isTested(node) || isStoredAndTested(node, facts))) return [];
    if (owner === 'KeyboardEvent' && !throws && readsKeyCode().has(closest(node, isFunction))) return [];
    return { ...use, throws };
  });
}

/** `var has = Object.hasOwn`, where the variable is used without a test. */
function readsOfAlias({ node, owner }: ApiUse, facts: ScriptFacts): AnyNode[] {
  const name = /^Window$|\$$/.test(owner) && !isTested(node) ? targetOf(node) : undefined;
  const variable = name && facts.scopes().variableOf(name);
  if (!variable || onlyValue(variable) !== node || isEverTested(variable)) return [];
  return variable.references.filter((one) => one.isRead()).map(({ identifier }) => identifier);
}

/** `if (node.isConnected)` or `if (params.size)` asks for the value, not whether there is one. */
function asksForValue({ name, node: { parent } }: ApiUse): boolean {
  const isTypeOf = parent?.type === 'UnaryExpression' && parent.operator === 'typeof';
  const hasFallback = parent?.type === 'LogicalExpression' && (name !== 'size' || parent.operator !== '&&');
  return /^(isConnected|size)$/.test(name) && parent?.type !== 'BinaryExpression' && !hasFallback && !isTypeOf;
}

function globalUse(node: Identifier, facts: ScriptFacts): ApiUse | undefined {
  if (node.parent?.type === 'UnaryExpression' && node.parent.operator === 'typeof') return undefined;
  if (!facts.scopes().isGlobal(node) || !facts.scopes().referenceAt(node)?.isRead()) return undefined;
  return windowUse(node, node.name, facts);
}

function windowUse(node: AnyNode, name: string, { support }: ScriptFacts): ApiUse | undefined {
  const lacks = support.missing('globals', name);
  const uncertain = isPlainName(name) ? 'plain-global' : undefined;
  return lacks && { node, name, owner: 'Window', lacks, servedBy: ['Window'], uncertain };
}

/** `const { values } = Object`, where the variable is used without a test. */
function destructuredUse(node: AnyNode, facts: ScriptFacts): ApiUse | undefined {
  const declarator = node.parent?.type === 'ObjectPattern' ? node.parent.parent : undefined;
  if (node.type !== 'Property' || declarator?.type !== 'VariableDeclarator') return undefined;
  const [name = '', type] = [keyName(node), facts.types().nameOf(declarator.init)];
  const variable = facts.scopes().variableOf(node.value);
  if (!type || !variable || isEverTested(variable) || (type === 'Window' && isPlainName(name))) return undefined;
  const owner = type === 'Window' ? type : lineageOf(type).find((one) => facts.support.feature(`.${name}`, one));
  const lacks =
    owner === 'Window' ? facts.support.missing('globals', name) : facts.support.missing(`.${name}`, owner ?? '');
  const neededAt = variable.references.filter((one) => one.isRead()).map(({ identifier }) => identifier);
  return owner && lacks && neededAt.length > 0
    ? { node, name, owner, lacks, servedBy: lineageOf(type), neededAt }
    : undefined;
}

const ASYNC_ITERATOR = 'asyncIterator';

/** `for await` over a stream. No compiler adds what it calls. */
function iterationUse(node: AnyNode, facts: ScriptFacts, imported: ImportedNames): ApiUse | undefined {
  const owner = typeAt(node, facts, imported);
  const lacks = owner && facts.support.missing(`.${ASYNC_ITERATOR}`, owner);
  return lacks ? { node, name: ASYNC_ITERATOR, owner, lacks, servedBy: [owner] } : undefined;
}

function memberUse(node: MemberExpression, facts: ScriptFacts, imported: ImportedNames): ApiUse | undefined {
  const { support } = facts;
  const name = keyName(node) ?? '';
  if (isAssigned(node) && (isHint(name) || !isLacked(name, support))) return undefined;
  const type = typeAt(node.object, facts, imported);
  if (isAssigned(node) && !isLostWrite(node, type)) return undefined;
  if (type === 'Window') return windowUse(node, name, facts);
  // Every object inherits a `toString`.
  if (isOwn(type) || name === 'toString' || isGivenTo(node, name, facts)) return undefined;
  if (name === 'clipboardData' && readsFromWindow(name, facts)) return undefined;
  const receiver = type ?? guessReceiver(node, facts);
  // With an index, it is the old method of a `<select>`.
  if (!receiver || (name === 'remove' && callOf(node)?.arguments.length && isElement(receiver))) return undefined;
  const owners = support.names(`.${name}`);
  const inherited = lineageOf(receiver).find((ancestor) => owners.includes(ancestor));
  // A queried element may be of any type, so a method counts when every type that has it lacks it here.
  const elements = !inherited && type === ELEMENT && callOf(node) ? owners.filter(isElement) : [];
  const owner = inherited ?? (elements.every((one) => support.missing(`.${name}`, one)) ? elements[0] : undefined);
  if (!owner) return undefined;

  // Where the whole interface is missing, the use of its name is the finding.
  const isReportedByName = /\$$|^(TouchEvent|URLSearchParams|Headers|Promise|Map|Set|WeakMap|WeakSet)$/.test(owner);
  const isShared = !type && facts.types().of(node.object)?.certainty !== GUESSED && SHARED_METHODS.has(name);
  const lacks = support
    .missing(`.${name}`, owner)
    ?.filter(({ target }) => !isReportedByName || !support.lacksOn(target, 'globals', owner.replace(/\$$/, '')))
    .filter(({ target }) => !isShared || support.lacksOn(target, 'on-any', name));
  if (!lacks?.length) return undefined;
  const servedBy = [owner, ...(type ? lineageOf(type) : owners), ...(isElement(type) ? owners.filter(isElement) : [])];
  // Custom elements and libraries give elements methods with plain names, such as `show`.
  const isEvident = type !== undefined && (inherited !== undefined || !/^[a-z]+$/.test(name));
  return { node, name, owner, lacks, servedBy, uncertain: isEvident ? undefined : 'unknown-receiver' };
}

/** `context.getTransform = function …`, on the very variable that is in use. */
function isGivenTo({ object }: MemberExpression, name: string, facts: ScriptFacts): boolean {
  const variable = facts.propertyValues(name).length > 0 ? facts.scopes().variableOf(object) : undefined;
  return facts.propertyValues(name).some((value) => {
    const target = variable && isFunction(value) ? targetOf(value) : undefined;
    return target?.type === 'MemberExpression' && facts.scopes().variableOf(target.object) === variable;
  });
}

/** A script that does so knows where Internet Explorer keeps it. */
const readsFromWindow = (name: string, facts: ScriptFacts): boolean =>
  facts
    .readsOfProperty(name)
    .some((read) => read.type === 'MemberExpression' && /^(win(dow)?|self)$/i.test(lastName(read.object) ?? ''));

/** A write that asks an element for behaviour. Scripts also keep their own objects and functions on elements. */
function isLostWrite(node: MemberExpression, type: TypeName | undefined): boolean {
  if (!isElement(type) || lastName(node.object) === 'prototype') return false;
  const value = node.parent?.type === 'AssignmentExpression' ? node.parent.right : node;
  return type !== ELEMENT || /^(Literal|TemplateLiteral|UnaryExpression)$/.test(value.type);
}

function isDereferenced(node: AnyNode): boolean {
  const { parent } = node;
  if (isTested(node)) return false;
  if (parent?.type === 'SequenceExpression') return isDereferenced(parent);
  if (parent?.type === 'BinaryExpression') return parent.operator === 'instanceof' && parent.right === node;
  return callOf(node) !== undefined || (parent?.type === 'MemberExpression' && parent.object === node);
}

/** `var native = Object.values;` is how a library prepares its test. */
function isStoredAndTested(node: AnyNode, facts: ScriptFacts): boolean {
  const name = targetOf(node);
  const variable = name && facts.scopes().variableOf(name);
  return variable !== undefined && isEverTested(variable);
}

const isEverTested = memoizeWeakly(({ references }: Variable) =>
  references.some(({ identifier }) => isTested(identifier)),
);
