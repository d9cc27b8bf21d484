import type { AnyNode, CallExpression } from 'acorn';
import { isText } from '../analysis/js/types/type.js';
import { isInChain } from './proofs/order.js';
import { onlyValue } from '../analysis/js/scopes.js';
import { Script, type ScriptPiece } from '../analysis/js/script.js';
import { own } from '../core/collections.js';
import type { NamedSource } from '../analysis/project/word-search.js';
import type { Fix, Span } from '../core/rule.js';
import { code } from '../core/wording.js';
import { callOf, lastName, stringValue } from '../syntax/javascript.js';
import { Draft, ensure, isRepeatable, type Rewrite, rewrite } from './draft.js';
import { type FixSide, provenInProject } from './proofs/project.js';

/** A use that is beyond doubt one of the built-in `Owner.name`. */
export interface EvidentUse {
  api: string;
  node: AnyNode;
}

/** A call of a missing method, taken apart. */
interface Site {
  call: CallExpression;
  receiver: AnyNode;
  given: AnyNode[];
  /** From the `.` to the call's opening bracket, both included. */
  method: Span;
}

type CallFix = (draft: Draft, site: Site) => void;

/** `NodeList.prototype.forEach` is the very function that arrays have. */
const borrowForEach: CallFix = (draft, { call, given, method }) => {
  ensure(given.length > 0);
  draft.insert(call.start, `${draft.builtIn('Array')}.prototype.forEach.call(`);
  draft.replace(method, /\s/.test(draft.text.charAt(method.end)) ? ',' : ', ');
};

const compareIndex =
  (holds: string, fails: string, isExact: (draft: Draft, site: Site) => unknown): CallFix =>
  (draft, site) => {
    const { call, given, method } = site;
    ensure(given.length === 1 && isExact(draft, site));
    const { parent } = call;
    const negation =
      parent?.type === 'UnaryExpression' && parent.operator === '!' && parent.start + 1 === call.start
        ? parent
        : undefined;
    const whole = negation ?? call;
    const [open, close] =
      whole.parent?.type === 'LogicalExpression' || whole.parent?.type === 'ConditionalExpression'
        ? ['', '']
        : draft.bracketsFor(whole);
    draft.replace({ start: whole.start, end: call.start }, open);
    draft.replace({ start: draft.layout.next(method.start), end: method.end }, '.indexOf(');
    draft.insert(call.end, ` ${negation ? fails : holds}${close}`);
  };

/** The newer methods throw on a regular expression. */
const seeksText = (draft: Draft, { given: [sought] }: Site): boolean =>
  draft.script.facts.types().nameOf(sought) !== 'RegExp';

/** `indexOf` finds neither NaN nor a hole. */
const seeksPlainValue = (draft: Draft, { receiver, given: [sought] }: Site): unknown => {
  const variable = draft.scopes.variableOf(receiver);
  const isOnlySearched = variable?.references.every(
    (use) => use.isWrite() || /^(includes|indexOf|length|join)$/.test(lastName(use.identifier.parent) ?? ''),
  );
  const list = isOnlySearched ? onlyValue(variable) : receiver;
  const holdsLiterals = list?.type === 'ArrayExpression' && list.elements.every((item) => item?.type === 'Literal');
  return holdsLiterals || sought?.type === 'Literal' || draft.typeOf(sought, isText);
};

const mapKeys =
  (result: (key: string, value: string) => string): CallFix =>
  (draft, { call, given: [object, extra] }) => {
    // Inside the new callback, `arguments` would be its own.
    ensure(object && !extra && isRepeatable(object) && lastName(object) !== 'arguments');
    const key = lastName(object) === 'key' ? 'name' : 'key';
    const name = draft.textOf(object);
    const receiver = object.type === 'ThisExpression' ? ', this' : '';
    draft.replace(
      call,
      `Object.keys(${name}).map(function (${key}) { return ${result(key, `${name}[${key}]`)}; }${receiver})`,
    );
  };

const renameTo =
  (name: string): CallFix =>
  (draft, { call, method }) => {
    draft.builtIn(name.replace(/\..*/, ''));
    draft.replace({ start: call.start, end: method.end }, `${name}(`);
  };

const trimBy =
  (pattern: string): CallFix =>
  (draft, { given, method }) => {
    ensure(given.length === 0);
    draft.replace({ start: draft.layout.next(method.start), end: method.end }, `.replace(${pattern}, ''`);
  };

