import type { AnyNode, ObjectExpression } from 'acorn';
import type { CallSite } from '../../analysis/js/call-site.js';
import type { CallNode } from '../../analysis/js/calls.js';
import { isElement, OWN } from '../../analysis/js/types/built-ins.js';
import type { ScriptFacts } from '../../analysis/js/script-facts.js';
import { memoizeWeakly } from '../../core/collections.js';
import { keyName, lastName, stringValue, writtenText } from '../../syntax/javascript.js';

/** A way to call a function that came later than the function. */
export interface CallForm {
  /** The names of the functions. */
  callees: string;
  /** Its key in the table's `details`. */
  detail: string;
  /** The part of a call that has this form, if it has. */
  find(site: CallSite): AnyNode | false | undefined;
  label(site: CallSite): string;
  effect: string;
  help(site: CallSite): string;
  /** The members that a test for it asks for, or the options that it offers as getters. */
  testedAs?: string[];
  throws?(site: CallSite): boolean;
  /** The APIs whose polyfills also serve it. `$` is the name of the function. */
  polyfills?: string[];
  /** The function's own place in the table. Where that is missing, it is the finding. */
  needs?(site: CallSite): [group: string, name: string];
}

export const THROWS = 'this line throws there';

const locale = (callees: string, index: number): CallForm => ({
  callees,
  detail: 'locale-arguments',
  find: (site) => site.args[index] && site.receiver() !== OWN && site.args[index],
  label: ({ name }) => `The locale argument of \`${name}\``,
  effect: "it is ignored, as are the options, and the device's own format is used",
  help: () => 'Format the value yourself, or on the server.',
  polyfills: ['Intl'],
});

const listenerOption = (option: string, effect: string, help: string): CallForm => ({
  callees: 'addEventListener',
  detail: `listener-${option}`,
  find: (site) => hasKey(site.objectAt(2), new RegExp(`^${option}$`)) && site.receiver() !== OWN && site.args[2],
  label: () => `The \`${option}\` option of \`addEventListener\``,
  effect,
  help: () => help,
  testedAs: [option],
  polyfills: ['EventTarget.$'],
  needs: () => ['details', 'listener-options'],
});

const laterArgument = (callees: string, detail: string, receiver: string, index: number, effect: string): CallForm => ({
  callees,
  detail,
  find: (site) => site.args[index] && site.receiver() === receiver && site.args[index],
  label: ({ name }) => `This argument of \`${name}\``,
  effect,
  help: () => 'Do that part yourself.',
  polyfills: [receiver === 'Window' ? '$' : receiver],
  needs: ({ name }) => ['globals', receiver === 'Window' ? name : receiver],
});

