import { describe, expect, test } from 'vitest';
import { brief, inLegacy, problemsOf } from '../../support/memory.js';

const IE = 'targets: ["ie 11"], ecmaVersion: latest';
const BUILT = 'targets: ["ie 11"], compiled: true';
const USES = "Object.values(a);\nfetch('/');\ndocument.body.closest('p');\n";
const [VALUES, FETCH, CLOSEST] = ['error Object.values', 'error fetch', 'error Element.closest'];
const found = async (others, group = IE, text = USES) =>
  (await inLegacy('a.js', text, group, others)).map(({ severity, anchor }) => `${severity} ${anchor}`);

test.each([
  ["import 'core-js';", [FETCH, CLOSEST]],
  ["import 'core-js/es/object/values';", [FETCH, CLOSEST]],
  ["require('core-js/fn/object/values');", [FETCH, CLOSEST]],
  ["import 'core-js/modules/es.object.values.js';", [FETCH, CLOSEST]],
  ["import 'core-js/es/promise';", [VALUES, FETCH, CLOSEST]],
  ["import values from 'core-js-pure/es/object/values';", [VALUES, FETCH, CLOSEST]],
  ["define(['whatwg-fetch'], run);", [VALUES, CLOSEST]],
  ["import('unfetch/polyfill');", [VALUES, CLOSEST]],
  ["import get from 'unfetch';", [VALUES, FETCH, CLOSEST]],
  ["import './vendor/polyfills/Element/prototype/closest';", [VALUES, FETCH]],
  ["load('https://cdn.example/npm/whatwg-fetch@3.6.2/dist/fetch.umd.js');", [VALUES, CLOSEST]],
  ["// import 'core-js';\nvar name = 'whatwg-fetch';", [VALUES, FETCH, CLOSEST]],
  ['Object.extend({ values: function () {} });', [FETCH, CLOSEST]],
  ['Element.implement({ closest: function () {} });', [VALUES, FETCH]],
  ['Widget.extend({ values: function () {} });', [VALUES, FETCH, CLOSEST]],
  ['Object.extend(Element.prototype, (function () { return { closest: f }; })());', [VALUES, FETCH]],
  ["load('tools/mootools-core.js');", [FETCH, CLOSEST]],
  ["var all = (function () { return typeof self ? self : window; })(); all['fetch'] = f;", [VALUES, CLOSEST]],
  ['(function (all) { all.closest = all.closest || f; })(Element.prototype);', [VALUES, FETCH]],
  ['(function (w) { var p = w.Element && w.Element.prototype; p.closest = f; })(a);', [VALUES, FETCH]],
  ['(function () { function fetch() {} window.fetch = fetch; })();', [VALUES, CLOSEST]],
  ['(function () { var fetch = window.fetch; window.fetch = fetch; })();', [VALUES, FETCH, CLOSEST]],
  ['var box = document.body; box.closest = f;', [VALUES, FETCH, CLOSEST]],
  [
    "[Element.prototype].filter(Boolean).forEach(function (p) { Object.defineProperty(p, 'closest', d); });",
    [VALUES, FETCH],
  ],
  ['var shims = { closest: f }; install(Element.prototype, shims);', [VALUES, FETCH]],
  ['var shims = { values: f }; install(Widget, shims);', [VALUES, FETCH, CLOSEST]],
  ['var own = Shape.prototype; own.closest = f; call(Element.prototype.matches);', [VALUES, FETCH, CLOSEST]],
  ["$jscomp.polyfill('Object.values', function () {});", [FETCH, CLOSEST]],
  ["e(e.S, 'Object', { values: function () {} });", [FETCH, CLOSEST]],
  ["['closest'].forEach(function (name) { Element.prototype[name] = shims[name]; });", [VALUES, FETCH]],
  ['var all = { values: f }; for (var key in all) Object[key] = all[key];', [FETCH, CLOSEST]],
  ['var native = window.fetch; window.fetch = function (url) { return native(url); };', [VALUES, FETCH, CLOSEST]],
  [
    'var native = window.fetch; window.fetch = function (url) { return native ? native(url) : xhr(url); };',
    [VALUES, CLOSEST],
  ],
])('beside %s', async (text, expected) => {
  expect(await found({ 'legacy/setup.js': text })).toEqual(expected);
});

