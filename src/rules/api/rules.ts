import type { Rule } from '../../core/rule.js';
import { compatibilityRule } from '../compatibility-rule.js';

const rule = compatibilityRule('api', 'legacy/app.js');

const CRASHES = 'The file parses, but this line throws when it runs, and the code after it never does.';
const TEST_FIRST =
  'Test for it first and fall back, or load a polyfill. One that lives outside the group goes under `polyfills`.';

export const API_RULES: Rule[] = [
  rule(
    'global',
    'error',
    'A global that a target lacks',
    CRASHES,
    TEST_FIRST,
    "fetch('/recipes');",
    "if (window.fetch) { fetch('/recipes'); }",
  ),
  rule(
    'static',
    'error',
    'A static member that a target lacks',
    CRASHES,
    TEST_FIRST,
    'Object.values(map);',
    'Object.keys(map).map(function (key) { return map[key]; });',
  ),
  rule(
    'member',
    'error',
    'An instance member that a target lacks',
    'A missing method throws when it is called, and a missing property reads as undefined.',
    TEST_FIRST,
    "document.querySelectorAll('a').forEach(mark);",
    "Array.prototype.forEach.call(document.querySelectorAll('a'), mark);",
  ),
  rule(
    'usage',
    'error',
    'An argument or result that a target lacks',
    'The function exists, but its older form takes other arguments or returns nothing.',
    'Use the older form of the call.',
    "new RegExp('a', 'y');",
    "new RegExp('a', 'g');",
  ),
];

/** What to write in place of the APIs that people reach for most. Keys are `name` or `Owner.name`. */
export const ALTERNATIVES: Record<string, string> = {
  fetch: 'Use `XMLHttpRequest`.',
  Headers: 'Use `setRequestHeader` on an `XMLHttpRequest`.',
  URLSearchParams:
    'Split `location.search` at `&` and `=` with `decodeURIComponent`, and build queries with `encodeURIComponent`.',
  searchParams: 'Split `url.search` at `&` and `=` with `decodeURIComponent`.',
  AbortController: 'Keep the `XMLHttpRequest` and call its `abort()`.',
  IntersectionObserver: 'Compare `getBoundingClientRect()` with the viewport in a throttled `scroll` listener.',
  ResizeObserver: "Measure in the window's `resize` and `orientationchange` listeners.",
  AudioContext: 'Use `window.AudioContext || window.webkitAudioContext`.',
  globalThis: 'Use `window`.',
  structuredClone: 'Use `JSON.parse(JSON.stringify(value))` for plain data.',
  queueMicrotask: 'Use `setTimeout(callback, 0)`.',
  requestIdleCallback: 'Use `setTimeout`.',
  Intl: 'Format the value yourself, or on the server.',
  'Object.values': 'Use `Object.keys(object).map(function (key) { return object[key]; })`.',
  'Object.entries': 'Loop over `Object.keys(object)`.',
  'Object.fromEntries': 'Assign the pairs to an object in a loop.',
  'Object.hasOwn': 'Use `Object.prototype.hasOwnProperty.call(object, key)`.',
  'NodeList.forEach': 'Use `Array.prototype.forEach.call(list, callback)` or a `for` loop.',
  'DOMTokenList.replace': 'Call `classList.remove(old)` and then `classList.add(next)`.',
  'FormData.get': 'Read the field from `form.elements`.',
  'KeyboardEvent.key': 'Use `event.keyCode`, or `event.key || event.keyCode`.',
  'KeyboardEvent.code': 'Use `event.keyCode`.',
  'Element.scrollTo': 'Set `scrollTop` and `scrollLeft`.',
  'Promise.finally': 'Pass the same function twice: `.then(done, done)`.',
  append: 'Use `appendChild`, with `document.createTextNode` for text.',
  prepend: 'Use `parent.insertBefore(node, parent.firstChild)`.',
  before: 'Use `element.parentNode.insertBefore(node, element)`.',
  after: 'Use `element.parentNode.insertBefore(node, element.nextSibling)`.',
  replaceWith: 'Use `element.parentNode.replaceChild(node, element)`.',
  replaceChildren: "Set `textContent = ''` and then `appendChild` each node.",
  toggleAttribute: 'Use `setAttribute` and `removeAttribute`.',
  isConnected: 'Use `document.documentElement.contains(node)`.',
  reportValidity: 'Use `checkValidity()` and show the message yourself.',
  toBlob: 'Use `toDataURL()`.',
  sendBeacon: 'Use `XMLHttpRequest`.',
  clipboard: 'Test `navigator.clipboard` first, and otherwise select the text for the user to copy.',
  replaceAll: 'Use `replace` with a `g` regular expression, or `split(a).join(b)`.',
  padStart: "Prefix and cut: `('00' + value).slice(-2)`.",
  padEnd: "Append and cut: `(value + '  ').slice(0, 2)`.",
  trimStart: "Use `replace(/^\\s+/, '')`.",
  trimEnd: "Use `replace(/\\s+$/, '')`.",
  matchAll: 'Call `regex.exec(text)` in a loop.',
  flat: 'Use `Array.prototype.concat.apply([], lists)`.',
  flatMap: 'Use `Array.prototype.concat.apply([], list.map(callback))`.',
  at: 'Use an index: `list[list.length - 1]`.',
};
