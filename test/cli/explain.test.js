import { expect, test } from 'vitest';
import { PullRequest } from '../support/action.js';
import { repository } from '../support/repository.js';

const POLICY = {
  '.guardrails.yml': 'legacy:\n  - paths: [web]\n    ignore: [web/vendor]\n    polyfills: [Object.values]\n',
};
const SCRIPT = [
  'fetch(a);',
  'if (window.fetch) fetch(b);',
  'try { fetch(c); } catch (e) {}',
  'Object.values(a);',
  '// guardrails-disable-next-line api/global -- Only the desktop app runs this.',
  'fetch(d);',
  'Object.keys(a);',
].join('\n');
const FILES = {
  ...POLICY,
  'web/a.js': SCRIPT,
  'web/a.test.js': '',
  'web/vendor/b.js': '',
  'web/c.coffee': '',
  'd.js': '',
};

test('each use in a file has its verdict, its evidence and the place of that', async () => {
  const { stdout } = await repository(FILES).cli(['explain', 'web/a.js', '--format', 'json']);
  const { groups, uses } = JSON.parse(stdout);
  expect(groups).toMatchObject([{ origin: '.guardrails.yml:2', targets: ['iOS 9.3'], ecmaVersion: 5 }]);
  const evidence = ({ kind, path, line }) => `${kind} ${path}:${line}`;
  expect(uses.map(({ line, verdict, mitigations }) => [line, verdict, ...mitigations.map(evidence)])).toEqual([
    [1, 'error'],
    [2, 'cleared', 'feature-test web/a.js:2'],
    [3, 'warning', 'try web/a.js:3'],
    [4, 'cleared', 'declared-polyfill .guardrails.yml:2'],
    [6, 'suppressed'],
  ]);
});

test('a line, or a file that is not checked, gets its reason in words', async () => {
  const project = repository(FILES);
  for (const [subject, words] of [
    ['web/a.js:1', /1:1 error[^]*No feature test stands on every way/],
    ['web/a.js:2:19', /cleared[^]*Proof: A feature test .*web\/a\.js:2/],
    ['web/a.js:7', /no finding\s+`keys`: every target has it/],
    ['web/a.test.js', /Not checked\. It is named as a test/],
    ['web/vendor/b.js', /Not checked\. The policy lists it under `ignore`/],
    ['web/c.coffee', /Not checked\. No parser/],
    ['d.js', /Not checked\. No group/],
  ])
    expect(await project.cli(['explain', subject])).toMatchObject({ status: 0, stdout: expect.stringMatching(words) });
  for (const [subject, words] of [
    ['web/a.js:8', 'has 7 lines'],
    ['web', 'a folder'],
    ['web/e.js', 'no rule or file'],
  ])
    expect(await project.cli(['explain', subject])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
});

const CAUGHT = { 'web/a.js': 'var a;\ntry {\n  fetch(a);\n} catch (e) {}\n' };
const REASON = /The error is caught[^]*web\/a\.js:2/;

test('every format of the command, and the hook, show what lowered a finding', async () => {
  const project = repository(POLICY);
  const reply = await project.hook('Write', { file_path: 'web/a.js', content: CAUGHT['web/a.js'] });
  expect(reply.stdout).toMatch(REASON);
  project.write(CAUGHT);
  for (const format of ['text', 'markdown', 'github'])
    expect((await project.cli(['check', '--format', format])).stdout).toMatch(REASON);
  const { runs } = JSON.parse((await project.cli(['check', '--format', 'sarif'])).stdout);
  expect(runs[0].results[0].relatedLocations).toMatchObject([{ physicalLocation: { region: { startLine: 2 } } }]);
});

test('so does a review comment', async () => {
  const pull = await PullRequest.open(POLICY, CAUGHT);
  await pull.run();
  expect(pull.github.comments[0].body).toMatch(REASON);
});