test.each([
  ['https://polyfill.example.io/v3/polyfill.min.js?features=fetch%2CObject.values', [CLOSEST]],
  ['/node_modules/core-js-bundle/minified.js', [FETCH, CLOSEST]],
  ["{% static 'vendor/dom4.min.js' %}", [VALUES, FETCH]],
  ['/js/element-closest.js', [VALUES, FETCH, CLOSEST]],
])('beside a page that loads %s', async (address, expected) => {
  expect(await found({ 'legacy/page.html': `<script src="${address}"></script>` })).toEqual(expected);
});

test('a polyfill outside the group counts only if the group loads it', async () => {
  const outside = { 'vendor/fetch.js': 'window.fetch = function () {};' };
  expect(await found(outside)).toContain(FETCH);
  expect(await found({ ...outside, 'legacy/page.html': '<script src="/vendor/fetch.js"></script>' })).not.toContain(
    FETCH,
  );
});

describe('a build', () => {
  const usage = '{ "presets": [["@babel/env", { "useBuiltIns": "usage" }]] }';

  test.each([
    [{ '.babelrc': usage }, BUILT, [FETCH, CLOSEST]],
    [{ 'babel.config.js': `module.exports = ${usage};` }, BUILT, [FETCH, CLOSEST]],
    [{ '.babelrc': usage.replace('usage', 'entry') }, BUILT, [VALUES, FETCH, CLOSEST]],
    [{ 'other/.babelrc': usage }, BUILT, [VALUES, FETCH, CLOSEST]],
    [{ '.babelrc': '{ plugins: [["@babel/transform-runtime", { corejs: 3 }]] }' }, BUILT, [FETCH, CLOSEST]],
    [{ '.babelrc': '{ plugins: ["@babel/transform-runtime"] }' }, BUILT, [VALUES, FETCH, CLOSEST]],
    [{ '.babelrc': usage }, IE, [VALUES, FETCH, CLOSEST]],
    [{ 'package.json': '{ "dependencies": { "core-js": "3" } }' }, BUILT, [VALUES, FETCH, CLOSEST]],
  ])('with %j for %s', async (files, group, expected) => {
    expect(await found(files, group)).toEqual(expected);
  });

  test.each([
    ['.babelrc', usage, '{}'],
    ['legacy/index.js', "import 'core-js/stable';", ''],
  ])('that loses its polyfills in %s breaks the files that did not change', async (path, before, after) => {
    const kept = { '.guardrails.yml': `legacy: [{ paths: [legacy], ${BUILT} }]`, 'legacy/a.js': 'Object.values(a);' };
    const findings = await problemsOf({ ...kept, [path]: after }, { before: { ...kept, [path]: before } });
    expect(findings.map(brief)).toEqual(['error api/static legacy/a.js:1']);
  });
});

test('an entry under `polyfills` that means nothing is reported', async () => {
  const names = ['core-js', 'whatwg-fetch', 'Element.prototype.closest', 'NodeList#forEach', 'corejs', 'Object.valeus'];
  const findings = await problemsOf({
    '.guardrails.yml': `legacy:\n  - paths: [legacy]\n    polyfills: [${names}]\n`,
    'legacy/a.js': '',
  });
  expect(findings.map(({ message }) => /`(.*?)`/.exec(message)[1])).toEqual(['corejs', 'Object.valeus']);
});

test.each([
  [{ Gemfile: "gem 'sprockets'" }, [VALUES]],
  [{}, [VALUES, FETCH, CLOSEST]],
])('a directive loads a polyfill where Sprockets runs: %j', async (manifest, expected) => {
  const others = {
    'legacy/all.js': '//= require fetch.umd\n//= require element-closest',
    'vendor/fetch.umd.js': 'self.fetch = function () {};',
  };
  expect(await found({ ...manifest, ...others })).toEqual(expected);
});

