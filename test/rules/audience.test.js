import { expect, test } from 'vitest';
import { inLegacy, problemsOf } from '../support/memory.js';

const IE = 'targets: ["ie 11"], ecmaVersion: latest';
const USE = 'fetch(a);\n';

test.each([
  ['a.js', `describe('a', function () { ${USE} });`, '', 'warning'],
  ['a.js', `require('fs');\n${USE}`, IE, 'warning'],
  ['a.js', `${USE}module.exports = a;`, IE, 'warning'],
  ['a.js', `${USE}if (window.module) module.exports = a;`, IE, 'error'],
  ['a.js', `${USE}module.exports = a;`, `${IE}, compiled: true`, 'error'],
  ['a.js', `${USE}module.exports = a;`, '', 'error'],
  ['a.js', "import 'react';", IE, 'warning'],
  ['a.js', "import './b.js';", IE, 'error'],
  ['a.js', "import 'react'; a = b?.c;", 'targets: ["chrome 70"], ecmaVersion: latest', 'error'],
  ['test/helper.js', USE, IE, 'warning'],
  ['a-spec.js', USE, IE, 'warning'],
  ['latest/contest.js', USE, IE, 'error'],
  ['test/helper.js', USE, '', 'error'],
  ['a.erb', '<?xml version="1.0"?><script><name>a.sh</name></script>', IE, 'notice'],
  ['a.erb', '<script><name>a.sh</name></script>', '', 'error'],
  ['a.es6.js', 'class A {}', '', 'error'],
  ['outro.js', '})();', IE, 'warning'],
  ['end.js', '})();', IE, 'error'],
  ['a.js', 'return { start: f };', IE, 'warning'],
  ['a.js', 'return { start: f };', '', 'error'],
  ['a.js', 'type: "circle",\nradius: 1 // wide', IE, 'warning'],
  ['a.js', '{ "a": 1, "b": 2 }', IE, 'warning'],
  ['a.html.js', '<h2>Help</h2>\n<p>Drag a file.</p>', IE, 'warning'],
  ['a.js', 'if (!a) return;', IE, 'error'],
])('%s with %j, in a group of { %s }, gets a finding at the level %s', async (name, text, group, severity) => {
  expect((await inLegacy(name, text, group)).map((finding) => finding.severity)).toEqual([severity]);
});

test('a folder of tests that the policy itself names is meant', async () => {
  const files = { '.guardrails.yml': `legacy: [{ paths: "test/pages/**", ${IE} }]`, 'test/pages/a.js': USE };
  expect(await problemsOf(files)).toMatchObject([{ severity: 'error' }]);
});

test('a name that asset pipelines compile puts its syntax in doubt, and not its APIs', async () => {
  expect(await inLegacy('a.es6.js', `class A {}\n${USE}`, IE)).toMatchObject([
    { severity: 'warning', rule: 'es5/class' },
    { severity: 'error', rule: 'api/global' },
  ]);
});

const policyOf = (group) => ({ '.guardrails.yml': `legacy: [{ paths: "legacy/**", ${group} }]` });
const levels = async (files, options) =>
  (await problemsOf(files, options)).map(({ severity, rule }) => `${severity} ${rule}`);
const BUNDLER = { 'package.json': '{ "devDependencies": { "webpack": "4" } }' };

test.each([
  [BUNDLER, ['warning es5/arrow-function']],
  [{ 'webpack.mix.js': '' }, ['warning es5/arrow-function']],
  [{ 'legacy/b.ts': "import a from './a';" }, ['warning es5/module', 'warning es5/arrow-function']],
  [{ 'legacy/d/b.ts': "import a from './c/a';" }, ['error es5/module', 'error es5/arrow-function']],
  [
    { 'package.json': '{ "devDependencies": { "eslint-webpack-plugin": "4" } }' },
    ['error es5/module', 'error es5/arrow-function'],
  ],
  [
    { ...BUNDLER, 'index.html': '<script src="legacy/a.js"></script>' },
    ['error es5/module', 'error es5/arrow-function'],
  ],
  [{ ...BUNDLER, 'index.html': '<script src="/a.js"></script>' }, ['warning es5/module', 'warning es5/arrow-function']],
])('a module that only exports, beside %j, gets %j', async (others, expected) => {
  expect(await levels({ ...policyOf(IE), ...others, 'legacy/a.js': 'export default () => 1;' })).toEqual(expected);
});

