import { expect, test } from 'vitest';
import { repository, temporaryFolder } from '../support/repository.js';

const APP = {
  '.guardrails.yml': 'legacy: [{ paths: [src], targets: [safari 15], compiled: true }]',
  '.gitignore': 'dist\nadmin\n',
  'src/main.js': '',
};
const BASELINE = '.guardrails-baseline.json';

test.each([
  [['--build-output', 'gone'], 'does not exist'],
  [['--build-output', 'dist'], 'holds no script'],
  [['--build-output', 'src/main.js'], 'is not a folder'],
  [['--build-output', '.'], 'is the whole project'],
  [['--build-output', 'away'], 'is outside the project'],
  [['--update-baseline'], 'needs `--build-output`'],
  [['--update-baseline', '--build-output', 'dist', '--base', 'HEAD'], 'cannot be used with `--base`'],
  [['--fix', '--build-output', 'dist'], 'leaves the output stale'],
  [['--fix', '--update-baseline', '--build-output', 'none'], 'leaves the output stale'],
])('%j cannot be checked', async (args, words) => {
  const project = repository(APP).write({ 'dist/logo.svg': '', away: { link: temporaryFolder() } });
  expect(await project.cli(['check', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});

test('the baseline outlives new hashes, keeps other folders, and lets nothing else through', async () => {
  const project = repository(APP).write({ 'dist/a-1.js': 'structuredClone(a);', 'admin/b.js': 'Object.hasOwn(a,b);' });
  const status = async (...args) => (await project.cli(['check', '--build-output', 'dist', ...args])).status;
  expect([await status(), await status('--update-baseline')]).toEqual([1, 0]);
  await project.cli(['check', '--build-output', 'admin', '--update-baseline']);
  expect(Object.keys(JSON.parse(project.read(BASELINE)).accepted)).toEqual(['admin', 'dist']);
  project.commit();
  project.write({ 'dist/a-1.js': null, 'dist/a-2.js': 'b();structuredClone(b);' });
  expect(await status('--build-output', 'admin', '--base', 'HEAD')).toBe(0);
  project.write({ 'dist/c.js': 'Object.hasOwn(a,b);' });
  expect(await status('--base', 'HEAD')).toBe(1);
});

test('a package.json that the build wrote starts no package', async () => {
  const project = repository(APP).write({ 'dist/package.json': '{}', 'dist/static/a.js': '' });
  expect((await project.check('--build-output', 'dist/static')).output).toMatchObject([{ targets: ['Safari 15'] }]);
});

test('a bundle may be larger than a source file', async () => {
  const project = repository(APP).write({ 'dist/a.js': `/*${' '.repeat(6 * 2 ** 20)}*/structuredClone(a);` });
  expect((await project.check('--build-output', 'dist')).findings).toMatchObject([{ rule: 'api/global' }]);
});

test('init points to the flag where it sees a bundler', async () => {
  const said = async (build) => {
    const files = { 'package.json': JSON.stringify({ scripts: { build } }), 'src/a.js': 'document.title = "";' };
    return (await repository(files).cli(['init', '--dry-run'])).stdout.includes('--build-output');
  };
  expect([await said('esbuild src/a.js --bundle'), await said('babel src')]).toEqual([true, false]);
});

test('Claude cannot accept a finding', async () => {
  const content = JSON.stringify({ version: 1, accepted: { dist: { marked: { 'Array.at': 'error' } } } });
  expect(await repository(APP).hook('Write', { file_path: BASELINE, content })).toMatchObject({ status: 2 });
});
