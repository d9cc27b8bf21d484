import { expect, test } from 'vitest';
import { covered, inLegacy } from '../../support/memory.js';

const found = async (text, group) =>
  (await inLegacy('a.css', text, group)).map(
    (finding) => `${finding.severity} ${finding.rule.slice(4)} ${covered(text, finding)}`,
  );

test.each([
  ['a { display: -ms-grid; grid-gap: 1px }', ['error grid display: -ms-grid', 'error grid grid-gap: 1px']],
  [
    'a { color: red; color: /* x */ VAR(--a, max(1px, 2px)) }',
    ['error var VAR(--a, max(1px, 2px))', 'error min-max max(1px, 2px)'],
  ],
  ['a { -webkit-backdrop-filter: blur(1px) }', ['error backdrop-filter -webkit-backdrop-filter: blur(1px)']],
  [
    'a { column-gap: 1px; border-start-end-radius: 0; overflow-y: overlay }',
    [
      'error flex-gap column-gap: 1px',
      'error logical-property border-start-end-radius: 0',
      'error overflow-overlay overflow-y: overlay',
    ],
  ],
  ['@media print { a:not(:HAS(b)) { top: 0 } }', ['error has :HAS']],
  ['.text { columns: 2 }\n.text.wide { column-gap: 1px }', []],
  [
    'a { color: #0008; top: 1svh; color: rgb(0, 0, 0, .5) }',
    ['warning value #0008', 'warning value 1svh', 'warning value rgb(0, 0, 0, .5)'],
  ],
  [
    'a { background: linear-gradient(red 0 50%, blue); display: contents; justify-content: space-evenly }',
    ['warning value linear-gradient(red 0 50%, blue)', 'warning value contents', 'warning value space-evenly'],
  ],
  ['a { width: -moz-fit-content; width: fit-content }', ['warning prefix fit-content']],
  [
    'a { padding-top: env(safe-area-inset-top); text-decoration: underline dotted }',
    ['warning value env', 'warning value underline dotted'],
  ],
  [
    'a { touch-action: none; scale: 2; background-clip: text }',
    ['warning value none', 'warning property scale', 'warning value text'],
  ],
  ['a:hover, a:focus-within { top: 0 }', ['error selector :focus-within']],

  ['input::-webkit-input-placeholder, input::placeholder { top: 0 }', ['error selector ::placeholder']],
  ['a::-moz-focus-inner, a { top: 0 }', ['warning selector ::-moz-focus-inner']],
  ['a { direction: {DIRECTION}; }', ['warning syntax DIRECTION};']],
  ['a { @media print { top: 0 } }', ['error nesting @media']],
  [
    '@media (min-resolution: 2dppx), (400px <= width) { a { top: 0 } }',
    ['warning media-query (min-resolution: 2dppx)', 'warning media-query (400px <= width)'],
  ],
  ['a { background: url("a.WEBP?v=1") }', ['warning image-format "a.WEBP?v=1"']],
  ['a { color red; }\nb { display: grid }', ['warning syntax color', 'error grid display: grid']],
])('%s', async (text, expected) => {
  expect(await found(text)).toEqual(expected);
});

test.each([
  'a { -ms-grid-row-align: center; -ms-grid-column-align: center; align-self: center }',
  'a { min-width: -webkit-max-content; min-width: max-content; width: -webkit-min-content; width: min-content }',
  'a { display: flex; justify-content: space-between; align-content: space-around; flex: 1 1 auto; transform: rotate(1deg); clip: rect(0, 0, 0, 0) }',
  'a { background: #000; background-color: rgb(0 0 0 / 50%) }',
  'a { height: 100vh } a { height: 100dvh }',
  'a { -webkit-background-clip: text; background-clip: text; page-break-inside: avoid; break-inside: avoid }',
  'a { *zoom: 1; _height: 1px; filter: progid:DXImageTransform.Microsoft.gradient(startColorstr=#80000000); -moz-osx-font-smoothing: grayscale }',
  'a { font-family: system-ui, sans-serif; transition: gap 1s; word-wrap: break-word; -webkit-overflow-scrolling: touch; caret-color: red }',
  'a { background: radial-gradient(circle at 50% 50%, red, blue 50%); -webkit-line-clamp: 2 }',
  '::selection { color: red } a::-moz-focus-inner, b::-moz-focus-inner { top: 0 } ::-webkit-scrollbar { top: 0 }',
  '@media (-webkit-min-device-pixel-ratio: 2), (min-resolution: 192dpi) { a { top: 0 } }',
  '@media (prefers-reduced-motion: reduce) { a { top: 0 } } @page { size: A4 } @keyframes a { 50% { top: 0 } }',
  '@font-face { font-display: swap; src: url(a.woff2), url(a.woff) }',
  '.webp a { background: url(a.webp) }',
  'a { background: url(a.jpg); background: image-set(url(a.avif) type("image/avif")) }',
  'a { top: 0 } /*# sourceMappingURL=data:application/json;base64,!!! */',
])('silent: %s', async (text) => {
  expect(await found(text)).toEqual([]);
});

test('what iOS 9.3 has in some form is called banned, and a discarded rule is named', async () => {
  const [variable, selector] = await inLegacy('a.css', 'a { top: var(--a) }\nb, i, u:focus-visible { top: 0 }');
  expect(variable.message).toMatch(/banned by policy/);
  expect(selector.message).toContain('the whole rule is discarded, with its 2 other selectors');
});

test('beyond iOS 9 the data decides, and a fallback counts', async () => {
  const css =
    'a { color: var(--a); display: flex; gap: 1px }\nb { display: grid; gap: 1px }\ni { top: 0; top: clamp(1px, 2px, 3px) }';
  expect(await found(css, 'targets: ["ios_saf 12.2"]')).toEqual(['warning property gap']);
  expect(await found(css, 'targets: ["chrome 120"]')).toEqual([]);
  expect(await found('a:not(.b, .c) { top: 0 } [a="b" i] { top: 0 }', 'targets: ["chrome 38"]')).toEqual([
    'warning selector :not',
    'warning selector [a="b" i]',
  ]);
  expect(await found('a { top: var(--a) }', 'targets: ["ie 11"]')).toEqual(['warning value var']);
});
