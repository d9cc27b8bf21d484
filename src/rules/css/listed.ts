import type { Severity } from '../../core/rule.js';
import { COMPATIBILITY_DATA, defineRules, inSheet } from '../define.js';

/** A feature on the fixed list for iOS 9. It is reported even after a fallback or with a prefix. */
export interface Listed {
  title: string;
  help: string;
  bad: string;
  good: string;
  severity?: Severity;
  /** Set where iOS 9.3 has some form of it: what it has. The message then says "banned", not "unsupported". */
  despite?: string;
  /** Names without their vendor prefix. With `keyword`, the property counts only with that value. */
  property?: RegExp;
  keyword?: { property: RegExp; value: RegExp };
  function?: RegExp;
  pseudo?: string;
  atRule?: string;
}

const block = (declarations: string): string => `.box { ${declarations} }`;

export const LISTED: Record<string, Listed> = {
  grid: {
    title: 'Grid',
    // Autoprefixer writes `-ms-grid-row-align` beside any `align-self`, in flexbox too.
    property: /^grid($|-template|-(column|row|area|gap)(?!-align))/,
    keyword: { property: /^display$/, value: /^(inline-)?grid$/ },
    help: 'Use flexbox: `display: flex; flex-wrap: wrap`, with widths and margins on the children.',
    bad: block('display: grid;'),
    good: block('display: flex; flex-wrap: wrap;'),
  },
  sticky: {
    title: '`position: sticky`',
    keyword: { property: /^position$/, value: /^sticky$/ },
    despite: 'only `-webkit-sticky`',
    help: 'Use `position: fixed`, and make room for the element with padding.',
    bad: block('position: sticky;'),
    good: block('position: fixed;'),
  },
  'backdrop-filter': {
    title: '`backdrop-filter`',
    property: /^backdrop-filter$/,
    despite: 'only the prefixed property',
    help: 'Use a nearly opaque `rgba()` background.',
    bad: block('backdrop-filter: blur(4px);'),
    good: block('background: rgba(255, 255, 255, 0.95);'),
  },
  'focus-visible': {
    title: '`:focus-visible`',
    pseudo: 'focus-visible',
    help: 'Use `:focus`.',
    bad: 'a:focus-visible { color: red; }',
    good: 'a:focus { color: red; }',
  },
  is: {
    title: '`:is()`',
    pseudo: 'is',
    despite: 'only the older `:matches()`',
    help: 'Write the selectors out as a list.',
    bad: ':is(h1, h2) a { color: red; }',
    good: 'h1 a, h2 a { color: red; }',
  },
  where: {
    title: '`:where()`',
    pseudo: 'where',
    help: 'Write the selectors out as a list, and mind that their specificity then counts.',
    bad: ':where(h1) a { color: red; }',
    good: 'h1 a { color: red; }',
  },
  has: {
    title: '`:has()`',
    pseudo: 'has',
    help: 'Put a class on the parent, from the template or a script.',
    bad: '.card:has(img) { color: red; }',
    good: '.card.with-image { color: red; }',
  },
  'aspect-ratio': {
    title: '`aspect-ratio`',
    property: /^aspect-ratio$/,
    help: 'Give the box `height: 0` and a percentage `padding-top` (56.25% for 16:9), and position its content absolutely.',
    bad: block('aspect-ratio: 16 / 9;'),
    good: block('height: 0; padding-top: 56.25%;'),
  },
  'place-shorthand': {
    title: '`place-items`, `place-content` and `place-self`',
    property: /^place-(items|content|self)$/,
    help: 'Use `align-items` or `align-self`, and `justify-content`, on a flex container.',
    bad: block('place-items: center;'),
    good: block('align-items: center; justify-content: center;'),
  },
  'container-query': {
    title: '`@container`',
    atRule: 'container',
    help: 'Use a `@media` query, or a class on the container.',
    bad: '@container (min-width: 400px) { a { color: red; } }',
    good: '@media (min-width: 400px) { a { color: red; } }',
  },
  layer: {
    title: '`@layer`',
    atRule: 'layer',
    help: 'Take the rules out of the layer and order them by source position.',
    bad: '@layer base { a { color: red; } }',
    good: 'a { color: red; }',
  },
  supports: {
    title: '`@supports`',
    atRule: 'supports',
    despite: 'it',
    help: 'Write the one version that every target understands.',
    bad: '@supports (display: flex) { a { color: red; } }',
    good: 'a { color: red; }',
  },
  clamp: {
    title: '`clamp()`',
    function: /^clamp$/,
    help: 'Set the preferred value, and bound it with `min-`/`max-` properties or `@media` queries.',
    bad: block('width: clamp(10em, 50%, 30em);'),
    good: block('width: 50%; min-width: 10em; max-width: 30em;'),
  },
  'min-max': {
    title: '`min()` and `max()`',
    function: /^(min|max)$/,
    help: 'Pair the property with its `min-` or `max-` twin, or use a `@media` query.',
    bad: block('width: min(100%, 600px);'),
    good: block('width: 100%; max-width: 600px;'),
  },
  'color-mix': {
    title: '`color-mix()`',
    function: /^color-mix$/,
    help: 'Write the resulting colour as a hex or `rgba()` value.',
    bad: block('color: color-mix(in srgb, red, blue);'),
    good: block('color: #800080;'),
  },
  'logical-property': {
    title: 'Logical properties',
    property:
      /^((scroll-)?(margin|padding)|border|inset|overflow)-(inline|block)(-|$)|^(min-|max-)?(inline|block)-size$|^border-(start|end)-(start|end)-radius$/,
    despite: 'only a few, under older `-webkit-` names',
    help: 'Use the physical properties: `left` and `right` or `width` for inline, `top` and `bottom` or `height` for block.',
    bad: block('margin-inline: auto;'),
    good: block('margin-left: auto; margin-right: auto;'),
  },
  inset: {
    title: '`inset`',
    property: /^inset$/,
    help: 'Write `top`, `right`, `bottom` and `left`.',
    bad: block('inset: 0;'),
    good: block('top: 0; right: 0; bottom: 0; left: 0;'),
  },
  var: {
    title: '`var()`',
    function: /^var$/,
    despite: 'it, but 9.0 to 9.2 do not',
    help: 'Write the value itself. For themes, repeat the rule under a class.',
    bad: block('color: var(--ink);'),
    good: block('color: #222;'),
  },
  'flex-gap': {
    title: 'Flexbox `gap`',
    property: /^(row-|column-)?gap$/,
    help: 'Put margins on the children: `.row > * + * { margin-left: 8px; }`, or `margin-top` in a column.',
    bad: block('display: flex; gap: 8px;'),
    good: '.box { display: flex; }\n.box > * + * { margin-left: 8px; }',
  },
  'overflow-overlay': {
    title: '`overflow: overlay`',
    keyword: { property: /^overflow(-[xy])?$/, value: /^overlay$/ },
    despite: 'it in part',
    help: 'Use `overflow: auto`, with `-webkit-overflow-scrolling: touch`.',
    bad: block('overflow: overlay;'),
    good: block('overflow: auto;'),
  },
  'smooth-scroll': {
    title: '`scroll-behavior: smooth`',
    keyword: { property: /^scroll-behavior$/, value: /^smooth$/ },
    help: 'Remove it, or animate `scrollTop` in a script.',
    bad: 'html { scroll-behavior: smooth; }',
    good: 'html { scroll-behavior: auto; }',
  },
  'overscroll-behavior': {
    title: '`overscroll-behavior`',
    property: /^overscroll-behavior(-|$)/,
    help: 'Remove it, or call `preventDefault()` in a `touchmove` listener at the edge.',
    bad: block('overscroll-behavior: contain;'),
    good: block('overflow: auto;'),
  },
  'accent-color': {
    title: '`accent-color`',
    property: /^accent-color$/,
    help: 'Style the control yourself, after `-webkit-appearance: none`.',
    bad: 'input { accent-color: green; }',
    good: 'input { -webkit-appearance: none; background: green; }',
  },
  'content-visibility': {
    title: '`content-visibility`',
    property: /^content-visibility$/,
    help: 'Remove it. To hide content, use `display: none`.',
    bad: block('content-visibility: hidden;'),
    good: block('display: none;'),
  },
  'object-fit': {
    title: '`object-fit`',
    severity: 'warning',
    property: /^object-fit$/,
    despite: 'it, but not `object-position`',
    help: 'Show the image as a background with `background-size: cover` or `contain`.',
    bad: 'img { object-fit: cover; }',
    good: block('background-size: cover;'),
  },
};

export const DROPPED =
  'A browser drops CSS that it does not know without a word, so the page looks right everywhere but on the device.';
const BANNED =
  'It is on the fixed list for iOS 9, whose support for it is partial, prefixed or missing from early versions.';

export const LISTED_RULES = Object.entries(LISTED).flatMap(
  ([name, { title, severity = 'error', despite, help, bad, good }]) =>
    defineRules('css', COMPATIBILITY_DATA, {
      [name]: {
        severity,
        title: `${title} on iOS 9`,
        why: despite ? BANNED : DROPPED,
        help,
        bad: inSheet(bad),
        good: inSheet(good),
      },
    }),
);