const replaceEvery: CallFix = (draft, { given: [sought, replacement], method }) => {
  const text = stringValue(sought);
  ensure(
    sought?.type === 'Literal' && replacement && (sought.regex?.flags.includes('g') ?? /^[ -~]+$/.test(text ?? '')),
  );
  draft.replace({ start: draft.layout.next(method.start), end: method.end }, '.replace(');
  // A `<` is escaped too, since `</script` or `<!--` would upset a page.
  if (text)
    draft.replace(sought, `/${text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replace(/<(?=!|script)/gi, '\\x3C')}/g`);
};

const readByIndex: CallFix = (draft, { call, receiver, given: [index, extra] }) => {
  const written = index ? draft.textOf(index) : '';
  ensure(!extra && /^(0|-?[1-9]\d*)$/.test(written) && isRepeatable(receiver) && !callOf(call));
  const name = draft.textOf(receiver);
  draft.replace(call, `${name}[${written.replace('-', () => `${name}.length - `)}]`);
};

/** For a single node, where nothing reads the result. A string would become a text node. */
const placeNode =
  (form: (receiver: string) => readonly [string, string], needsName = true): CallFix =>
  (draft, { call, receiver, given: [node, extra], method }) => {
    const made = node?.type === 'Identifier' ? onlyValue(draft.scopes.variableOf(node)) : node;
    ensure(node && !extra && call.parent?.type === 'ExpressionStatement');
    ensure(
      made?.type === 'CallExpression' &&
        /^(create(Element(NS)?|TextNode|DocumentFragment)|cloneNode)$/.test(lastName(made.callee) ?? ''),
    );
    ensure(!needsName || isRepeatable(receiver));
    const [opening, closing] = form(draft.textOf(receiver));
    draft.replace({ start: draft.layout.next(method.start), end: method.end }, opening);
    draft.insert(node.end, closing);
  };

const removeChildren: CallFix = (draft, { call, given, method }) => {
  ensure(given.length === 0 && call.parent?.type === 'ExpressionStatement');
  draft.replace({ start: method.start, end: call.end }, ".textContent = ''");
};

/** The APIs that have an exact ES5 form, by `Owner.name`. */
const CALL_FIXES: Record<string, CallFix> = {
  'NodeList.forEach': borrowForEach,
  'DOMTokenList.forEach': borrowForEach,
  'Array.includes': compareIndex('!== -1', '=== -1', seeksPlainValue),
  'String.includes': compareIndex('!== -1', '=== -1', seeksText),
  'String.startsWith': compareIndex('=== 0', '!== 0', seeksText),
  'String.trimStart': trimBy('/^\\s+/'),
  'String.trimEnd': trimBy('/\\s+$/'),
  'String.replaceAll': replaceEvery,
  'Array.at': readByIndex,
  'String.at': readByIndex,
  'Object.values': mapKeys((_key, value) => value),
  'Object.entries': mapKeys((key, value) => `[${key}, ${value}]`),
  'Object.hasOwn': renameTo('Object.prototype.hasOwnProperty.call'),
  'Number.parseInt': renameTo('parseInt'),
  'Number.parseFloat': renameTo('parseFloat'),
  'Element.append': placeNode(() => ['.appendChild(', ''], false),
  'Element.prepend': placeNode((parent) => ['.insertBefore(', `, ${parent}.firstChild`]),
  'Element.replaceChildren': removeChildren,
};

export function rewriteUse(script: Script, { api, node }: EvidentUse): Rewrite | undefined {
  const fix = own(CALL_FIXES, api);
  const call = callOf(node);
  if (!fix || node.type !== 'MemberExpression' || call?.type !== 'CallExpression') return undefined;
  return rewrite(script, call, (draft) => {
    const { object, computed, end } = node;
    ensure(!computed && !isInChain(call) && call.start === node.start && draft.text[end] === '(');
    ensure(call.arguments.every(({ type }) => type !== 'SpreadElement'));
    const dot = draft.layout.afterBrackets(object);
    const start = node.start + draft.text.slice(node.start, dot).trimEnd().length;
    ensure(draft.layout.commentsIn({ start: object.end, end: dot }).length === 0);
    if (!draft.typeOf(object, () => true))
      draft.doubt(`${code(draft.textOf(object), 60)} is always of the type ${api.replace(/\..*/, '')}`);
    fix(draft, { call, receiver: object, given: call.arguments, method: { start, end: end + 1 } });
  });
}

export function fixInProject(
  side: FixSide,
  file: NamedSource,
  piece: ScriptPiece,
  use: EvidentUse,
): Promise<Fix | undefined> {
  return provenInProject(side, file, piece, rewriteUse(piece.script, use));
}
