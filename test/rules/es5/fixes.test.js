import { expect, test } from 'vitest';
import { fixed, fixedFully } from '../../support/fixes.js';
import { inLegacy, POLICY } from '../../support/memory.js';

test.each([
  ['const a = 1; let b;', 'var a = 1; var b;'],
  ['for (let i = 0; i < 2; i++) { const a = i; f(a); }', 'for (var i = 0; i < 2; i++) { var a = i; f(a); }'],
  [
    'for (let i = 0; i < 2; i++) f(i); for (let i = 0; i < 3; i++) g(i);',
    'for (var i = 0; i < 2; i++) f(i); for (var i = 0; i < 3; i++) g(i);',
  ],
  ['while (a) { let seen; seen = seen || f(); }', 'while (a) { var seen = undefined; seen = seen || f(); }'],
  ['const a = 1; function f() { return a; } f();', 'var a = 1; function f() { return a; } f();'],
  [
    'const t = setInterval(function () { clearInterval(t); });',
    'var t = setInterval(function () { clearInterval(t); });',
  ],
  [
    'f(a => b => ({ a }), () => { g(); }, (a, b,) => (a));',
    'f(function (a) { return function (b) { return ({ a: a }); }; }, function () { g(); }, function (a, b) { return (a); });',
  ],
  ['(() => { f(); })();', '(function () { f(); })();'],
  ['f(() => () => this.a);', 'f(function () { return function () { return this.a; }.bind(this); }.bind(this));'],
  [
    "a = `it's ${b}${1}\\n`; c = `${a + 1}`.length;",
    "a = 'it\\'s ' + String(b) + 1 + '\\n'; c = ('' + (a + 1)).length;",
  ],
  ['a = `<p>\n${b.length}</p>`;', "a = '<p>\\n' + b.length + '</p>';"],
  ['a = `one\n  two`;', "a = 'one\\n' +\n  '  two';"],
  [
    'a = { b() { return 0b11 + 1_0; } }; try {} catch {}',
    'a = { b: function () { return 3 + 10; } }; try {} catch (ignored) {}',
  ],
  ["a = '\\u{1F36A}';", "a = '\\uD83C\\uDF6A';"],
  [
    'function f(a, b = 1, ...c) { // why\r\n\tg(a);\r\n}',
    'function f(a) { // why\r\n\tvar b = arguments[1];\r\n\tif (b === undefined) b = 1;\r\n\tvar c = Array.prototype.slice.call(arguments, 2);\r\n\tg(a);\r\n}',
  ],
  [
    '(function ({ a, b: c = 2 } = {}) {})();',
    '(function (item) { if (item === undefined) item = {}; var a = item.a; var c = item.b; if (c === undefined) c = 2; })();',
  ],
  ['const { a, b: { c } } = getSize();', 'var size = getSize();\nvar a = size.a;\nvar b = size.b;\nvar c = b.c;'],
  ["const [a, , b] = text.split(',');", "var parts = text.split(',');\nvar a = parts[0];\nvar b = parts[2];"],
  [
    'a = b?.c; d?.e(); if (f?.g || h?.i === 1) j();',
    'a = b == null ? undefined : b.c; if (d != null) d.e(); if ((f != null && f.g) || (h != null && h.i === 1)) j();',
  ],
  ['a = user?.city ?? 1;', 'var city = user == null ? undefined : user.city;\na = city != null ? city : 1;'],
  ['a.done?.(1);', 'var done = a.done;\nif (done != null) done.call(a, 1);'],
  ['a = f() + (b.size ?? 0);', 'var size;\na = f() + ((size = b.size) != null ? size : 0);'],
  ['a ||= 1; b.c ??= 2 ** d;', 'if (!a) a = 1; if (b.c == null) b.c = Math.pow(2, d);'],
  ['const a = { b: 1, [c]: 2, d };', 'var a = { b: 1 };\na[c] = 2;\na.d = d;'],
  ['a = { ...b, c: 1 };', 'a = Object.assign({}, b, { c: 1 });'],
  [
    'const a = [1]; b = [...a, 2]; Math.max(...a); c = [...new Set(a)];',
    'var a = [1]; b = a.concat([2]); Math.max.apply(Math, a); c = Array.from(new Set(a));',
  ],
  [
    'const a = [1];\nfor (const b of a) {\n  f(b);\n}',
    'var a = [1];\nfor (var aIndex = 0; aIndex < a.length; aIndex++) {\n  var b = a[aIndex];\n  f(b);\n}',
  ],
  [
    'class A {\n  // Starts empty.\n  b = [];\n\n  constructor(c) {\n    this.c = c;\n  }\n\n  /** Why. */\n  d() {}\n}',
    "var A = (function () {\n  'use strict';\n\n  function A(c) {\n    // Starts empty.\n    this.b = [];\n    this.c = c;\n  }\n\n  /** Why. */\n  A.prototype.d = function () {};\n\n  Object.keys(A.prototype).forEach(function (key) { Object.defineProperty(A.prototype, key, { enumerable: false }); });\n  return A;\n})();",
  ],
  ["document.querySelectorAll('a').forEach(f);", "Array.prototype.forEach.call(document.querySelectorAll('a'), f);"],
  [
    "a = Object.values(b); c = 'd'.replaceAll('.', e);",
    "a = Object.keys(b).map(function (key) { return b[key]; }); c = 'd'.replace(/\\./g, e);",
  ],
  [
    "var a = document.createElement('a'); document.body.append(a);",
    "var a = document.createElement('a'); document.body.appendChild(a);",
  ],
])('%s', async (text, expected) => {
  expect(await fixed(text)).toBe(expected);
});

