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
  ['a.erb', '<script><name>a.sh</name></script>', IE, 'error'],
  ['a.es6.js', 'class A {}', '', 'error'],
  ['outro.js', 'return a; })();', IE, 'warning'],
  ['end.js', 'return a; })();', IE, 'error'],
])('%s with %j, in a group of { %s }, gets a finding at the level %s', async (name, text, group, severity) => {
  expect((await inLegacy(name, text, group)).map((finding) => finding.severity)).toEqual([severity]);
});

test('a folder of tests that the policy itself names is meant', async () => {
  const files = { '.guardrails.yml': `legacy: [{ paths: "test/pages/**", ${IE} }]`, 'test/pages/a.js': USE };
  expect(await problemsOf(files)).toMatchObject([{ severity: 'error' }]);
});

test('a name that asset pipelines compile has its syntax lowered, and its APIs checked', async () => {
  expect(await inLegacy('a.es6.js', `class A {}\n${USE}`, IE)).toMatchObject([
    { severity: 'error', rule: 'api/global' },
  ]);
});

test.each([
  ['a shebang', '#!node\n'],
  ['a function of its own called `test`', "function test(name, run) { run(); }\ntest('svg', function () {});\n"],
  ['the same in a variable', "var it = function (name, run) { run(); };\nit('svg', function () {});\n"],
])('%s does not excuse a legacy script', async (_, start) => {
  const findings = await inLegacy('a.js', `${start}const a = 1;`);
  expect(findings.find(({ rule }) => rule === 'es5/const')).toMatchObject({ severity: 'error' });
});
