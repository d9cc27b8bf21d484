import { expect, test } from 'vitest';
import { PullRequest } from '../support/action.js';

const lockfile = (version) => ({
  'package-lock.json': JSON.stringify({ packages: { 'node_modules/marked': { version } } }, null, 2),
});
const APP = {
  '.guardrails.yml': 'legacy: [{ paths: [src], targets: [safari 15], compiled: true }]',
  'package.json': '{ "dependencies": { "marked": "*" } }',
  'src/main.js': '',
  ...lockfile('12.0.0'),
};
const BUILT = {
  'dist/app.js': 'tokens.at(-1);',
  'dist/app.js.map': JSON.stringify({
    version: 3,
    sources: ['../node_modules/marked/lexer.js'],
    names: [],
    mappings: 'AAIA',
  }),
};

test("a dependency update that breaks a target gets a comment on the lockfile's line", async () => {
  const pull = await PullRequest.open(APP, lockfile('15.0.0'));
  const run = (prepare) => pull.run({ inputs: { 'build-output': 'dist' }, prepare });
  const { status, report } = await run((workspace) => workspace.write(BUILT));
  expect([status, report.findings[0].package]).toEqual([
    1,
    { name: 'marked', version: '15.0.0', path: 'node_modules/marked/lexer.js', line: 5 },
  ]);
  expect(pull.github.comments).toMatchObject([
    { path: 'package-lock.json', line: 4, body: expect.stringContaining('`marked@15.0.0` has it') },
  ]);
  expect(await run()).toMatchObject({ status: 1, log: expect.stringContaining('does not exist. Build first') });
});