test.each([
  'for (let i = 0; i < 2; i++) later(function () { use(i); });',
  'var a = 1; { let a = 2; } use(a);',
  'function f() { { let a = 1; } return a; }',
  'f(); let a = 1; function f() { return a; }',
  'const a = 1; a = 2;',
  'const name = 1;',
  'const App = window.App;',
  'switch (a) { case 1: let b = 1; case 2: use(b); }',
  'function f() { let a = 1; eval(b); }',
  'f(() => () => arguments);',
  'var f = () => {}\n(g)();',
  'tag`a`; `use strict`;',
  'a = { __proto__, b() { return super.b(); } };',
  'a = 0b1.toString();',
  'function f(a = 1) { return arguments[0]; }',
  'function f(a = b) { var b; }',
  'a = { set b(c = 1) {} };',
  'function* f(a = g()) {}',
  'var [a, b] = unknown;',
  'for (var a of unknown) f(a);',
  'a = [...unknown]; f(...unknown);',
  'var a = [1]; a = new Set(); for (var b of a) f(b);',
  'var { a, /* why */ b } = c;',
  '(a?.b)(); delete a?.b;',
  'a = { [b]: 1, get c() {} };',
  "a = { ['__proto__']: 1 };",
  'class A extends Error {}',
  'class A { #b; }',
  'function f() { return Object.entries(arguments); }',
  'function A() { this.a = []; } B.prototype.b = function () { f(...this.a); };',
  'new A(); class A {}',
  "a = document.querySelector('a'); a.append(text);",
])('no fix is offered for %s', async (text) => {
  expect(await fixed(text)).toBe(text);
});

test('no fix brings in an API that a target lacks', async () => {
  const text = 'a = { ...b }; c = [...new Set()];';
  expect(await fixed(text, 'a.js', 'ie 11')).toBe(text);
});

test('`includes` becomes `indexOf` unless it may look for NaN', async () => {
  expect(await fixed("var a = [b]; c = !a.includes('d') && 'e'.startsWith(f); a.includes(g);", 'a.js', 'ie 11')).toBe(
    "var a = [b]; c = a.indexOf('d') === -1 && 'e'.indexOf(f) === 0; a.includes(g);",
  );
});

test('a list that another script may replace is not evident', async () => {
  const files = { ...POLICY, 'legacy/a.js': 'var list = []; f(...list);', 'legacy/b.js': 'list = new Set();' };
  expect(await fixedFully(files)).toEqual(files);
});

test('a class that is handed to anything but reflection is not covered by a test of its callers', async () => {
  const text =
    "function A() {}\nA.prototype.b = function () { new BroadcastChannel('c'); };\nif (window.BroadcastChannel) new A().b();";
  expect(await inLegacy('a.js', `${text} Object.freeze(A.prototype);`)).toEqual([]);
  expect(await inLegacy('a.js', `${text} run(Object.freeze(A.prototype));`)).toHaveLength(1);
  expect(await inLegacy('a.js', `${text} Object.values(A.prototype).forEach(run);`)).toHaveLength(2);
});

test('a feature test still covers a class once it is fixed', async () => {
  const text = "class A { b() { new BroadcastChannel('c'); } }\nif (window.BroadcastChannel) new A().b();";
  expect(await inLegacy('a.js', await fixed(text))).toEqual([]);
});
