import { expect, test } from 'vitest';
import { brief, inLegacy, problemsOf } from '../../support/memory.js';

const GROUP = 'compiled: true';
const found = async (text, others, group = GROUP) =>
  (await inLegacy('a.js', text, group, others)).map(({ severity, anchor }) => `${severity} ${anchor}`);
const ERROR = ['error Navigator.share'];
const WARNING = ['warning Navigator.share'];

test.each([
  ['if (window.IntersectionObserver) navigator.share(x);', []],
  ['if (window.Promise) old(); else navigator.share(x);', []],
  ["if (Notification.permission === 'granted') navigator.share(x);", ['error Notification', ...ERROR]],
  ['if (window.Promise) navigator.share(x);', ERROR],
  [
    "const can = {}; can.share = false; if ('share' in navigator) can.share = true; if (can.share) navigator.share(x);",
    [],
  ],
  ['class A { get ok() { return !!navigator.share; } go() { if (this.ok) navigator.share(x); } }', []],
  ["if ('share' in navigator) new Sheet(); class Unused {}\nclass Sheet { open() { navigator.share(x); } }", []],
  ['if (/Chrome/.test(navigator.userAgent)) navigator.share(x);', WARNING],
  ['if (App.supportsSharing) navigator.share(x);', ERROR],
  ["if (window.Notification?.permission === 'granted') navigator.share(x);", []],
  ["const ui = { open() { navigator.share(x); } }; if ('share' in navigator) ui.open();", []],
  ["const ui = { open() { navigator.share(x); } }; if ('share' in navigator) ui.open(); mount(ui);", WARNING],
  ["const ui = { open() { navigator.share(x); } }; if ('share' in navigator) ui.open(); ui.open();", ERROR],
  ["if (!navigator.share) hide(); function run(command) { if (command === 'share') navigator.share(x); }", ERROR],
  ["window.addEventListener('beforeinstallprompt', () => navigator.share(x));", []],
  ['class A { go() { if (navigator.share) this.share(); } share() { navigator.share(x); } }', []],
  ['class A { go() { if (navigator.share) show(); this.share(); } share() { navigator.share(x); } }', ERROR],
  ["function tap() { navigator.share(x); } $(window).on('gamepadconnected', tap); $(window).off(tap);", []],
  ["function tap() { navigator.share(x); } emitter.on('gamepadconnected', tap);", ERROR],
  ["dialog.addEventListener('toggle', () => navigator.share(x));", ERROR],
  ["self.addEventListener('fetch', (event) => event.respondWith(fetch(event.request)));", []],
  ["const fs = require('fs'); navigator.share(x);", ERROR],
])('%s', async (text, expected) => {
  expect(await found(text)).toEqual(expected);
});

test.each([
  ["import { ok } from './env'; if (ok) navigator.share(x);", "export const ok = 'share' in navigator;", []],
  [
    "import { ok } from '@/env'; if (ok) navigator.share(x);",
    'const able = !!window.fetch; export { able as ok };',
    [],
  ],
  [
    "import env from './env.js'; if (env.ok()) navigator.share(x);",
    'export default { ok() { return !!navigator.share; } };',
    [],
  ],
  [
    "import ok from './env'; if (!ok()) throw e; navigator.share(x);",
    "export default function () { return 'share' in navigator; }",
    [],
  ],
  ["const { ok } = require('./env'); ok && navigator.share(x);", "exports.ok = 'share' in navigator;", []],
  ['if (App.sharing) navigator.share(x);', "App.sharing = 'share' in navigator;", []],
  [
    "import { canShare } from './env'; if (canShare) navigator.share(x);",
    "export const canShare = true, other = 'share' in navigator;",
    ERROR,
  ],
  ["import { ok } from './env'; if (!ok) navigator.share(x);", "export const ok = 'share' in navigator;", ERROR],
])('%s with %s', async (text, other, expected) => {
  expect(await found(text, { 'legacy/env.js': other })).toEqual(expected);
});

test('a flag that stops testing breaks the files that rely on it', async () => {
  const kept = {
    '.guardrails.yml': 'legacy: [{ paths: [legacy] }]',
    'legacy/a.js': 'if (sharing) navigator.share(x);',
  };
  const before = { ...kept, 'legacy/env.js': "var sharing = 'share' in navigator;" };
  const findings = await problemsOf({ ...kept, 'legacy/env.js': 'var sharing = true;' }, { before });
  expect(findings.map(brief)).toEqual(['error api/member legacy/a.js:1']);
});

test('a test of a sibling clears only the targets that fail it', async () => {
  const [finding] = await inLegacy('a.js', 'if (window.Promise) fetch(a);', 'targets: ["ie 11", "ios_saf 9.3"]');
  expect(finding.message).toMatch(/missing from iOS 9\.3 \(supported from 10\.3\), so/);
});

