import { expect, test } from 'vitest';
import { answer } from '../../src/hook/main.js';
import { decide, guarded, otherThan } from '../support/guards.js';

const project = (beforeCommit = 'npm test') => guarded({ beforeCommit });
const mayCommit = async (folder) => (await decide(folder, 'git add -A && git commit -m a')).outcome === 'pass';

/** What Claude Code sends around a command that exits with 0. */
async function succeed(folder, command, { response = {}, meanwhile = {} } = {}) {
  await decide(folder, command);
  folder.write(meanwhile);
  const call = { hook_event_name: 'PostToolUse', tool_name: 'Bash', tool_input: { command }, tool_response: response };
  await answer(JSON.stringify({ cwd: folder.path, session_id: 'one', ...call }));
}

test('on one line, the commit must depend on the command', async () => {
  const folder = project();
  const passing = `
    npm test && git commit -m a
    npm run test --silent && git add -A && git commit -m a
    (CI=1 timeout 60 npm t) > /tmp/log && git commit -m a
    npm test > dist/log && git commit -m a
    set -e⏎npm test⏎git commit -m a
    set -o pipefail; npm test | tail && git commit -m a
    if npm test; then git commit -m a; fi
    npm test || exit 1; git commit -m a
    git commit --dry-run; git log; echo git commit`;
  expect(await otherThan('pass', folder, passing)).toEqual([]);
  const blocked = `
    git commit -m a
    npm test; git commit -m a
    npm test || git commit -m a
    npm test || true && git commit -m a
    (npm test || true) && git commit -m a
    npm test | tail && git commit -m a
    ! npm test && git commit -m a
    npm test & git commit -m a
    git commit -m a && npm test
    echo npm test && git commit -m a
    npm test -- one.test.js && git commit -m a
    cd src && npm test && git commit -m a
    npm test && echo more >> src/a.js && git commit -am a
    npm test && git stash pop && git commit -am a`;
  expect(await otherThan('block', folder, blocked)).toEqual([]);
  expect((await decide(folder, 'git commit')).reason).toContain('`npm test && git commit');
});

test('a success holds while the files stay as they are, through staging and a commit', async () => {
  const folder = project().write({ link: { link: 'src/a.js' }, 'docs/a.md': null });
  await succeed(folder, 'npm test');
  expect(await mayCommit(folder)).toBe(true);
  folder.write({ 'dist/b.js': '' }).commit();
  expect(await mayCommit(folder)).toBe(true);
  expect((await decide(folder, 'sed -i s/a/b/ src/a.js && git commit -am a')).outcome).toBe('block');
  for (const [change, back] of [
    [{ 'src/a.js': 'six\n' }, { 'src/a.js': 'two\n' }],
    [{ 'src/new.js': '' }, { 'src/new.js': null }],
    [{ 'src/b.js': null }, { 'src/b.js': 'TODO\n' }],
  ]) {
    expect(await mayCommit(folder.write(change))).toBe(false);
    expect(await mayCommit(folder.write(back))).toBe(true);
  }
});

test.each([
  [false, 'npm test || true'],
  [false, 'npm test; echo done'],
  [false, 'npm test 2>&1 | tail -5'],
  [false, 'test -f x || npm test'],
  [false, 'test -f x && exit 0; npm test'],
  [false, 'npm test &'],
  [false, 'npm test', { response: { backgroundTaskId: 'b1' } }],
  [false, 'npm test', { response: { interrupted: true } }],
  [false, 'npm test && npm run format', { meanwhile: { 'src/a.js': 'formatted\n' } }],
  [true, 'npm run format && npm test', { meanwhile: { 'src/a.js': 'formatted\n' } }],
  [true, 'npm test && npm run lint'],
  [true, 'cd src; cd .. && bash -c "npm test" && echo done'],
])('counts (%s): %s %j', async (counts, command, options) => {
  const folder = project();
  await succeed(folder, command, options);
  expect(await mayCommit(folder)).toBe(counts);
});

test('each part of a compound command is needed, together or one by one', async () => {
  const folder = project('npm run lint && cd src && pytest -q');
  await succeed(folder, 'npm run lint');
  expect(await mayCommit(folder)).toBe(false);
  await succeed(folder, 'cd src && python -m pytest');
  expect(await mayCommit(folder)).toBe(true);
});
