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
  ['//= require element-closest', [VALUES, FETCH]],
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
    [{ 'package.json': '{ "dependencies": { "core-js": "3" } }' }, BUILT, ['warning Object.values', FETCH, CLOSEST]],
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

describe('a polyfill that nothing in the group is seen to load', () => {
  const severityIn = async (groups, others) => {
    const policy = { '.guardrails.yml': `legacy: [${groups.map((group) => `{ ${group} }`).join()}]` };
    const findings = await problemsOf({ ...policy, 'legacy/a.js': "fetch('/');", ...others });
    return findings.filter(({ path }) => path === 'legacy/a.js').map(({ severity }) => severity);
  };
  const SHIMS = { 'client/polyfills.js': "import 'whatwg-fetch';" };
  const MANIFEST = { 'package.json': '{ "dependencies": { "whatwg-fetch": "3" } }' };

  test.each([
    ['in a group for the same browsers', [`paths: legacy, ${IE}`, `paths: client, ${BUILT}`], SHIMS, 'warning'],
    ['in a group for other browsers', ['paths: legacy', `paths: client, ${BUILT}`], SHIMS, 'error'],
    ['in no group', [`paths: legacy, ${IE}`], SHIMS, 'warning'],
    ['in package.json', [`paths: legacy, ${IE}`], MANIFEST, 'warning'],
    ['in package.json, for a group that stands apart from the build', ['paths: legacy'], MANIFEST, 'error'],
  ])('%s', async (_, groups, others, severity) => {
    expect(await severityIn(groups, others)).toEqual([severity]);
  });
});

test('a use becomes an error when the group beside it loses the polyfill', async () => {
  const policy = `legacy: [{ paths: legacy, ${IE} }, { paths: client, ${IE} }]`;
  const files = { '.guardrails.yml': policy, 'legacy/a.js': "fetch('/');" };
  const before = { ...files, 'client/all.js': 'window.fetch = function () {};' };
  expect((await problemsOf(files, { before })).map(brief)).toEqual(['error api/global legacy/a.js:1']);
});

test('Sprockets loads a polyfill from outside the group', async () => {
  const others = { 'legacy/all.js': '//= require fetch.umd', 'vendor/fetch.umd.js': 'self.fetch = function () {};' };
  expect(await found(others)).toEqual([VALUES, CLOSEST]);
});

test.each([
  ['new Request.JSON({});', 'warning Request'],
  ['new Request(a);', 'error Request'],
  ['Promise.resolve(a);', 'error Promise'],
  ["new Element('a').remove(); fetch(a);", 'error fetch'],
  ['var all = known(self) || known(globalThis);', 'warning globalThis'],
  ['var all = given || globalThis;', 'error globalThis'],
  ['function fake(a) { return new Touch(a); }', 'warning Touch'],
  ['function isTouch(e) { return e instanceof TouchEvent; }', 'error TouchEvent'],
  ["document.getElementById('a').remove(0); document.getElementById('a').remove();", 'error Element.remove'],
  ['if (isTouch) { Array.from(e.changedTouches); }', 'warning Array.from'],
  ['function f(e) { var at = e.touches ? e.touches[0] : e; Array.from(at); }', 'error Array.from'],
  ['if (Symbol.iterator in Object(a)) f(a);', 'warning Symbol'],
])('%s gets %s', async (text, expected) => {
  expect(await found({}, IE, text)).toEqual([expected]);
});

const LIBRARY = { 'package.json': '{ "main": "dist/a.js" }' };
const warned = (finding) => finding.replace('error', 'warning');
const ALL = [VALUES, FETCH, CLOSEST];

test.each([
  [
    { 'index.html': '<script src="https://cdn.example/whatwg-fetch@3/fetch.js"></script>' },
    [VALUES, warned(FETCH), CLOSEST],
  ],
  [{ 'index.html': '<script src="{{ asset(\'polyfills.js\') }}"></script>' }, ALL.map(warned)],
  [
    { 'index.html': '<script src="/polyfills.js"></script>', 'src/polyfills.js': 'Object.values = f;' },
    [warned(VALUES), FETCH, CLOSEST],
  ],
  [{ 'index.html': '<script src="/focus-polyfill.js"></script>' }, ALL],
  [{ 'composer.json': '{ "require": { "npm-asset/whatwg-fetch": "3" } }' }, [VALUES, warned(FETCH), CLOSEST]],
  [{ 'bower.json': '{ "dependencies": { "fetch": "3" } }' }, [VALUES, warned(FETCH), CLOSEST]],
  [{ Gemfile: "gem 'rails-assets-element-closest'\n# gem 'rails-assets-core-js'" }, [VALUES, FETCH, warned(CLOSEST)]],
  [
    { 'pom.xml': '<groupId>org.webjars.npm</groupId>\n<artifactId>core-js</artifactId>' },
    [warned(VALUES), FETCH, CLOSEST],
  ],
  [{ 'packages/our-polyfill/index.js': "import 'core-js';" }, [warned(VALUES), FETCH, CLOSEST]],
  [{ 'views/layout.haml': "%script{src: '/js/polyfills.js'}" }, ALL.map(warned)],
  [
    { 'theme.php': "<?php enqueue('https://polyfill.example.io/v3/polyfill.min.js?features=fetch');" },
    [VALUES, warned(FETCH), CLOSEST],
  ],
  [{ 'theme.php': '<?php // A polyfill for mbstring.' }, ALL],
  [
    { 'server.js': "page({ scripts: ['https://polyfill.example.io/v3/polyfill.min.js?features=fetch'] });" },
    [VALUES, warned(FETCH), CLOSEST],
  ],
  [{ 'test/polyfills.js': "import 'core-js';" }, ALL],
  [{ 'test/index.html': '<script src="/polyfills.js"></script>' }, ALL],
  [{ ...LIBRARY, 'README.md': 'For IE 11, add our polyfill.' }, ALL.map(warned)],
  [{ ...LIBRARY, 'README.md': 'IE 11 needs a polyfill for `Object.values`.' }, [warned(VALUES), FETCH, CLOSEST]],
  [{ ...LIBRARY, 'README.md': 'It runs on IE 11 without any polyfills.' }, ALL],
  [{ 'README.md': 'For IE 11, add our polyfill.' }, ALL],
])('polyfills that only %j tells of', async (others, expected) => {
  expect(await found(others)).toEqual(expected);
  expect(await found(others, 'targets: ["ie 11"]')).toEqual(ALL);
});

test.each([
  ['//= require player/player', 'warning'],
  ["loadScript('/assets/player.min.js?v=1');", 'warning'],
  ['var player = 1;', 'error'],
])('a library outside the group has a polyfill, and the script starts with %s', async (start, severity) => {
  const library = { 'vendor/player/player.js': 'window.fetch = window.fetch || request;' };
  expect(await found(library, IE, `${start}\nfetch(a);`)).toEqual([`${severity} fetch`]);
});

test('every object has a toString', async () => {
  expect(await found({}, IE, 'document.body.classList.toString();')).toEqual([]);
});

test.each([
  ["if (prefix === '') document.exitFullscreen(); else document.msExitFullscreen();", 'warning'],
  ["if (prefix === '') document.exitFullscreen(); else close();", 'error'],
  ['if (document.msFullscreenElement) document.exitFullscreen(); else document.webkitExitFullscreen();', 'error'],
])('%s is at the level %s', async (text, severity) => {
  expect(await found({}, IE, text)).toContain(`${severity} Document.exitFullscreen`);
});
