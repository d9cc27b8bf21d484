import { expect, test } from 'vitest';
import { findingsFor } from '../../support/modern.js';

const found = (name, text) => findingsFor(name, text, 'safari 15', { ecmaVersion: 'latest' });

test.each([
  ['a.js', "new Intl.NumberFormat('de', { style: 'percent', roundingMode: 'floor' });", 'warning api/usage'],
  ['a.js', 'document.body.animate(frames, { composite: "add" });', 'warning api/usage'],
  ['a.js', "addEventListener('scrollend', f);", 'warning api/usage'],
  ['a.js', "document.addEventListener('fullscreenchange', f);", 'warning api/usage'],
  ['a.js', "new URLSearchParams().delete('a', 'b');", 'warning api/usage'],
  ['a.js', "import a from './a.json' with { type: 'json' };", 'error es5/module'],
  ['a.html', '<script type="importmap">{}</script>', 'warning html/attribute'],
  ['a.css', 'a { grid-template-rows: subgrid; }', 'warning css/value'],
  ['a.css', 'a::before { content: ">" / ""; }', 'warning css/value'],
  ['a.css', 'a { border-radius: calc(infinity * 1px); }', 'warning css/value'],
])('%s: %s', async (name, text, expected) => {
  expect(await found(name, text)).toEqual([`${expected} 1`]);
});

test.each([
  ['a.js', 'chart.animate(frames, { composite: "add" }); bus.addEventListener("scrollend", f);'],
  ['a.js', "if ('onscrollend' in window) addEventListener('scrollend', f); addEventListener('touchstart', f);"],
  ['a.js', "document.addEventListener('fullscreenchange', f); document.addEventListener('webkitfullscreenchange', f);"],
  ['a.ts', "import a from './a.json' with { type: 'json' };"],
  ['a.html', '<script async src="/es-module-shims.js"></script><script type="importmap">{}</script>'],
  ['a.css', 'a { content: "a / b"; background: linear-gradient(var(--stops)); }'],
])('passes: %s: %s', async (name, text) => {
  expect(await found(name, text)).toEqual([]);
});