test.each([
  ["require('fs');", ''],
  ["describe('a', function () {});", ''],
  ['module.exports = 1;', IE],
  ['export default 1;', IE],
])('a change cannot excuse a script by adding %s', async (line, group) => {
  const before = { ...policyOf(group), ...BUNDLER, 'legacy/a.js': 'var a;\n' };
  const withLine = { ...before, 'legacy/a.js': `var a;\n${line}\n` };
  const after = { ...before, 'legacy/a.js': `var a;\n${USE}${line}\n` };
  expect(await levels(after, { before })).toContain('error api/global');
  expect(await levels(after, { before: withLine })).toEqual(['warning api/global']);
});

test.each([
  ['views/a.html', '<script src="{% static \'tool.js\' %}?v=1"></script>', 'error'],
  ['views/a.php', '<script src="<?= $root ?>/legacy/tool.js"></script>', 'error'],
  ['views/a.html', '<script src="../legacy/tool.js"></script>', 'error'],
  ['views/a.html', '<script src="other/tool.js"></script>', 'warning'],
  ['views/a.html', '<script src="//cdn.example/legacy/tool.js"></script>', 'warning'],
  ['views/a.html', '<!-- <script src="tool.js"></script> -->', 'warning'],
  ['views/a.html', '<script src="qunit.js"></script><script src="tool.js"></script>', 'warning'],
  ['test/a.html', '<script src="tool.js"></script>', 'warning'],
])('a new script that is written for Node, where %s is %j, gets the level %s', async (page, text, severity) => {
  const before = { ...policyOf(''), [page]: text };
  const after = { ...before, 'legacy/tool.js': `${USE}require('fs');` };
  expect(await levels(after, { before })).toEqual([`${severity} api/global`]);
});

test('a page that starts to load an excused script makes its errors new', async () => {
  const before = { ...policyOf(IE), 'legacy/a.es6.js': 'class A {}', 'a.html': '' };
  const after = { ...before, 'a.html': '<script src="/legacy/a.es6.js"></script>' };
  expect(await levels(after, { before })).toEqual(['error es5/class']);
});

test.each([
  ['', 'error'],
  ['<script src="mocha.js"></script>', 'warning'],
])('tests in a page that starts with %j get the level %s', async (start, severity) => {
  const page = `${start}<script>describe('a', function () { ${USE} });</script>`;
  expect(await inLegacy('a.html', page)).toMatchObject([{ severity }]);
});

test.each(['legacy/test/a.js', 'legacy/a.es6.js'])('moving a script to %s is a weakening', async (to) => {
  const before = { ...policyOf(IE), 'legacy/a.js': 'var a;' };
  const after = { ...policyOf(IE), [to]: 'var a;' };
  expect(await levels(after, { before, renames: { 'legacy/a.js': to } })).toEqual(['warning policy/loosened']);
});

test.each([
  ['a shebang', '#!node\n'],
  ['a function of its own called `test`', "function test(name, run) { run(); }\ntest('svg', function () {});\n"],
  ['the same in a variable', "var it = function (name, run) { run(); };\nit('svg', function () {});\n"],
])('%s does not excuse a legacy script', async (_, start) => {
  const findings = await inLegacy('a.js', `${start}const a = 1;`);
  expect(findings.find(({ rule }) => rule === 'es5/const')).toMatchObject({ severity: 'error' });
});

const FALLBACK = '<script nomodule src="old.js"></script>';

test.each([
  [USE, `<script type="module" src="/legacy/a.js"></script>${FALLBACK}`, IE, 'warning'],
  [USE, '<script type="module" src="/legacy/a.js"></script>', IE, 'error'],
  [USE, `<script type="module" src="/legacy/b.js"></script>${FALLBACK}`, IE, 'error'],
  [USE, `<script type="module" src="/legacy/a.js"></script>${FALLBACK}`, '', 'error'],
  [USE, `<script type="module"></script><script nomodule src="/legacy/a.js"></script>`, IE, 'error'],
  ['export default 1;', `<script type="module">import './legacy/a.js';</script>${FALLBACK}`, IE, 'warning'],
  [
    'a?.b;',
    `<script type="module" src="/legacy/a.js"></script>${FALLBACK}`,
    'targets: ["ie 11", "chrome 70"], ecmaVersion: latest',
    'error',
  ],
])('%j, on a page with %s, in a group of { %s }, gets the level %s', async (text, page, group, severity) => {
  expect(await inLegacy('a.js', text, group, { 'index.html': page })).toMatchObject([{ severity }]);
});
