// What needs no real Claude Code. test/client/ has the rest.
import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { ENV, Folder, repository } from '../support/repository.js';

const ENTRY = { '.guardrails.yml': 'tests: [{ bash: make, expect: allowed }]' };

/** With git and a shell's own tools on the PATH, so that no Claude Code of this machine is found. */
function runWith(project, ...args) {
  const found = ['git', 'sleep'].map((name) => [
    name,
    { link: execFileSync('sh', ['-c', `command -v ${name}`], { env: ENV, encoding: 'utf8' }).trim() },
  ]);
  return project.cli(['test', ...args], { env: { PATH: new Folder().write(Object.fromEntries(found)).path } });
}

test.each([[[]], [['--claude', 'missing']], [['--claude', '.guardrails.yml']]])(
  'without a client, %j says how to get one',
  async (args) => {
    expect(await runWith(repository(ENTRY), ...args)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('npm install --global @anthropic-ai/claude-code'),
    });
  },
);

test.each([
  ['echo Hello; sleep 5', 'cannot be read: `Hello`'],
  [`echo '{"type":"system","subtype":"init"}'; sleep 5`, 'cannot be read'],
  [`echo '{"type":"result"}'; sleep 5`, 'never asked the scripted model'],
  ['echo "unknown option" >&2; exit 1', 'ended early, with exit code 1: `unknown option`'],
  ['exit 0', 'ended early'],
  ['sleep 60', 'did not answer within 2 seconds'],
])('a client that does `%s` is never a pass', async (script, words) => {
  const project = repository({ ...ENTRY, 'client.sh': `#!/bin/sh\nread line\n${script}\n` });
  expect(await runWith(project, '--claude', 'client.sh', '--timeout', '2', '--format', 'json')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(words),
  });
});

describe('init', () => {
  const WORKFLOW = '.github/workflows/guardrails-test.yml';

  test('offers the job, and writes it when asked: it can only read, and pins the client', async () => {
    const project = repository({ 'legacy/a.js': '' });
    expect((await project.cli(['init', '--yes'])).stdout).toContain('`init --test-job`');
    expect((await project.cli(['init', '--yes', '--test-job'])).stdout).toContain(`create  ${WORKFLOW}`);
    const { on, permissions, jobs } = parse(project.read(WORKFLOW));
    expect([Object.keys(on), permissions]).toEqual([['pull_request', 'merge_group'], { contents: 'read' }]);
    expect(jobs['guardrails-test'].steps).toMatchObject([
      { with: { 'persist-credentials': false } },
      { run: expect.stringMatching(/--ignore-scripts .*claude-code@\d+\.\d+\.\d+$/) },
      {
        run: expect.stringMatching(/^node \.github\/actions\/guardrails\/dist\/cli\.js test --format github --claude /),
      },
    ]);
    expect((await project.cli(['init', '--yes'])).stdout).not.toContain('--test-job');
    project.commit();
    project.write({ [WORKFLOW]: null });
    expect((await project.check('--base', 'HEAD')).findings).toMatchObject([
      { rule: 'policy/action-removed', message: expect.stringContaining('`guardrails test`') },
    ]);
  });

  test.each([
    ['package-lock.json', 'npm ci'],
    ['pnpm-lock.yaml', 'corepack pnpm install --frozen-lockfile'],
  ])('has the job install the packages of %s, which hooks may need', async (lockfile, run) => {
    const project = repository({ 'package.json': '{}', [lockfile]: '' });
    await project.cli(['init', '--yes', '--test-job']);
    expect(parse(project.read(WORKFLOW)).jobs['guardrails-test'].steps).toContainEqual({ run });
  });
});