export const CALL_FORMS: CallForm[] = [
  laterArgument('abort', 'abort-reason', 'AbortController', 0, 'the signal has no reason'),
  laterArgument('has delete', 'params-value', 'URLSearchParams', 1, 'every value of that name counts'),
  laterArgument('FormData', 'form-submitter', 'Window', 1, "the button's value is left out"),
  {
    callees: 'addEventListener removeEventListener',
    detail: 'media-query-events',
    find: (site) =>
      stringValue(site.args[0]) === 'change' &&
      site.receiver() === 'MediaQueryList' &&
      site.facts.callsTo('addListener').length === 0 &&
      site.method,
    label: ({ name }) => `\`MediaQueryList.${name}\``,
    effect: THROWS,
    help: ({ name }) => `Call \`${name.replace('Event', '')}(listener)\`.`,
    testedAs: ['addEventListener', 'removeEventListener'],
    throws: () => true,
  },
  {
    callees: 'addEventListener',
    detail: 'listener-options',
    find: (site) => losesOptions(site.objectAt(2)) && site.receiver() !== OWN && site.args[2],
    label: () => 'The options object of `addEventListener`',
    effect: 'it is read as `capture = true`, and `once` and `passive` are lost',
    help: () => 'Pass `false`. For `once`, call `removeEventListener` in the listener.',
    testedAs: ['passive', 'once', 'signal', 'capture'],
    polyfills: ['EventTarget.$'],
  },
  listenerOption('once', 'the listener runs every time', 'Call `removeEventListener` in the listener.'),
  listenerOption('signal', 'aborting leaves the listener in place', 'Call `removeEventListener`.'),
  {
    callees: 'addEventListener',
    detail: 'pointer-events',
    find: (site) =>
      /^pointer(down|up|move|over|out|enter|leave|cancel)$/.test(stringValue(site.args[0]) ?? '') &&
      !listensForTouchOrMouse(site.facts) &&
      site.receiver() !== OWN &&
      site.args[0],
    label: ({ args }) => `The \`${stringValue(args[0])}\` event`,
    effect: 'this listener never runs',
    help: () => 'Listen for the touch and mouse events as well.',
    polyfills: ['PointerEvent'],
  },
  {
    callees: 'scrollIntoView',
    detail: 'scroll-into-view-options',
    find: (site) => hasKey(site.objectAt(0), /^(behavior|block|inline)$/) && site.receiver() !== OWN && site.args[0],
    label: () => 'The options object of `scrollIntoView`',
    effect: 'it is read as `true` and the page jumps to the top of the element',
    help: () => 'Pass `true` or `false`.',
    testedAs: ['scrollBehavior', 'scroll-behavior', 'behavior'],
    polyfills: ['Element.$'],
  },
  {
    callees: 'scroll scrollTo scrollBy',
    detail: 'scroll-options',
    find: (site) => site.objectAt(0) && site.receiver() === 'Window' && site.args[0],
    label: ({ name }) => `The options object of \`${name}\``,
    effect: 'the page does not scroll to that place',
    help: () => 'Pass two numbers: `window.scrollTo(x, y)`.',
    testedAs: ['scrollBehavior', 'scroll-behavior', 'behavior'],
    polyfills: ['$'],
  },
  {
    callees: 'scroll scrollTo scrollBy',
    detail: 'element-scroll-options',
    find: (site) => site.objectAt(0) && isElement(site.receiver()) && site.args[0],
    label: ({ name }) => `The options object of \`${name}\``,
    effect: 'the element does not scroll to that place',
    help: () => 'Set `scrollTop` and `scrollLeft`.',
    testedAs: ['scrollBehavior', 'scroll-behavior', 'behavior'],
    polyfills: ['Element.$'],
    needs: ({ name }) => [`.${name}`, 'Element'],
  },
  {
    callees: 'add remove',
    detail: 'several-tokens',
    find: (site) => site.args[1] && site.receiver() === 'DOMTokenList' && site.args[1],
    label: ({ name }) => `A second argument of \`classList.${name}\``,
    effect: 'only the first class is changed',
    help: ({ name }) => `Call \`${name}\` once for each class.`,
    polyfills: ['DOMTokenList.$'],
  },
  {
    callees: 'contains',
    detail: 'document-contains',
    find: (site) => site.receiver() === 'Document' && site.method,
    label: () => '`document.contains`',
    effect: THROWS,
    help: () => 'Call `document.documentElement.contains`.',
    testedAs: ['contains'],
    throws: () => true,
    polyfills: ['Node.$', 'Document.$'],
  },
  {
    callees: 'Set Map WeakMap',
    detail: 'collection-items',
    find: (site) => site.args[0] && site.receiver() === 'Window' && site.args[0],
    label: ({ name }) => `The argument of \`new ${name}()\``,
    effect: 'the collection starts empty',
    help: () => 'Add the items one by one.',
    polyfills: ['$'],
    needs: ({ name }) => ['globals', name],
  },
  {
    callees: 'URLSearchParams',
    detail: 'search-params-record',
    find: (site) => site.objectAt(0) && site.receiver() === 'Window' && site.args[0],
    label: () => 'An object as the argument of `new URLSearchParams()`',
    effect: 'the query is `[object Object]`',
    help: () => 'Call `append` for each key.',
    polyfills: ['$'],
    needs: ({ name }) => ['globals', name],
  },
  {
    callees: 'RegExp',
    detail: 'regexp-copy',
    find: (site) =>
      site.args[1] &&
      site.facts.types().nameOf(site.args[0]) === 'RegExp' &&
      site.receiver() === 'Window' &&
      site.args[1],
    label: () => 'Copying a regular expression with new flags',
    effect: THROWS,
    help: () => 'Pass its `source`.',
    throws: () => true,
    polyfills: ['$', 'RegExp.constructor'],
  },
  {
    callees: 'Date parse',
    detail: 'date-with-space',
    find: (site) =>
      site.args.length === 1 &&
      isDateWithSpace(site.args[0]) &&
      site.receiver() === (site.name === 'Date' ? 'Window' : 'Date$') &&
      site.args[0],
    label: () => 'A date with a space before its time',
    effect: 'it is an invalid date there',
    help: () => 'Write the date with slashes, or pass its parts as numbers.',
  },
  {
    callees: 'querySelector querySelectorAll matches closest find $ jQuery',
    detail: 'unclosed-selector',
    find: ({ args: [selector] }) => endsInOpenBracket(stringValue(selector) ?? '') && selector,
    label: () => 'The closing of a `[` that a selector leaves open',
    effect: THROWS,
    help: () => 'Add the `]`.',
  },
  {
    callees: 'createTreeWalker createNodeIterator',
    detail: 'walker-defaults',
    find: (site) => site.args.length < 4 && site.receiver() === 'Document' && site.method,
    label: ({ name }) => `\`${name}\` with fewer than four arguments`,
    effect: THROWS,
    help: () => 'Pass all four: `(root, whatToShow, null, false)`.',
  },
  locale('toLocaleString toLocaleDateString toLocaleTimeString', 0),
  locale('localeCompare', 1),
  {
    callees: 'toggle',
    detail: 'toggle-force',
    find: (site) => site.args[1] && site.receiver() === 'DOMTokenList' && site.args[1],
    label: () => 'The second argument of `classList.toggle`',
    effect: 'the class flips whatever its value',
    help: () => 'Call `add` or `remove`.',
    polyfills: ['DOMTokenList.$'],
  },
  {
    callees: 'play',
    detail: 'play-promise',
    find: (site) => chainedThen(site.call) && site.receiver() !== OWN && chainedThen(site.call),
    label: () => 'The promise from `play()`',
    effect: THROWS,
    help: () => 'Keep the result and test it: `var started = media.play(); if (started) { started.catch(…); }`.',
    polyfills: ['HTMLMediaElement.$', 'HTMLAudioElement.$', 'HTMLVideoElement.$'],
    throws: (site) => isElement(site.receiver()),
  },
];