test.each([
  ['new Request(a);', 'error Request'],
  ['Promise.resolve(a);', 'error Promise'],
  ["new Element('a').remove(); fetch(a);", 'error fetch'],
  ['var all = given || globalThis;', 'error globalThis'],
  ['function isTouch(e) { return e instanceof TouchEvent; }', 'error TouchEvent'],
  ["document.getElementById('a').remove(0); document.getElementById('a').remove();", 'error Element.remove'],
  ['if (isTouch) { Array.from(e.changedTouches); }', 'error Array.from'],
  ['function f(e) { var at = e.touches ? e.touches[0] : e; Array.from(at); }', 'error Array.from'],
  ['if (Symbol.iterator in Object(a)) f(a);', 'error Symbol'],
])('%s gets %s', async (text, expected) => {
  expect(await found({}, IE, text)).toEqual([expected]);
});

const CDN = '<script src="https://cdn.example/whatwg-fetch@3/fetch.js"></script>';
const OWN = '<script src="/legacy/a.js"></script>';
const SHIM = 'window.fetch = window.fetch || request;';

test.each([
  ['a page that loads both', { 'index.html': CDN + OWN }, []],
  ['one of two pages', { 'index.html': CDN + OWN, 'other.html': OWN }, ['warning fetch']],
  ['a page that loads it afterwards', { 'index.html': OWN + CDN }, [FETCH]],
  ['another page', { 'index.html': CDN, 'other.html': OWN }, [FETCH]],
  ['a page that is not seen to load the script', { 'index.html': CDN }, [FETCH]],
  ['a comment of the page', { 'index.html': `<!-- ${CDN} -->${OWN}` }, [FETCH]],
  ['a script whose name only promises it', { 'index.html': `<script src="/polyfills.js"></script>${OWN}` }, [FETCH]],
  ['a file of the group', { 'legacy/shim.js': SHIM }, []],
  ['a file of the group that its page does not load', { 'legacy/shim.js': SHIM, 'index.html': OWN }, [FETCH]],
  ["a test's mock", { 'legacy/a.test.js': SHIM }, [FETCH]],
  ['a file outside the group', { 'client/polyfills.js': "import 'whatwg-fetch';" }, [FETCH]],
  ['package.json', { 'package.json': '{ "dependencies": { "whatwg-fetch": "3" } }' }, [FETCH]],
  ['a README', { 'package.json': '{ "main": "a.js" }', 'README.md': 'IE 11 needs a polyfill for `fetch`.' }, [FETCH]],
])('a polyfill in %s', async (_, others, expected) => {
  expect(await found(others, IE, "fetch('/');")).toEqual(expected);
});

test.each([
  [{ 'package.json': '{ "dependencies": { "whatwg-fetch": "3" } }' }, 'If your pages load `whatwg-fetch`, name it'],
  [{ 'legacy/shim.js': SHIM, 'index.html': OWN }, '`legacy/shim.js` has a polyfill, but nothing loads it'],
  [{ 'index.html': OWN + CDN }, '`index.html` runs this script first'],
])('the help tells of a polyfill that does not count: %j', async (others, words) => {
  expect((await inLegacy('a.js', "fetch('/');", IE, others))[0].help).toContain(words);
});

test('every object has a toString', async () => {
  expect(await found({}, IE, 'document.body.classList.toString();')).toEqual([]);
});

test.each([
  ['if (document.msExitFullscreen) document.msExitFullscreen(); else document.exitFullscreen();', 'warning'],
  ["if (prefix === '') document.exitFullscreen(); else document.msExitFullscreen();", 'error'],
  ['if (document.msFullscreenElement) document.exitFullscreen(); else document.webkitExitFullscreen();', 'error'],
])('%s is at the level %s', async (text, severity) => {
  expect(await found({}, IE, text)).toContain(`${severity} Document.exitFullscreen`);
});
