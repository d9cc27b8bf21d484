import { expect, test } from 'vitest';
import { brief, problemsOf } from '../../support/memory.js';

const policy = (data) => ({ '.guardrails.yml': JSON.stringify(data) });
const forbid = (command, message) => ({ forbid: [{ command, message }] });

test.each([
  [1, { branches: ['main', 'next'] }, { branches: ['main'] }],
  [1, { branches: ['release/*'] }, { branches: ['release/1'] }],
  [0, { branches: ['release/1'] }, { branches: ['release/*', 'main'] }],
  [1, { destructive: true }, { destructive: false }],
  [1, { secrets: ['.env*'] }, { secrets: ['.env'] }],
  [1, { secrets: ['.env*'] }, { secrets: ['.env*', '!.env.local'] }],
  [0, { secrets: ['.env'] }, { secrets: ['.env*', '!.env.example'] }],
  [1, forbid('npm'), forbid('npm install')],
  [0, forbid('npm install', 'No.'), forbid('npm', 'Use pnpm.')],
  [1, { beforeCommit: 'npm test' }, { beforeCommit: 'true' }],
  [1, { beforeCommit: 'npm test' }, { beforeCommit: 'npm test && ls || true' }],
  [0, { beforeCommit: 'npm test' }, { beforeCommit: 'npm run lint && npm test' }],
  [3, { branches: 'main', destructive: true, ...forbid('a') }, undefined],
])('%i weakenings from %j to %j', async (count, before, after) => {
  const found = await problemsOf(policy({ guards: after }), { before: policy({ guards: before }) });
  expect(found.map(({ rule }) => rule)).toEqual(Array(count).fill('policy/loosened'));
});

const entry = { changed: 'db/schema/**', needs: 'db/migrations/**', message: 'Add a migration.' };

test.each([
  [1, []],
  [1, [{ ...entry, changed: 'db/schema/a.sql' }]],
  [1, [{ ...entry, needs: 'db/**' }]],
  [0, [{ ...entry, changed: 'db/**', needs: 'db/migrations/*.sql', message: 'Other words.' }]],
])('%i weakenings where `together` becomes %j', async (count, together) => {
  expect(await problemsOf(policy({ together }), { before: policy({ together: [entry] }) })).toHaveLength(count);
});

const before = { ...policy({ together: [entry] }), 'db/schema/a.sql': 'a\nb\n', 'db/migrations/1.sql': 'one' };

test.each([
  [['error team/together db/schema/a.sql:2'], { 'db/schema/a.sql': 'a\nc\n' }],
  [['error team/together db/schema/b.sql:1'], { 'db/schema/b.sql': 'new' }],
  [['error team/together db/schema/a.sql:1'], { 'db/schema/a.sql': undefined }],
  [['error team/together db/schema/a.sql:1'], { 'db/schema/a.sql': 'c', 'db/migrations/1.sql': undefined }],
  [[], { 'db/schema/a.sql': 'c', 'db/migrations/2.sql': 'two' }],
  [[], { 'db/migrations/2.sql': 'two' }],
])('together gives %j for %j', async (expected, change) => {
  const files = JSON.parse(JSON.stringify({ ...before, ...change }));
  expect((await problemsOf(files, { before })).map(brief)).toEqual(expected);
});

test('a file that only moves needs nothing, and neither does a check without a base', async () => {
  const { 'db/schema/a.sql': text, ...rest } = before;
  const renames = { 'db/schema/a.sql': 'db/schema/b.sql' };
  expect(await problemsOf({ ...rest, 'db/schema/b.sql': text }, { before, renames })).toEqual([]);
  expect(await problemsOf(before)).toEqual([]);
});
