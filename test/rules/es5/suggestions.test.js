import { describe, expect, test } from 'vitest';
import { fixed } from '../../support/fixes.js';
import { inLegacy } from '../../support/memory.js';

const unprovenIn = async (name, text) =>
  (await inLegacy(name, text)).flatMap(({ suggestion }) => suggestion?.unproven ?? []);

test.each([
  [
    'a.js',
    "function hide(all) { all.forEach(f); } hide(document.querySelectorAll('a'));",
    /`all` is always .* NodeList/,
  ],
  ['a.js', '{ let shown = 1; later(function () { use(shown); }); }', /twice/],
  ['a.html', '<script>f(() => { {% include "b.js" %}; });</script>', /template tag prints/],
  ['a.html', '<script>{% if a %}f(() => 1);{% else %}g();{% endif %}</script>', /other branches/],
])('what cannot be shown is left to a person, who is told what to check: %s %s', async (name, text, clause) => {
  expect(await fixed(text, name)).toBe(text);
  expect(await unprovenIn(name, text)).toEqual([expect.stringMatching(clause)]);
});

test('a block of a script that can run only once needs no care', async () => {
  const block = '{ let shown; later(function () { use(shown); }); }';
  expect(await fixed(`const once = 1; ${block}`)).toContain('{ var shown;');
  expect(await fixed(`<!doctype html><script>${block}</script>`, 'a.html')).toContain('{ var shown');
  expect(await fixed('{ let shown; use(shown); }')).toBe('{ var shown = undefined; use(shown); }');
});

describe('beside template tags', () => {
  const inPage = async (code) => (await fixed(`<script>${code}</script>`, 'a.html')).slice(8, -9);

  test.each([
    ['const a = {{ a|json }}; f(() => 1);', 'var a = {{ a|json }}; f(function () { return 1; });'],
    ['f(() => go("{% url \'a\' %}"));', 'f(function () { return go("{% url \'a\' %}"); });'],
    [
      'f(() => { {% if a %}g();{% else %}h();{% endif %} });',
      'f(function () { {% if a %}g();{% else %}h();{% endif %} });',
    ],
  ])('%s is fixed', async (text, expected) => {
    expect(await inPage(text)).toBe(expected);
  });

  test.each([
    'a = `{{ text }}`;',
    'a = {{ b }}?.c;',
    'var { a = {{ b }} } = c;',
    'f({% if a %}() => {% endif %}g());',
    'function f() { const a = 1; {% if b %}g();{% else %}a = 2;{% endif %} }',
  ])('%s is not', async (text) => {
    expect(await inPage(text)).toBe(text);
  });
});

test.each(['$gap * 2', '$sides', '1px + 2px', 'sides(2)', '#{$a}', '@gap'])(
  '`inset: %s` is not split',
  async (value) => {
    const [name, text] = [value.startsWith('@') ? 'a.less' : 'a.scss', `.a { inset: ${value}; }`];
    expect(await fixed(text, name)).toBe(text);
    expect(await fixed('.a { inset: 0 calc(1px + 2%); }', name)).toContain('left: calc(1px + 2%)');
  },
);
