import fc from 'fast-check';
import { expect, test } from 'vitest';
import { brief, problemsOf, reportOf } from '../support/memory.js';

const POLICY = { '.guardrails.yml': 'legacy: [{ paths: src, targets: [ie 11], ecmaVersion: latest, compiled: true }]' };
const SHIM = 'window.fetch = window.fetch || request;';
const USE = 'fetch(a);';
const tags = (...paths) => paths.map((path) => `<script src="/${path}"></script>`).join('\n');

/** `edits` are laid over `files`, and `null` deletes one. */
function edited(files, edits) {
  const before = { ...POLICY, ...files };
  return [Object.fromEntries(Object.entries({ ...before, ...edits }).filter(([, text]) => text !== null)), { before }];
}

test.each([
  ["a polyfill's import", { 'src/main.js': "import 'whatwg-fetch';" }, { 'src/main.js': '' }],
  ["a polyfill's file", { 'src/shim.js': SHIM }, { 'src/shim.js': null }],
  [
    "the import of a polyfill's file",
    { 'src/shim.js': SHIM, 'src/main.js': "import './shim'; import './a';" },
    { 'src/main.js': "import './a';" },
  ],
  [
    "a polyfill's script tag",
    { 'vendor/shim.js': SHIM, 'index.html': tags('vendor/shim.js', 'src/a.js') },
    { 'index.html': tags('src/a.js') },
  ],
  [
    "a polyfill's place in front",
    { 'vendor/shim.js': SHIM, 'index.html': tags('vendor/shim.js', 'src/a.js') },
    { 'index.html': tags('src/a.js', 'vendor/shim.js') },
  ],
  [
    "a caller's test",
    { 'src/a.js': `export function go() { ${USE} }`, 'src/b.js': "import { go } from './a'; if (window.fetch) go();" },
    { 'src/b.js': "import { go } from './a'; go();" },
  ],
  [
    "the test of a caller's caller",
    {
      'src/a.js': `export function go() { ${USE} }`,
      'src/b.js': "import { go } from './a'; export function start() { go(); }",
      'src/c.js': "import { start } from './b'; if (window.fetch) start();",
    },
    { 'src/c.js': "import { start } from './b'; start();" },
  ],
  [
    'the test in front of a load',
    { 'src/main.js': "if (window.fetch) import('./a');" },
    { 'src/main.js': "import('./a');" },
  ],
  [
    'the test in a flag',
    { 'src/a.js': `import { ok } from './env'; if (ok) ${USE}`, 'src/env.js': "export const ok = 'fetch' in window;" },
    { 'src/env.js': 'export const ok = true;' },
  ],
])('removing %s blocks, and names the use and the cause', async (_, files, edits) => {
  const [after, options] = edited({ 'src/a.js': USE, ...files }, edits);
  expect(await problemsOf(options.before)).toEqual([]);
  const findings = await problemsOf(after, options);
  expect(findings.map(brief)).toEqual(['error api/global src/a.js:1']);
  expect(findings[0].message).toContain(`The change to \`${Object.keys(edits)[0]}\` exposes it.`);
});

test('a new caller without a test blocks', async () => {
  const files = { 'src/a.js': `function go() { ${USE} }`, 'src/b.js': 'if (window.fetch) go();' };
  expect((await problemsOf(...edited(files, { 'src/c.js': 'go();' }))).map(brief)).toEqual([
    'error api/global src/a.js:1',
  ]);
});

test.each([
  ['a mock', { 'src/a.test.js': SHIM }],
  ['a polyfill that never runs', { 'src/shim.js': `if (window.fetch) { ${SHIM} }` }],
  ['a test elsewhere', { 'src/env.js': "export const canFetch = 'fetch' in window;" }],
  ['a dependency', { 'package.json': '{ "dependencies": { "whatwg-fetch": "3" } }' }],
  ['a line in the policy', { '.guardrails.yml': POLICY['.guardrails.yml'].replace(' }', ', polyfills: [fetch] }') }],
])('a change cannot clear its own use with %s', async (_, edits) => {
  const findings = await problemsOf(...edited({ 'src/a.js': '' }, { 'src/a.js': USE, ...edits }));
  expect(findings.map(brief)).toContain('error api/global src/a.js:1');
});

