import { expect, test } from 'vitest';
import { inLegacy, problemsOf, reportOf } from '../support/memory.js';

const IE = 'targets: ["ie 11"], ecmaVersion: latest';
const USE = 'fetch(a);\n';
const policyOf = (group) => ({ '.guardrails.yml': `legacy: [{ paths: "legacy/**", ${group} }]` });
const levels = async (files, options) =>
  (await problemsOf(files, options)).map(({ severity, rule }) => `${severity} ${rule}`);

test.each([
  'test/helper.js',
  '__mocks__/a.js',
  'a.spec.js',
  'a.test.helpers.js',
  'a.stories.js',
  'karma.conf.js',
  'gulpfile.js',
  'a.cjs',
])('%s is left out and counted, until a page loads it', async (name) => {
  const files = { ...policyOf(''), [`legacy/${name}`]: USE };
  expect(await reportOf(files)).toMatchObject({ findings: [], leftOut: 1 });
  const loaded = { ...files, 'index.html': `<script src="/legacy/${name}"></script>` };
  expect(await levels(loaded, { before: files })).toEqual(['error api/global']);
});

test.each([
  ['views/a.html', '<script src="{% static \'a.spec.js\' %}?v=1"></script>', true],
  ['views/a.php', '<script src="<?= $root ?>/legacy/a.spec.js"></script>', true],
  ['legacy/main.js', "import './a.spec.js';", true],
  ['views/a.html', '<script src="other/a.spec.js"></script>', false],
  ['views/a.html', '<script src="//cdn.example/legacy/a.spec.js"></script>', false],
  ['views/a.html', '<!-- <script src="/legacy/a.spec.js"></script> -->', false],
  ['test/a.html', '<script src="/legacy/a.spec.js"></script>', false],
  ['legacy/b.spec.js', "import './a.spec.js';", false],
])('a test is checked where %s is %j: %s', async (path, text, isChecked) => {
  expect(await inLegacy('a.spec.js', USE, IE, { [path]: text })).toHaveLength(isChecked ? 1 : 0);
});

test('a folder of tests that the policy itself names is meant', async () => {
  const files = { '.guardrails.yml': `legacy: [{ paths: "test/pages/**", ${IE} }]`, 'test/pages/a.js': USE };
  expect(await problemsOf(files)).toMatchObject([{ severity: 'error' }]);
});

test('moving a script to where it is left out is a weakening', async () => {
  const before = { ...policyOf(IE), 'legacy/a.js': 'var a;' };
  const after = { ...policyOf(IE), 'legacy/test/a.js': 'var a;' };
  const renames = { 'legacy/a.js': 'legacy/test/a.js' };
  expect(await levels(after, { before, renames })).toEqual(['warning policy/loosened']);
});

test.each([
  ['a.js', `describe('a', function () { ${USE} });`],
  ['a.js', `require('fs');\n${USE}`],
  ['a.js', `#!/usr/bin/env node\n${USE}`],
  ['a.js', `${USE}module.exports = a;`],
  ['latest/contest.js', USE],
  ['a.testing.helpers.js', USE],
  ['a.es6.js', 'class A {}'],
  ['outro.js', '})();'],
  ['a.js', 'export default 1;'],
  ['a.html', `<script src="mocha.js"></script><script>it('a', function () { ${USE} });</script>`],
])('neither its name nor its looks lower a finding of %s with %j', async (name, text) => {
  const bundler = { 'package.json': '{ "devDependencies": { "webpack": "4" } }' };
  for (const group of ['', IE]) expect((await inLegacy(name, text, group, bundler)).at(-1).severity).toBe('error');
});

const FALLBACK = '<script nomodule src="old.js"></script>';
const MODULE = '<script type="module" src="/legacy/a.js"></script>';

test.each([
  [USE, MODULE + FALLBACK, IE, []],
  ['export default 1;', `<script type="module">import './legacy/a.js';</script>${FALLBACK}`, IE, []],
  [USE, MODULE, IE, ['error']],
  [USE, `<script type="module" src="/legacy/b.js"></script>${FALLBACK}`, IE, ['error']],
  [USE, `<script type="module"></script><script nomodule src="/legacy/a.js"></script>`, IE, ['error']],
  ['a?.b;', MODULE + FALLBACK, 'targets: ["ie 11", "chrome 70"], ecmaVersion: latest', ['error']],
])('%j, on a page with %s, in a group of { %s }, gets %j', async (text, page, group, expected) => {
  expect((await inLegacy('a.js', text, group, { 'index.html': page })).map((one) => one.severity)).toEqual(expected);
});
