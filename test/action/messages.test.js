import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { wayOut } from '../../src/report/way-out.js';
import { fetchInto } from '../../src/snapshots/git-client.js';
import { PullRequest } from '../support/action.js';
import { Refusal } from '../support/github.js';
import { POLICY, reportOf } from '../support/memory.js';
import { ENV, repository } from '../support/repository.js';

test.each([
  ['legacy/a.js', 'const b = () => fetch(a);'],
  ['legacy/a.tsx', 'fetch(a);'],
  ['legacy/a.css', 'a { display: grid; }'],
  ['legacy/a.scss', 'a { display: grid; }'],
  ['CLAUDE.md', '@docs/gone.md'],
])('the way out of a finding in %s works as it is written', async (path, text) => {
  const { findings } = await reportOf({ ...POLICY, [path]: text });
  const [, comment] = /`(.*?)`/.exec(wayOut(findings));
  expect((await reportOf({ ...POLICY, [path]: `${comment}\n${text}` })).findings).toEqual([]);
});

test('JSON has no comments, so its way out is a line of the policy', async () => {
  const files = { '.claude/settings.json': '{ "hooks": { "preToolUse": [] } }' };
  const { findings } = await reportOf(files);
  const [, line] = /`(.*?)`/.exec(wayOut(findings));
  expect((await reportOf({ ...files, '.guardrails.yml': line })).findings).toEqual([]);
});

test("a comment ends in the way out, and Gitea's missing API is not blamed on the token", async () => {
  const pull = await PullRequest.open({}, { 'legacy/a.js': 'fetch(a);\n' });
  pull.github.login = 'gitea-actions';
  pull.github.before = ({ path }) => {
    if (path.endsWith('/check-runs')) throw new Refusal(404, 'Not Found');
  };
  const { summary } = await pull.run({ env: { GITEA_ACTIONS: 'true' } });
  expect(pull.github.comments[0].body).toMatch(/If this is wrong:.*guardrails-disable-next-line api\/global -- REASON/);
  expect(summary).toContain('This server has no API for the check run');
  expect(summary).not.toContain('token');
});

test('a run without a checkout says where it stopped', async () => {
  const others = Object.fromEntries(Array.from({ length: 101 }, (_, at) => [`src/${at}.js`, '']));
  const pull = await PullRequest.open(others, { 'legacy/a.js': 'var a;\n' });
  expect((await pull.run({ checkout: { none: true } })).summary).toContain('only 100 of the 101 scripts and pages');
});

test('a named file that no group covers is reported as not checked', async () => {
  const project = repository({ ...POLICY, 'legacy/a.js': 'var a;\n', 'src/b.js': 'let b;\n', 'CLAUDE.md': 'Text\n' });
  const { notes } = await project.check('legacy', 'src/b.js', 'CLAUDE.md');
  expect(notes).toEqual([expect.stringContaining('Not checked, since no group covers it: `src/b.js`.')]);
});

test('a fetch from a server that says nothing ends', async () => {
  const server = createServer(() => {});
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  onTestFinished(() => void server.close().closeAllConnections());
  const address = `http://127.0.0.1:${server.address().port}/a.git`;
  await expect(fetchInto(repository().path, [], [address], { env: ENV, seconds: 0.3 })).rejects.toThrow('was silent');
});
