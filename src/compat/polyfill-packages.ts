import { words } from '../core/collections.js';

const ELEMENT_METHODS = 'append prepend before after remove replaceWith closest matches';
const onElements = (names: string): string =>
  words(names)
    .map((name) => `Element.${name} CharacterData.${name} Document.${name} DocumentFragment.${name}`)
    .join(' ');
const CLASS_LIST = 'Element.classList DOMTokenList.add DOMTokenList.remove DOMTokenList.toggle';
export const ES2015 = `Promise Map Set WeakMap WeakSet Map.* Set.* Reflect Reflect.* Number.* Math.* Object.assign Object.is
  Object.setPrototypeOf Array.from Array.of Array.find Array.findIndex Array.fill Array.copyWithin Array.keys Array.values
  Array.entries String.raw String.fromCodePoint String.codePointAt String.includes String.startsWith String.endsWith
  String.repeat RegExp`;
const URLS = 'URL URL.* URLSearchParams URLSearchParams.*';
export const COMMON_DOM = `${onElements(ELEMENT_METHODS)} ${CLASS_LIST} CustomEvent Event KeyboardEvent MouseEvent NodeList.forEach Node.contains requestAnimationFrame`;

/** What each package installs: APIs as `polyfills` names them, `Owner.*` for all members, and entries of core-js. */
export const PACKAGES: Record<string, string> = Object.fromEntries(
  Object.entries({
    'core-js-bundle @babel/polyfill babel-polyfill': 'core-js/stable',
    'es6-shim': ES2015,
    'mootools mootools-core mootools-more': 'Event Request Array.from Object.values String.repeat',
    'react-app-polyfill': 'core-js/stable fetch',
    'whatwg-fetch isomorphic-fetch cross-fetch unfetch isomorphic-unfetch fetch-ie8 fetch-polyfill': 'fetch',
    'es6-promise promise-polyfill es6-promise-promise native-promise-only bluebird lie': 'Promise Promise.finally',
    'es6-symbol': 'Symbol',
    'es6-object-assign object-assign-polyfill': 'Object.assign',
    setimmediate: 'setImmediate clearImmediate',
    'intersection-observer': 'IntersectionObserver IntersectionObserverEntry',
    'resize-observer-polyfill @juggle/resize-observer': 'ResizeObserver',
    'mutationobserver-shim': 'MutationObserver',
    'classlist.js classlist-polyfill eligrey-classlist-js-polyfill': CLASS_LIST,
    'element-closest element-closest-polyfill': 'Element.closest Element.matches',
    'element-matches-polyfill': 'Element.matches',
    'element-remove element-remove-polyfill childnode-remove': onElements('remove'),
    'nodelist-foreach-polyfill': 'NodeList.forEach',
    '@stimulus/polyfills':
      'Array.find Array.findIndex Array.from Map Set Promise Object.assign Element.closest Element.matches EventTarget.addEventListener',
    dom4: COMMON_DOM,
    'mdn-polyfills': `${COMMON_DOM} ${ES2015}`,
    'url-polyfill': URLS,
    'url-search-params-polyfill url-search-params @ungap/url-search-params': 'URLSearchParams URLSearchParams.*',
    'formdata-polyfill': 'FormData FormData.*',
    'fast-text-encoding text-encoding text-encoding-polyfill fastestsmallesttextencoderdecoder':
      'TextEncoder TextDecoder',
    'abortcontroller-polyfill yet-another-abortcontroller-polyfill abort-controller': 'AbortController AbortSignal',
    'custom-event-polyfill': 'CustomEvent',
    'events-polyfill': 'CustomEvent Event MouseEvent KeyboardEvent FocusEvent EventTarget.addEventListener',
    'event-source-polyfill eventsource-polyfill': 'EventSource',
    'keyboardevent-key-polyfill shim-keyboard-event-key': 'KeyboardEvent.key',
    'smoothscroll-polyfill seamless-scroll-polyfill element-scroll-polyfill':
      'scroll scrollTo scrollBy Element.scroll Element.scrollTo Element.scrollBy Element.scrollIntoView',
    'requestidlecallback-polyfill requestidlecallback': 'requestIdleCallback cancelIdleCallback',
    raf: 'requestAnimationFrame cancelAnimationFrame',
    'web-animations-js': 'Element.animate Element.getAnimations Animation KeyframeEffect',
    'pepjs @wessberg/pointer-events': 'PointerEvent Element.setPointerCapture Element.releasePointerCapture',
    'dialog-polyfill': 'HTMLDialogElement HTMLDialogElement.*',
    'details-polyfill details-element-polyfill': 'HTMLDetailsElement',
    'template-polyfill @webcomponents/template': 'HTMLTemplateElement',
    picturefill: 'HTMLPictureElement',
    'wicg-inert': 'HTMLElement.inert',
    '@oddbird/popover-polyfill':
      'HTMLElement.popover HTMLElement.showPopover HTMLElement.hidePopover HTMLElement.togglePopover',
    'blueimp-canvas-to-blob': 'HTMLCanvasElement.toBlob',
    'form-request-submit-polyfill': 'HTMLFormElement.requestSubmit',
    'css.escape': 'CSS CSS.escape',
    'intl @formatjs/intl-locale @formatjs/intl-pluralrules @formatjs/intl-relativetimeformat intl-pluralrules':
      'Intl Intl.*',
    'web-streams-polyfill': 'ReadableStream WritableStream TransformStream',
    '@webcomponents/custom-elements @ungap/custom-elements document-register-element': 'customElements',
    '@webcomponents/webcomponentsjs webcomponentsjs': `customElements ShadowRoot Element.attachShadow Node.getRootNode Node.isConnected Event.composedPath HTMLTemplateElement Promise Symbol Object.assign Array.from URL ${COMMON_DOM}`,
  }).flatMap(([names, apis]) => words(names).map((name) => [name, apis])),
);

/** Imported by their bare name, these hand out a function and install nothing. */
export const PONYFILLS = new Set(
  words(
    'cross-fetch unfetch resize-observer-polyfill @juggle/resize-observer abort-controller raf bluebird lie promise-polyfill es6-symbol url-search-params @ungap/url-search-params text-encoding',
  ),
);

export const PACKAGE_NAMES = ['core-js', ...Object.keys(PACKAGES)];
