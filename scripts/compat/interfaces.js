// The interfaces whose instances the API rules can recognise. BCD records neither inheritance nor types, so those come
// from TypeScript's declarations of the DOM.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import ts from 'typescript';
import { nodeAt } from './bcd.js';

const BY_PARENT = {
  '': `EventTarget Event NodeList HTMLCollection DOMTokenList Navigator Location History Screen Storage FormData URL
    URLSearchParams Headers Blob FileList DataTransfer CanvasRenderingContext2D Selection Range Crypto
    MutationObserver DOMParser Array String Number Date RegExp Promise Map Set WeakMap WeakSet ArrayBuffer TypedArray
    DOMRectReadOnly Iterator`,
  EventTarget: 'Node Window Performance XMLHttpRequest FileReader WebSocket MediaQueryList',
  Blob: 'File',
  DOMRectReadOnly: 'DOMRect',
  TypedArray: `Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array
    Float64Array`,
  Node: 'Document DocumentFragment Element CharacterData',
  Element: 'HTMLElement',
  HTMLElement: `HTMLAnchorElement HTMLButtonElement HTMLCanvasElement HTMLFormElement HTMLImageElement HTMLInputElement
    HTMLMediaElement HTMLSelectElement HTMLTextAreaElement HTMLDialogElement HTMLTemplateElement`,
  HTMLMediaElement: 'HTMLVideoElement',
  Event: 'UIEvent ClipboardEvent',
  UIEvent: 'KeyboardEvent MouseEvent TouchEvent InputEvent SubmitEvent',
};

/** Scripts get these without naming them, so a member counts even where the interface is missing. */
export const COMMON = Object.fromEntries(
  Object.entries(BY_PARENT).flatMap(([parent, names]) => names.split(/\s+/).map((name) => [name, parent])),
);

const path = createRequire(import.meta.url).resolve('typescript/lib/lib.dom.d.ts');
const { statements } = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
const declarations = statements.filter(ts.isInterfaceDeclaration);
const partsOf = (name) => declarations.filter((one) => one.name.text === name);
const isInterface = (name) => Boolean(nodeAt(`api.${name}`)?.__compat) && partsOf(name).length > 0;
const basesOf = (name) =>
  partsOf(name).flatMap(({ heritageClauses = [] }) =>
    heritageClauses.flatMap(({ types }) => types.map(({ expression }) => expression.getText())),
  );

/** Its own, and those of its mixins. */
const membersOf = (name) => [
  ...partsOf(name).flatMap(({ members }) => members.filter((member) => member.name)),
  ...basesOf(name).flatMap((base) => (isInterface(base) ? [] : membersOf(base))),
];

const DOM = [...new Set(declarations.map(({ name }) => name.text))].filter(isInterface);
const INTL = 'Collator DateTimeFormat ListFormat Locale NumberFormat PluralRules RelativeTimeFormat'.split(' ');

/** Each interface and its parent. */
export const PARENTS = {
  ...Object.fromEntries(DOM.map((name) => [name, basesOf(name).find(isInterface) ?? ''])),
  ...Object.fromEntries(['DataView', ...INTL.map((name) => `Intl.${name}`)].map((name) => [name, ''])),
  ...COMMON,
};

/** TypeScript declares what two engines have. */
export const isDeclared = (owner, name) =>
  !DOM.includes(owner) ||
  membersOf(owner).some((member) => member.name.getText().replace(/\[Symbol\.|\]/g, '') === name);

/** Such as `Promise<Array<File>>`. Nothing for a type that tells the rules nothing. */
function spelled(type) {
  const holding = (name, item) => (spelled(item) ? `${name}<${spelled(item)}>` : name);
  if (!type) return undefined;
  if (type.kind === ts.SyntaxKind.StringKeyword) return 'String';
  if (ts.isArrayTypeNode(type)) return holding('Array', type.elementType);
  if (ts.isUnionTypeNode(type)) {
    const [only, another] = type.types.filter((one) => !/^(null|undefined)$/.test(one.getText()));
    return another ? undefined : spelled(only);
  }
  const name = ts.isTypeReferenceNode(type) ? type.typeName.getText().replace(/^Readonly(?=Array)|Of$/, '') : '';
  if (/^(Promise|Array)$/.test(name)) return holding(name, type.typeArguments?.[0]);
  if (/^(?!Node|.*Async)\w+Iterator$/.test(name)) return 'Iterator';
  // Another window has globals of its own, and an event's target may be anything.
  return name in PARENTS && !/^(Window|EventTarget)$/.test(name) ? name : undefined;
}

/** For each interface, `name:Type` for its properties and `name():Type` for the methods whose overloads agree. */
export function memberTable() {
  const rowOf = (owner) => {
    const types = new Map();
    for (const member of membersOf(owner).filter((one) => ts.isIdentifier(one.name) && !ts.isSetAccessor(one))) {
      const [key, type] = [member.name.text + (ts.isMethodSignature(member) ? '()' : ''), spelled(member.type)];
      types.set(key, types.has(key) && types.get(key) !== type ? undefined : type);
    }
    return [...types].flatMap(([key, type]) => (type ? `${key}:${type}` : [])).join(' ');
  };
  return { owners: Object.fromEntries(DOM.map((owner) => [owner, rowOf(owner)]).filter(([, row]) => row)) };
}