const VERSIONS = {
  'src/a.js': [
    USE,
    `export function go() { ${USE} }`,
    `function go() { ${USE} }`,
    `import { ok } from './env'; if (ok) ${USE}`,
    `if (App.ok) ${USE}`,
    `export class A { start() { if (window.fetch) this.go(); } go() { ${USE} } }`,
  ],
  'src/b.js': [
    '',
    "import { go } from './a'; if (window.fetch) go();",
    "import { go } from './a'; go();",
    "import { go } from './a'; export function start() { go(); }",
    "import { go } from './a'; import { ok } from './env'; if (ok) go();",
    "import { A } from './a'; new A().go();",
    "import { A } from './a'; new A().start();",
    'if (window.fetch) go();',
    'go();',
    "import './a';",
  ],
  'src/env.js': [
    '',
    "export const ok = 'fetch' in window;",
    'export const ok = true;',
    'App.ok = !!window.fetch;',
    'App.ok = true;',
  ],
  'src/shim.js': ['', '', SHIM, "import 'whatwg-fetch';"],
  'src/main.js': [
    '',
    "import './shim'; import './a';",
    "import './a'; import './shim';",
    "import './a';",
    "import './b';",
    "if (window.fetch) import('./a');",
    "if (window.fetch) import('./b');",
    "import { start, go } from './b'; if (window.fetch) { start(); go(); }",
    "import { start, go } from './b'; start(); go();",
  ],
  'index.html': [
    null,
    tags('src/main.js'),
    tags('src/a.js'),
    tags('src/shim.js', 'src/a.js'),
    tags('src/a.js', 'src/shim.js'),
    '<script type="module" src="/src/a.js"></script><script nomodule></script>',
  ],
};

test('a change is checked as far as it reaches: it finds each error that a whole check gains', async () => {
  const project = fc.record(
    Object.fromEntries(Object.entries(VERSIONS).map(([path, texts]) => [path, fc.constantFrom(...texts)])),
  );
  const paths = fc.subarray(Object.keys(VERSIONS).slice(1), { minLength: 1, maxLength: 2 });
  const errors = ({ findings }) => findings.filter((one) => one.severity === 'error' && one.path === 'src/a.js');
  await fc.assert(
    fc.asyncProperty(project, project, paths, async (first, second, changed) => {
      const [before] = edited({}, first);
      const [after] = edited(before, Object.fromEntries(changed.map((path) => [path, second[path]])));
      if (errors(await reportOf(before)).length > 0 || errors(await reportOf(after)).length === 0) return;
      expect(errors(await reportOf(after, { before }))).toMatchObject([{ status: 'new', counted: true }]);
    }),
    { seed: Number(process.env.SEED ?? 20_261_224), numRuns: Number(process.env.RUNS ?? 1500) },
  );
}, 600_000);

test('a file that goes together with its import is not looked for', async () => {
  const files = { 'src/a.js': 'export const a = 1;', 'src/main.js': "import { a } from './a';" };
  expect(await problemsOf(...edited(files, { 'src/a.js': null, 'src/main.js': '' }))).toEqual([]);
});

test('a large script outside the group counts where a page loads it beside the group, and not elsewhere', async () => {
  const bundle = { 'src/a.js': USE, 'built/all.js': `${SHIM}${' '.repeat(100_000)}` };
  const together = { 'index.html': tags('built/all.js', 'src/a.js') };
  const apart = { 'index.html': tags('src/a.js'), 'built/index.html': tags('built/all.js') };
  expect(await problemsOf({ ...POLICY, ...bundle, ...together })).toEqual([]);
  expect(await problemsOf({ ...POLICY, ...bundle, ...apart })).toHaveLength(1);
  expect(await problemsOf(...edited({ ...bundle, ...together }, { 'built/all.js': ' '.repeat(100_000) }))).toHaveLength(
    1,
  );
});

test.each(['import { other, go as run }', 'import * as all', 'import { default as whole, go }'])(
  'a caller is seen behind `%s`',
  async (clause) => {
    const call = clause.includes('*') ? 'all.go' : clause.includes('run') ? 'run' : 'go';
    const files = (test) => ({
      ...POLICY,
      'src/a.js': `export function go() { ${USE} }`,
      'src/b.js': "import { go } from './a'; if (window.fetch) go();",
      'src/c.js': `// A caller\n${clause} from './a'; ${test} ${call}();`,
    });
    expect([(await problemsOf(files('if (window.fetch)'))).length, (await problemsOf(files(''))).length]).toEqual([
      0, 1,
    ]);
  },
);
