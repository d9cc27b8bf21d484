import { parse } from 'acorn';
import { expect, test } from 'vitest';
import { covered, inLegacy } from '../../support/memory.js';

const spans = async (text, group) =>
  (await inLegacy('a.js', text, group))
    .filter(({ rule }) => rule.startsWith('es5/'))
    .map((finding) => `${finding.rule.slice(4)} ${covered(text, finding)}`);

test.each([
  ['const a = 1, b = 2;', ['const const']],
  ['var f = a => b => a;', ['arrow-function a => b => a', 'arrow-function b => a']],
  ['var s = `a${`b`}`;', ['template-literal `a${`b`}`', 'template-literal `b`']],
  ['class A extends B { m() { super.m(); } }', ['class class A extends B', 'super super']],
  ['var { a, b: [c, ...d], ...e } = f;', ['destructuring { a, b: [c, ...d], ...e }', 'object-spread ...e']],
  ['[a, b] = [b, a];', ['destructuring [a, b]']],
  ['let [a, b] = pair;', ['let let', 'destructuring [a, b]']],
  ['let\na = 1;', ['let let']],
  [
    'var o = { a, b() {}, [c]: 1, *d() {}, get e() {} };',
    ['property-shorthand a', 'method-shorthand b()', 'computed-key [c]', 'generator *d()', 'method-shorthand *d()'],
  ],
  ['x = (a) /* c */ ** 2; x **= 2;', ['exponent **', 'exponent **=']],
  ['a?.b?.(c) ?? d;', ['optional-chaining ?.', 'optional-chaining ?.', 'nullish-coalescing ??']],
  ['f(1, /* x */);', ['trailing-comma ,']],
  [
    'var r = /(?<n>a)(?<!b)/su;',
    ['regex-named-group (?<n>a)', 'regex-lookbehind (?<!b)', 'regex-flag s', 'regex-flag u'],
  ],
  ["var s = '\\\\u{1} \\u{61}';", ['unicode-escape \\u{61}']],
  [
    "import a from 'a';\nexport default import.meta;",
    ["module import a from 'a';", 'module export', 'module import.meta'],
  ],
  ["function f() { 'use strict'; switch (a) { case 1: function g() {} } }", ['block-function function g()']],
  ['if (a) { function sloppy() {} }', []],
  ['var let = 1; let = let + 1;', []],
  ['var a = ;\nvar f = () => 1;', ['syntax ;', 'arrow-function () => 1']],
  ["'use strict'; var o = { a: 1, a: 2 }; let b;", ['syntax a', 'let let']],
])('%s', async (text, expected) => {
  expect(await spans(text)).toEqual(expected);
});

test.each([
  'var 𐐀 = 1;',
  'var a = <b/>;',
  'function f( {',
  'var enum;',
  '@dec class A {}',
  'return 1;',
  'var a: number;',
  '"',
  'var r = /(/;',
  'x = { __proto__: a, "__proto__": b, get a() {}, a: 1 };',
])('what acorn rejects as ES5 is an error: %s', async (text) => {
  expect(() => parse(text, { ecmaVersion: 5 })).toThrow();
  expect((await inLegacy('a.js', text)).map(({ severity }) => severity)).toContain('error');
});

test('a message tells a ban from a lack, and names the first version with support', async () => {
  const [banned, lacking] = await inLegacy('a.js', 'const a = () => 1;');
  expect(banned.message).toContain('banned by policy');
  expect(lacking.message).toContain('iOS 9.3 (supported from 10)');
});

test('a group may allow a later edition', async () => {
  expect(await spans('const f = async () => a?.b; export { f }; var r = /a/ys;', 'ecmaVersion: 2017')).toEqual([
    'optional-chaining ?.',
    'regex-flag s',
  ]);
  expect(await spans('let a = 2 ** 2;', 'ecmaVersion: 6, targets: ["ios_saf 10"]')).toEqual(['exponent **']);
});