test('a test that a polyfill passes clears nothing else', async () => {
  const text = 'if (window.Promise) fetch(a);';
  expect(await found(text, {}, 'targets: ["ie 11"]')).toEqual([]);
  expect(await found(text, {}, 'targets: ["ie 11"], polyfills: [es6-promise]')).toEqual(['error fetch']);
});

const KEY = 'navigator.credentials.get(a);';
const IE = 'targets: ["ie 11"], ecmaVersion: latest';

test.each([
  ['a helper that tests first', 'function when(run) { if (window.fetch) run(); } when(function () { fetch(a); });', []],
  ['a test of an unknown object', "if (typeof a.entries === 'function') fetch(a);", ['error fetch']],
  ['a helper that does not', 'function when(run) { if (a) run(); } when(function () { fetch(a); });', ['error fetch']],
  [
    'a feature that needs a security key',
    `function send() { fetch(a); } b.onclick = function () { ${KEY} send(); };`,
    ['error fetch', 'error Navigator.credentials'],
  ],
  [
    'a function that only may use a key',
    `b.onclick = function () { if (navigator.credentials) ${KEY} fetch(a); };`,
    ['error fetch'],
  ],
])('a use in %s', async (_, text, expected) => {
  expect(await found(text, {}, IE)).toEqual(expected);
});

test('a function that calls itself many times is followed to an end', async () => {
  const text = `function ask() { ${KEY} ${'ask();'.repeat(30)} }`;
  expect(await found(text, {}, IE)).toEqual(['error Navigator.credentials']);
});

const SHARE = 'function shareIt() { navigator.share(x); }';
const TESTED = "if ('share' in navigator)";

test.each([
  [SHARE, `${TESTED} shareIt();`, []],
  [SHARE, `${TESTED} window.shareIt();`, []],
  [SHARE, `function start() { shareIt(); } ${TESTED} start();`, []],
  [SHARE, `${TESTED} shareIt(); button.onclick = shareIt;`, ERROR],
  [SHARE, `${TESTED} show();`, ERROR],
  [SHARE, 'if (window.Promise) shareIt();', ERROR],
  [`${SHARE} shareIt();`, `${TESTED} shareIt();`, ERROR],
  [`(function () { ${SHARE} on('tap', shareIt); })();`, `${TESTED} shareIt();`, ERROR],
  ['App.shareIt = function () { navigator.share(x); };', `${TESTED} App.shareIt();`, []],
  ['var Sheet = { tap: function () { navigator.share(x); } };', `${TESTED} Sheet.tap();`, []],
  ['var Sheet = { tap: function () { navigator.share(x); } };', `${TESTED} Sheet.start(); Sheet.tap();`, ERROR],
  ['function Sheet() {} Sheet.prototype.go = function () { navigator.share(x); };', `${TESTED} new Sheet();`, []],
  [`${SHARE} export default shareIt;`, `import go from './a'; ${TESTED} go();`, []],
  [`${SHARE} export default shareIt;`, `import go from './a'; ${TESTED} show(); go();`, ERROR],
  ['module.exports = () => navigator.share(x);', `const go = require('./a'); ${TESTED} go();`, []],
  ["on('tap', () => navigator.share(x)); export const go = 1;", `import { go } from './a'; ${TESTED} go();`, ERROR],
  ['navigator.share(x);', `${TESTED} import('./a');`, []],
  ['navigator.share(x);', `${TESTED} loadScript('/legacy/a.js?v=2');`, []],
  ['navigator.share(x);', `import './a'; ${TESTED} show();`, ERROR],
])('%s, reached from %s', async (text, other, expected) => {
  expect(await found(text, { 'legacy/caller.js': other })).toEqual(expected);
});

test("removing another file's test makes the use a new error", async () => {
  const before = {
    '.guardrails.yml': 'legacy:\n  - paths: ["legacy/**"]\n',
    'legacy/a.js': SHARE,
    'legacy/caller.js': `${TESTED} shareIt();`,
  };
  expect((await problemsOf(before)).map(brief)).toEqual([]);
  const after = { ...before, 'legacy/caller.js': 'shareIt();' };
  expect((await problemsOf(after, { before })).map(brief)).toEqual(['error api/member legacy/a.js:1']);
});

test('a namesake in another file says nothing of a receiver', async () => {
  const text = 'function walk(node) { node.childNodes.forEach(walk); }';
  expect(await found(text, { 'legacy/tree.js': 'this.childNodes = [];' })).toEqual(['error NodeList.forEach']);
});
