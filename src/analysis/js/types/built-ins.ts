import { PARENTS } from '../../../compat/scripts.js';
import { memoize, own, words } from '../../../core/collections.js';

/** An interface's name for an instance, with `$` for the constructor or namespace itself. */
export type TypeName = string;

/** An object of the project's or a library's. */
export const OWN: TypeName = 'Own';
/** A library's wrapper around elements, which passes their events on. */
export const JQUERY: TypeName = 'jQuery';
export const ELEMENT: TypeName = 'HTMLElement';
/** Some value that is no object. */
export const PRIMITIVE: TypeName = 'Primitive';

/** A type and the types that it inherits from. */
export const lineageOf = memoize((type: TypeName): TypeName[] => {
  const parent = own(PARENTS, type);
  return parent ? [type, ...lineageOf(parent)] : [type];
});

export const isElement = (type: TypeName | undefined): boolean =>
  type !== undefined && lineageOf(type).includes('Element');
export const isOwn = (type: TypeName | undefined): boolean => type === OWN || type === JQUERY;
export const isPrimitive = (type: TypeName): boolean => type === 'String' || type === 'Number' || type === PRIMITIVE;

export function byName(namesByType: Record<TypeName, string>): Map<string, TypeName> {
  return new Map(Object.entries(namesByType).flatMap(([type, names]) => words(names).map((name) => [name, type])));
}

const GLOBALS = byName({
  Window: 'window self globalThis',
  Document: 'document',
  Navigator: 'navigator',
  Location: 'location',
  History: 'history',
  Screen: 'screen',
  Performance: 'performance',
  Crypto: 'crypto',
  Storage: 'localStorage sessionStorage',
  console$: 'console',
  [OWN]: '$ jQuery Zepto _ angular ko d3',
});

export const globalType = (name: string): TypeName | undefined =>
  GLOBALS.get(name) ?? (/^[A-Z]/.test(name) ? `${name}$` : undefined);

// Keys are `Owner.name`, or `*.name` where only the platform has that name.
export const PROPERTIES = byName({
  [ELEMENT]: `*.parentElement *.firstElementChild *.lastElementChild *.nextElementSibling *.previousElementSibling
    *.documentElement *.parentNode Document.body Document.head Document.activeElement Node.firstChild Node.lastChild
    Node.nextSibling Node.previousSibling Element.offsetParent UIEvent.target UIEvent.currentTarget Element.form`,
  DOMTokenList: '*.classList',
  NodeList: '*.childNodes Element.labels',
  HTMLCollection: 'Element.children Document.forms Document.images Document.links',
  Document: '*.ownerDocument',
  String: `*.innerHTML *.textContent *.innerText Element.value Element.id Element.className Element.tagName
    Document.title Document.cookie Location.href Location.search Location.hash Location.pathname Navigator.userAgent
    XMLHttpRequest.responseText`,
  Number: '*.length',
  DataTransfer: 'Event.dataTransfer',
});

/** What calls return. A `?` marks a result that may be null, and a `~` an array that may have holes. */
export const RESULTS = byName({
  [ELEMENT]: '*.querySelector *.getElementById Element.closest Element.cloneNode NodeList.item HTMLCollection.item',
  NodeList: '*.querySelectorAll *.getElementsByName',
  HTMLCollection: '*.getElementsByTagName *.getElementsByClassName',
  DocumentFragment: '*.createDocumentFragment',
  CharacterData: '*.createTextNode',
  String: `Window.String Window.encodeURI Window.encodeURIComponent Window.decodeURIComponent String$.fromCharCode
    *.toFixed *.toString *.toLocaleString *.toLocaleDateString *.toLocaleTimeString *.toISOString *.toLowerCase
    *.toUpperCase *.trim *.padStart *.padEnd *.substring *.substr *.charAt *.join *.repeat String.slice String.replace
    String.replaceAll String.concat`,
  'String?': 'JSON$.stringify *.getAttribute Storage.getItem',
  Number: `Window.Number Window.parseInt Window.parseFloat Date$.now Math$.* *.indexOf *.getFullYear *.getMonth *.getDate
    *.getHours *.getMinutes *.getSeconds *.getTime`,
  [PRIMITIVE]: 'Window.Boolean',
  Array: `Array$.from Array$.of Iterator.toArray Array.with Array.toSpliced Object$.getOwnPropertyNames *.split Array.flat
    Array.flatMap`,
  'Array~': 'Window.Array',
  'Array?': 'String.match RegExp.exec',
  Iterator: '*.matchAll Iterator$.from Iterator.map Iterator.filter Iterator.take Iterator.drop Iterator.flatMap',
  Set: 'Set.union Set.intersection Set.difference Set.symmetricDifference',
  Map: 'Map$.groupBy',
  ReadableStream: '*.pipeThrough',
  AbortSignal: 'AbortSignal$.timeout AbortSignal$.any AbortSignal$.abort',
  Promise: `Promise$.resolve Promise$.reject Promise$.all Promise$.allSettled Promise$.race Promise.then
    Promise.catch`,
  MediaQueryList: 'Window.matchMedia',
  Selection: 'Window.getSelection',
  Range: 'Document.createRange',
  DOMRect: '*.getBoundingClientRect',
  Uint8Array: 'Uint8Array.subarray',
});

/** The entry for a member of this type, if it has one of its own. */
export function lookUp(table: ReadonlyMap<string, TypeName>, receiver: TypeName, name: string): TypeName | undefined {
  return lineageOf(receiver)
    .map((owner) => table.get(`${owner}.${name}`) ?? table.get(`${owner}.*`))
    .find(Boolean);
}

export const TAGS = byName({
  HTMLAnchorElement: 'a',
  HTMLButtonElement: 'button',
  HTMLCanvasElement: 'canvas',
  HTMLDialogElement: 'dialog',
  HTMLFormElement: 'form',
  HTMLImageElement: 'img',
  HTMLInputElement: 'input',
  HTMLMediaElement: 'audio',
  HTMLSelectElement: 'select',
  HTMLStyleElement: 'style',
  HTMLTemplateElement: 'template',
  HTMLTextAreaElement: 'textarea',
  HTMLVideoElement: 'video',
});

const EVENTS = byName({
  KeyboardEvent: 'keydown keyup keypress',
  MouseEvent: 'click dblclick mousedown mouseup mousemove mouseover mouseout mouseenter mouseleave contextmenu',
  TouchEvent: 'touchstart touchmove touchend touchcancel',
  UIEvent: 'focus blur focusin focusout input change',
  SubmitEvent: 'submit',
  ClipboardEvent: 'copy cut paste',
});

export const eventType = (name: string | undefined): TypeName => EVENTS.get(name ?? '') ?? 'Event';

/** Globals with names so plain that a script outside the group, or an element's id, may be what is meant. */
const PLAIN_NAMES = new Set(
  words(`Animation Cache Client Clients Clipboard Credential Highlight Iterator Lock Navigation
  Permissions Report Sanitizer Scheduler Viewport`),
);

export const isPlainName = (name: string): boolean =>
  PLAIN_NAMES.has(name) || (/^[a-z]+$/.test(name) && name !== 'fetch');