/** `a[name="b[c]"`, which Chrome and Firefox accept. */
const endsInOpenBracket = (selector: string): boolean =>
  !selector.includes('<') && /\[[\w-]+([~|^$*]?=[\w-]*)?$/.test(selector.replace(/\\.|"[^"]*"|'[^']*'/g, ''));

/** The text itself, or a library's `format` with such a pattern. */
function isDateWithSpace(node: AnyNode | undefined): boolean {
  const isFormatted = node?.type === 'CallExpression' && lastName(node.callee) === 'format';
  return /^(\d+|y{4})-(\d+|MM)-(\d+|dd) (\d+|hh):/i.test(writtenText(isFormatted ? node.arguments[0] : node, '0'));
}

function hasKey(object: ObjectExpression | undefined, key: RegExp): boolean {
  return object?.properties.some((one) => one.type === 'Property' && key.test(keyName(one) ?? '')) ?? false;
}

function losesOptions(options: ObjectExpression | undefined): boolean {
  const [first, second] = options?.properties ?? [];
  // An object is read as `true`, which is just what `{ capture: true }` asks for.
  const asksForCapture =
    first?.type === 'Property' &&
    keyName(first) === 'capture' &&
    first.value.type === 'Literal' &&
    first.value.value === true;
  // An empty object, given a getter later, is how support for the options is tested.
  const hasValues = options?.properties.some((one) => one.type !== 'Property' || one.kind === 'init') ?? false;
  return hasValues && !(asksForCapture && !second);
}

const listensForTouchOrMouse = memoizeWeakly((facts: ScriptFacts): boolean =>
  facts.callsTo('addEventListener').some((call) => /^(touch|mouse)/.test(stringValue(call.arguments[0]) ?? '')),
);

/** The `then` or `catch` that is read from a call's result. */
function chainedThen({ parent }: CallNode): AnyNode | undefined {
  const isChained =
    parent?.type === 'MemberExpression' && !parent.optional && /^(then|catch)$/.test(keyName(parent) ?? '');
  return isChained ? parent.property : undefined;
}
