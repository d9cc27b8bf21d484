import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { Conversation, NOTHING } from '../support/conversation.js';
import { repository } from '../support/repository.js';

const PROJECT = { 'static/legacy/a.js': 'var a;\n', '.env.sample': '' };
const ACTION = ['--action', 'shop/guardrails@v1'];
const json = async (folder, ...args) => JSON.parse((await folder.cli([...args, '--format', 'json'])).stdout);

async function setUp(policy, files = {}) {
  const folder = repository({ ...PROJECT, ...files });
  await folder.cli(['init', '--yes', ...ACTION]);
  folder.commit(policy && { '.guardrails.yml': JSON.stringify(policy) });
  return folder;
}

describe('init', () => {
  test('takes the three guards with --yes, and only those agreed to without', async () => {
    expect(parse((await setUp()).read('.guardrails.yml')).guards).toEqual({
      branches: ['main'],
      destructive: true,
      secrets: ['.env*', '!.env.example', '!.env.sample'],
    });
    const asked = repository(PROJECT);
    await asked.cli(['init', ...ACTION], { input: 'y\n\nn\ny\nn\n' });
    expect(parse(asked.read('.guardrails.yml')).guards).toEqual({ destructive: true });
  });

  test('a change that deletes every guard fails, unless it is accepted', async () => {
    const folder = await setUp();
    const policy = parse(folder.read('.guardrails.yml'));
    folder.write({ '.guardrails.yml': JSON.stringify({ ...policy, guards: {} }), '.claude/settings.json': '{}' });
    const failed = await folder.check('--base', 'HEAD');
    expect([failed.status, failed.counts.errors > 3]).toEqual([1, true]);
    const accepted = await folder.check('--base', 'HEAD', '--accept-weakening');
    expect(accepted.status).toBe(0);
    expect(accepted.findings.filter(({ acceptedBy }) => acceptedBy).length).toBeGreaterThan(3);
  });

  test('the workflow runs again when labels change', async () => {
    const workflow = parse((await setUp()).read('.github/workflows/guardrails.yml'));
    expect(workflow.on.pull_request.types).toEqual(expect.arrayContaining(['synchronize', 'labeled', 'unlabeled']));
    expect(workflow.jobs.guardrails.steps.at(-1).with['override-label']).toBe('guardrails-override');
  });
});

test('Claude hears of `together` at Stop, and not before', async () => {
  const together = [{ changed: 'db/schema/**', needs: 'db/migrations/**', message: 'Add a migration.' }];
  const folder = await setUp({ together }, { 'db/schema/a.sql': 'a\n' });
  const conversation = await new Conversation(folder).start();
  expect(await conversation.shell('echo b >> db/schema/a.sql')).toEqual(NOTHING);
  expect((await conversation.stop()).blocks).toEqual([expect.stringContaining('Add a migration.')]);
  await conversation.shell('mkdir db/migrations; echo b > db/migrations/1.sql');
  expect((await conversation.stop()).blocks).toEqual([]);
});

test('stats counts how often each guard stepped in, and lists one that never had to', async () => {
  const folder = await setUp();
  const conversation = await new Conversation(folder).start();
  for (const command of ['git push', 'git commit -m a', 'git reset --hard', 'ls'])
    await conversation.propose('Bash', { command });
  expect((await json(folder, 'stats')).guards).toEqual([
    { guard: 'guards/branches', blocked: 2, asked: 0, told: 0 },
    { guard: 'guards/destructive', blocked: 0, asked: 1, told: 0 },
    { guard: 'guards/secrets', blocked: 0, asked: 0, told: 0 },
  ]);
});

describe('doctor', () => {
  const ENFORCEABLE = [
    'Never push directly to `main`.',
    'Do not force-push.',
    'Never read `.env`.',
    'Use pnpm, not npm.',
    'Run `make check` before every commit.',
    'When you change `schema.sql`, also update `docs/schema.md`.',
  ];
  const LOOK_ALIKES = [
    'Never commit `.env`.',
    'A push to `main` deploys.',
    'Do not run `npm install` without asking.',
    'Never push broken code to main.',
  ];
  const files = { 'CLAUDE.md': [...ENFORCEABLE, ...LOOK_ALIKES].map((sentence) => `- ${sentence}\n`).join('') };

  test('lists the sentences that a key could enforce, until the policy has the lines that it gave', async () => {
    const legacy = [{ paths: ['static/legacy/**'] }];
    const folder = await setUp({ legacy }, files);
    const { advice, status } = { ...(await json(folder, 'doctor')), ...(await folder.cli(['doctor'])) };
    expect([status, advice.map(({ sentence }) => sentence)]).toEqual([0, ENFORCEABLE]);
    const added = advice.map(({ add }) => parse(add));
    const guards = Object.assign({}, ...added.map((one) => one.guards));
    folder.write({ '.guardrails.yml': JSON.stringify({ legacy, ...Object.assign({}, ...added), guards }) });
    expect((await json(folder, 'doctor')).advice).toEqual([]);
  });

  test('a guard that the settings do not wire is broken', async () => {
    const folder = await setUp();
    folder.write({ '.claude/settings.json': folder.read('.claude/settings.json').replace('|Read', '') });
    expect(await folder.cli(['doctor'])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/secrets.*Read|Read.*secrets/s),
    });
  });
});
