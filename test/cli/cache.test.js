import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encode } from '../../src/core/encoding.js';
import { brief, POLICY } from '../support/memory.js';
import { repository, temporaryFolder } from '../support/repository.js';

const UNCACHED = { env: { GUARDRAILS_CACHE: '0' } };

test.each([
  ['changed in the middle', (bytes) => bytes.fill('x', bytes.length >> 2, (bytes.length >> 2) + 40)],
  ['cut short', (bytes) => bytes.subarray(0, bytes.length >> 1)],
  ['all zeros', (bytes) => bytes.fill(0)],
])('a cache that is %s changes no answer of the hook', async (_, damage) => {
  const project = repository({ ...POLICY, 'legacy/a.js': 'let old;\nvar a;\n' });
  const env = { XDG_CACHE_HOME: temporaryFolder() };
  const edit = () =>
    project.hook('Edit', { file_path: 'legacy/a.js', old_string: 'var', new_string: 'const b = 1; var' }, { env });
  const first = await edit();
  expect(first).toMatchObject({ status: 2, stderr: expect.stringMatching(/add 1 error[^]*es5\/const/) });
  const entries = readdirSync(env.XDG_CACHE_HOME, { recursive: true, withFileTypes: true }).filter((one) =>
    one.isFile(),
  );
  expect(new Set(entries.map(({ name }) => name.split('-')[0]))).toEqual(new Set(['file', 'hook', 'policy']));
  for (const file of entries.map(({ parentPath, name }) => join(parentPath, name)))
    writeFileSync(file, damage(readFileSync(file)));
  expect(await edit()).toEqual(first);
});

test('the hook works under a module that NODE_OPTIONS preloads', async () => {
  const project = repository({ ...POLICY, 'legacy/a.js': 'var a;\n' });
  const preload = join(temporaryFolder(), 'preload.cjs');
  // A pattern that V8 has run once before the launcher tunes it, and runs again after.
  writeFileSync(
    preload,
    "const fs = require('fs'), read = fs.readFileSync;\nfs.readFileSync = (...all) => (/a+b/.test(all[0]), read(...all));\n",
  );
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
  expect((await project.hook('Write', { file_path: 'legacy/a.js', content: 'let a;' }, { env })).status).toBe(2);
});

test('what the hook remembers of a build does not outlive a file that its configuration loads', async () => {
  const project = repository({
    '.guardrails.yml': 'legacy: [{ paths: src, targets: [safari 13], compiled: true }]',
    'package.json': '{ "devDependencies": { "vite": "^6" } }',
    'vite.config.js': "import { target } from './target.js';\nexport default { build: { target } };",
    'index.html': '<script type="module" src="/src/a.js"></script>',
    'src/a.js': '',
  });
  const statuses = [];
  for (const target of ['es2015', 'es2015', 'esnext', 'es2015']) {
    project.write({ 'target.js': `export const target = '${target}';` });
    statuses.push((await project.hook('Write', { file_path: 'src/a.js', content: 'a?.b;' })).status);
  }
  expect(statuses).toEqual([0, 0, 2, 0]);
});

test('what the hook remembers of a file outlives neither a polyfill nor a policy', async () => {
  const project = repository({
    ...POLICY,
    'legacy/a.js': 'fetch(a);\n',
    'legacy/shim.js': 'window.fetch = function () {};',
  });
  const write = (content, options) => project.hook('Write', { file_path: 'legacy/a.js', content }, options);
  expect((await write('fetch(a); fetch(b);\n')).status).toBe(0);
  project.write({ 'legacy/shim.js': null });
  for (const policy of ['', '    targets: ["ie 11"]\n', '    targets: ["chrome 60"]\n']) {
    project.write({ '.guardrails.yml': POLICY['.guardrails.yml'] + policy });
    const answer = await write('fetch(a); fetch(b);\n');
    expect(answer.stderr.includes('add 1 error')).toBe(!policy.includes('chrome'));
    expect(answer).toEqual(await write('fetch(a); fetch(b);\n', UNCACHED));
  }
});

test("the hook's kept searches follow the files: edited, staged, committed and deleted", async () => {
  const many = Object.fromEntries(Array.from({ length: 120 }, (_, at) => [`legacy/many/${at}.js`, `var a${at};`]));
  const project = repository({ ...POLICY, ...many });
  const SHIM = 'window.fetch = function () {};';
  const status = async () => (await project.hook('Write', { file_path: 'legacy/a.js', content: 'fetch(a);' })).status;
  const statuses = [await status()];
  for (const step of [
    () => project.write({ 'legacy/many/1.js': SHIM }),
    () => project.git('add', '.'),
    () => project.commit(),
    () => project.write({ 'legacy/many/1.js': null }),
    () => project.write({ 'legacy/new.js': SHIM }),
    () => project.commit({ 'legacy/new.js': '' }),
  ]) {
    step();
    statuses.push(await status());
  }
  expect(statuses).toEqual([2, 0, 0, 0, 2, 0, 2]);
});

describe('in a group so large that git searches it', () => {
  const many = Object.fromEntries(Array.from({ length: 1000 }, (_, at) => [`legacy/many/${at}.js`, '']));
  const shim = (name) => `if (!window.${name}) window.${name} = function () {};\n`;
  const uses = 'fetch(a);\nnew URLSearchParams(a);\nnew IntersectionObserver(a);\nnew ResizeObserver(a);\n';
  const errorsOf = async (project, ...args) =>
    (await project.check(...args)).findings.filter(({ severity }) => severity === 'error').map(brief);
  const missingAt = (...lines) => lines.map((line) => `error api/global legacy/a.js:${line}`);

  test('a polyfill is found in any encoding, behind a symlink, and as commits bring and take it', async () => {
    const project = repository({
      ...POLICY,
      ...many,
      'legacy/[wide].js': encode(shim('fetch'), 'utf16le'),
      'elsewhere/search.js': shim('URLSearchParams'),
      'legacy/linked.js': { link: '../elsewhere/search.js' },
      'legacy/seen.js': shim('IntersectionObserver'),
    });
    const range = ['--base', project.head, '--head', 'HEAD'];
    project.commit({ 'legacy/a.js': uses });
    expect(await errorsOf(project, ...range)).toEqual(missingAt(4));
    // The search of the first commit is in the cache now.
    project.commit({ 'legacy/many/1.js': shim('ResizeObserver') });
    project.commit({ 'legacy/a.js': uses + uses });
    expect(await errorsOf(project, '--base', 'HEAD~', '--head', 'HEAD')).toEqual([]);
    project.commit({ 'legacy/seen.js': '' });
    expect(await errorsOf(project, ...range)).toEqual(missingAt(3, 7));
  });

  test('a polyfill is found on disk: untracked, edited, or hidden from git', async () => {
    const project = repository({ ...POLICY, ...many });
    project.write({ 'legacy/a.js': uses, 'legacy/new.js': shim('fetch'), 'legacy/many/1.js': shim('URLSearchParams') });
    expect(await errorsOf(project, 'legacy/a.js')).toEqual(missingAt(3, 4));
    project.git('update-index', '--assume-unchanged', 'legacy/many/2.js');
    project.write({ 'legacy/many/2.js': shim('ResizeObserver') });
    expect(await errorsOf(project, 'legacy/a.js')).toEqual(missingAt(3));
  });
});
