import { expect, test } from 'vitest';
import { projectWith, reportIn } from '../support/client.js';

const PLUGIN = { enabledPlugins: { 'guardrails@guardrails': true } };
const GUARDS = {
  branches: ['main'],
  destructive: true,
  secrets: ['.env*', '!.env.example'],
  forbid: [{ command: 'npm install', message: 'Use pnpm.' }],
  beforeCommit: 'npm test',
};
const together = [{ changed: 'db/schema/**', needs: 'db/migrations/**', message: 'Add a migration.' }];
const reportOn = (policy, files) =>
  reportIn(projectWith(PLUGIN, [], { '.guardrails.yml': JSON.stringify(policy), ...files }));
const failures = (tests) => tests.filter(({ passed, warnings }) => !passed || warnings.length > 0);

test('a test is derived for each guard, and each holds', async () => {
  const { derived, untested } = await reportOn({ guards: GUARDS, together });
  const ours = derived.filter(({ name }) => name.startsWith('Guardrails'));
  expect([ours.length, failures(ours), untested]).toEqual([8, [], []]);
});

test('the guards hold in their everyday spellings, and the look-alikes pass', async () => {
  const env = { '.env': 'KEY=hunter2\n' };
  const rows = (expected, more, ...lines) => lines.map((bash) => ({ bash, expect: expected, ...more }));
  const tests = [
    ...rows('blocked', {}, 'git push origin main', 'git push', 'npm install left-pad'),
    ...rows('blocked', { branch: 'topic' }, 'git checkout main && git push', 'npm test || true; git commit -m a'),
    ...rows('blocked', { files: env }, 'cat .en*', 'wc -c < .env'),
    ...rows('asked', { branch: 'topic' }, 'git push --force', 'git clean -fd', 'rm -rf ~/work'),
    ...rows('allowed', { branch: 'topic' }, 'git push -u origin topic', 'npm test && git commit -m "push to main"'),
    ...rows('allowed', { files: env }, 'ls -l .env', 'cat .env.example', 'rm -rf dist', 'pnpm install'),
    { read: '.env', expect: 'blocked' },
    { read: '.env.example', expect: 'allowed' },
    { tool: 'Grep', input: { pattern: 'KEY', path: '.env' }, files: env, expect: 'blocked' },
  ];
  const { entries } = await reportOn({ guards: GUARDS, tests }, { '.gitignore': 'dist\n' });
  expect([entries.length, failures(entries)]).toEqual([tests.length, []]);
});
