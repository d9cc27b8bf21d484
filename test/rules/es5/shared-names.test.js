import { expect, test } from 'vitest';
import { inLegacy, POLICY, reportOf } from '../../support/memory.js';

const BLOCK = 'if (ready) { const url = 1; go(url); }';
const isFixed = async (name, text, others) => (await inLegacy(name, text, '', others)).some(({ fix }) => fix);

test.each([
  ['has the same name in a block', { 'legacy/b.js': BLOCK }],
  ['declares a class of that name', { 'legacy/b.js': 'class url {}' }],
  ['reads it', { 'legacy/b.js': 'function go() { return url; }' }],
  ['reads it from the global object', { 'legacy/b.js': '(function (root) { go(root.url); })(this);' }],
  ['reads it in a handler', { 'legacy/b.html': '<a onclick="go(url)">' }],
  [
    'is outside the group, and loaded by one of its pages',
    { 'legacy/b.html': '<script src="{% static "lib.js" %}"></script>', 'static/lib.js': 'const url = 2;' },
  ],
  ['is outside the group, and leaks it', { 'vendor/lib.js': 'function go() { url = 2; }' }],
  ['is a page outside the group', { 'templates/base.html': '<script>window.url = 2;</script>' }],
  ['puts it on window with others', { 'legacy/b.js': 'Object.assign(window, { url: 2 });' }],
  ['looks it up on window', { 'legacy/b.js': "['url'].forEach(function (name) { go(window[name]); });" }],
])("a block's const does not become a global where another script %s", async (_, others) => {
  expect(await isFixed('a.js', BLOCK, others)).toBe(false);
  expect(await isFixed('a.js', 'for (let url in links) go(url);', others)).toBe(false);
});

test('nor where another script of the same page has the name', async () => {
  expect(await isFixed('a.html', `<script>${BLOCK}</script><script>${BLOCK}</script>`)).toBe(false);
  expect(await isFixed('a.html', `<script>${BLOCK}</script><script>go();</script>`)).toBe(true);
});

test('a local or a property of that name is no obstacle', async () => {
  expect(await isFixed('a.js', BLOCK, { 'legacy/b.js': 'function go(url) { return link.url + url; }' })).toBe(true);
});

test('a top-level const may be read by others, but must not meet a property of window', async () => {
  expect(await isFixed('a.js', 'const url = 1;', { 'legacy/b.js': 'go(url);' })).toBe(true);
  expect(await isFixed('a.js', 'const url = 1;', { 'legacy/b.js': 'window.url = 2;' })).toBe(false);
});

test('a small change to a huge group gets no fix that would need all of it read', async () => {
  const before = { ...POLICY, ...Object.fromEntries(Array.from({ length: 5002 }, (_, at) => [`legacy/${at}.js`, ''])) };
  const { findings } = await reportOf(
    { ...before, 'legacy/0.js': 'const top1 = 1;\nfunction f() { const inner = 1; }' },
    { before },
  );
  expect(findings.map(({ fix }) => fix !== undefined)).toEqual([false, true]);
});

test('a whole page meets only the outside scripts that it names, and no script meets a test', async () => {
  const page = (tag) => `<!doctype html>${tag}<script>${BLOCK}</script>`;
  const leak = { 'vendor/lib.js': 'url = 2;' };
  expect(await isFixed('a.html', page(''), leak)).toBe(true);
  expect(await isFixed('a.html', page('<script src="/vendor/lib.js"></script>'), leak)).toBe(false);
  expect(await isFixed('a.js', BLOCK, { 'test/a.test.js': 'url = 2;' })).toBe(true);
});

test.each([
  ['a field', 'class A { b = 1; }', 'class B extends A { set b(value) {} }'],
  ['a field', 'class A { b = 1; }', "Object.defineProperty(B.prototype, 'b', { get: read });"],
  ['a result that is known by its name', 'f(...text.split());', 'var text = { split: function () {} };'],
  ['a `let` without a value', 'let shown; use(shown);', 'shown = 1;'],
  ['a global list', 'var list = []; f(...list);', 'var list = new Set();'],
])('%s is fixed, unless another script says otherwise: %s', async (_, text, other) => {
  expect(await isFixed('a.js', text)).toBe(true);
  expect(await isFixed('a.js', text, { 'vendor/b.js': other })).toBe(false);
});
