import { PARENTS } from '../../../compat/scripts.js';
import { memoize, own, words } from '../../../core/collections.js';

/**
 * What an expression evidently is: an interface's name for an instance, with `$` for the constructor
 * or namespace itself, or `Own` for an object of the project's or a library's.
 */
export type Kind = string;

export const OWN: Kind = 'Own';
export const ELEMENT: Kind = 'HTMLElement';

/** A kind and the kinds that it inherits from. */
export const lineageOf = memoize((kind: Kind): Kind[] => {
  const parent = own(PARENTS, kind);
  return parent ? [kind, ...lineageOf(parent)] : [kind];
});

export function isElement(kind: Kind | undefined): boolean {
  return kind !== undefined && lineageOf(kind).includes('Element');
}

function table(namesByKind: Record<Kind, string>): Map<string, Kind> {
  return new Map(Object.entries(namesByKind).flatMap(([kind, names]) => words(names).map((name) => [name, kind])));
}

export const GLOBAL_KINDS = table({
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

// Keys are `Owner.name`, or `*.name` where only the DOM has that name.
export const PROPERTY_KINDS = table({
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
  DataTransfer: 'Event.dataTransfer',
});

export const RESULT_KINDS = table({
  [ELEMENT]: '*.querySelector *.getElementById Element.closest Element.cloneNode NodeList.item HTMLCollection.item',
  NodeList: '*.querySelectorAll *.getElementsByName',
  HTMLCollection: '*.getElementsByTagName *.getElementsByClassName',
  DocumentFragment: '*.createDocumentFragment',
  CharacterData: '*.createTextNode',
  String: `Window.String Window.encodeURIComponent Window.decodeURIComponent JSON$.stringify Array.join *.toFixed
    *.toLowerCase *.toUpperCase *.toString *.getAttribute Storage.getItem String.trim String.slice String.substring
    String.substr *.substr *.substring *.charAt String.replace String.concat String.charAt`,
  Array: `Window.Array Array$.from Array$.of Object$.keys String.split Array.slice Array.concat Array.map Array.filter
    Array.sort Array.reverse Array.splice`,
  Number: 'Window.Number Window.parseInt Window.parseFloat',
  Promise: 'Window.fetch Promise$.resolve Promise$.reject Promise$.all Promise$.race Promise.then Promise.catch',
  MediaQueryList: 'Window.matchMedia',
  Selection: 'Window.getSelection',
  Range: 'Document.createRange',
  DOMRect: '*.getBoundingClientRect',
  Uint8Array: 'Uint8Array.subarray',
});

export const TAG_KINDS = table({
  HTMLAnchorElement: 'a',
  HTMLButtonElement: 'button',
  HTMLCanvasElement: 'canvas',
  HTMLDialogElement: 'dialog',
  HTMLFormElement: 'form',
  HTMLImageElement: 'img',
  HTMLInputElement: 'input',
  HTMLMediaElement: 'audio',
  HTMLSelectElement: 'select',
  HTMLTemplateElement: 'template',
  HTMLTextAreaElement: 'textarea',
  HTMLVideoElement: 'video',
});

const EVENT_KINDS = table({
  KeyboardEvent: 'keydown keyup keypress',
  MouseEvent: 'click dblclick mousedown mouseup mousemove mouseover mouseout mouseenter mouseleave contextmenu',
  TouchEvent: 'touchstart touchmove touchend touchcancel',
  UIEvent: 'focus blur focusin focusout input change',
  SubmitEvent: 'submit',
  ClipboardEvent: 'copy cut paste',
});

export function eventKind(type: string | undefined): Kind {
  return EVENT_KINDS.get(type ?? '') ?? 'Event';
}

/** Methods that few objects but these built-ins have, so that the name is evidence where the flow gives none. */
export const TELLING_METHODS = table({
  String: 'replaceAll padStart padEnd trimStart trimEnd matchAll normalize',
  Promise: 'finally',
  HTMLCanvasElement: 'toBlob',
  Array: 'at flat flatMap findLast findLastIndex toSorted toReversed toSpliced',
  Element: 'toggleAttribute replaceChildren getAttributeNames attachShadow setPointerCapture',
  HTMLFormElement: 'reportValidity requestSubmit',
  Node: 'getRootNode',
  Event: 'composedPath',
});

/** Names that several built-ins or a library share. They tell only on a target where no type at all has them. */
export const SHARED_METHODS = table({
  String: 'startsWith endsWith includes codePointAt repeat',
  Array: 'find findIndex copyWithin',
  Element: 'closest',
});

export const isTelling = (name: string): boolean => TELLING_METHODS.has(name) || SHARED_METHODS.has(name);

export function lookUp(kinds: ReadonlyMap<string, Kind>, receiver: Kind | undefined, name: string): Kind | undefined {
  for (const owner of receiver ? lineageOf(receiver) : []) {
    const kind = kinds.get(`${owner}.${name}`);
    if (kind) return kind;
  }
  return kinds.get(`*.${name}`);
}
