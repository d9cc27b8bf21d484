// The interfaces whose instances the API rules can recognise, by parent. BCD does not record inheritance.
const BY_PARENT = {
  '': `EventTarget Event NodeList HTMLCollection DOMTokenList Navigator Location History Screen Storage FormData URL
    URLSearchParams Headers Blob FileList DataTransfer CanvasRenderingContext2D Selection Range Crypto
    MutationObserver DOMParser Array String Number Date RegExp Promise Map Set WeakMap WeakSet ArrayBuffer TypedArray
    DOMRectReadOnly`,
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

export const PARENTS = Object.fromEntries(
  Object.entries(BY_PARENT).flatMap(([parent, names]) => names.split(/\s+/).map((name) => [name, parent])),
);
