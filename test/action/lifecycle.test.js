import { expect, test } from 'vitest';
import { numbered, PullRequest } from '../support/action.js';

const OLD = `${numbered(10, 'early')}const debt = 0;\n${numbered(20)}`;
const CSS = '.row {\n  display: flex;\n}\n';

test('one pull request is opened, re-run, shifted and fixed, on a base that has moved on', async () => {
  const changed = `${OLD}const twice = (n) => n * 2;\n`;
  const pull = await PullRequest.open(
    { 'legacy/app.js': OLD, 'legacy/app.css': CSS },
    { 'legacy/app.js': changed, 'legacy/app.css': CSS.replace('}', '  gap: 8px;\n}') },
  );
  const { github } = pull;
  pull.push({ 'legacy/app.js': numbered(5, 'above') + OLD, 'legacy/theirs.js': 'let theirs = 1;\n' }, 'main');

  const opened = await pull.run();
  expect(opened.status).toBe(1);
  expect(opened.outputs).toMatchObject({ passed: 'false', errors: '3', warnings: '0' });
  expect(opened.places).toEqual([
    'css/flex-gap legacy/app.css:3',
    'es5/const legacy/app.js:32',
    'es5/arrow-function legacy/app.js:32',
  ]);
  expect(github.reviews).toHaveLength(1);
  expect(github.reviews[0].commit_id).toBe(github.head);
  const [gap, script] = github.comments;
  expect([gap.line, script.line]).toEqual([3, 32]);
  expect(script.body).toMatch(/es5\/const[^]*\*\*Fix:\*\*[^]*\*\*Why:\*\*[^]*es5\/arrow-function/);
  expect(script.body).toContain('```suggestion\nvar twice = function (n) { return n * 2; };\n```');
  expect(github.checkRuns[0]).toMatchObject({
    name: 'Guardrails report',
    head_sha: github.head,
    conclusion: 'failure',
  });
  expect(github.checkRuns[0].annotations).toHaveLength(3);
  expect(opened.summary).toBe(github.checkRuns[0].output.summary);
  expect(opened.summary).toMatch(/^## ❌ Guardrails failed: 3 new errors\n/);
  expect(opened.summary).toContain(`(${github.url}/shop/site/blob/${github.head}/legacy/app.js#L32)`);
  expect(opened.summary).toContain('<details><summary>1 existing finding, not counted</summary>');

  const onlyCheckRun = [expect.objectContaining({ path: '/repos/shop/site/check-runs' })];
  expect((await pull.run()).writes).toEqual(onlyCheckRun);

  const shiftedText = changed.replace('var line9', `${numbered(7, 'inserted')}var line9`);
  pull.push({ 'legacy/app.js': shiftedText });
  const shifted = await pull.run();
  expect(shifted.places).toContain('es5/const legacy/app.js:39');
  expect(shifted.writes).toEqual(onlyCheckRun);

  pull.push({ 'legacy/app.js': shiftedText.replace('const twice', 'var twice') });
  await pull.run();
  expect(github.reviews).toHaveLength(1);
  expect(script.body).toContain('es5/arrow-function');
  expect(script.body).not.toContain('es5/const');

  const reply = github.addComment({ in_reply_to_id: gap.id, body: 'Is margin enough?', user: { login: 'reviewer' } });
  pull.push({ 'legacy/app.js': OLD.replace('const debt', 'var debt'), 'legacy/app.css': CSS });
  const fixed = await pull.run();
  expect(fixed.status).toBe(0);
  expect(fixed.outputs.passed).toBe('true');
  expect(fixed.summary).toMatch(/^## ✅ Guardrails passed[^]*1 fixed/);
  expect(github.comments).toEqual([gap, reply]);
  expect(gap.body).toContain('No longer reported');
  expect(github.checkRuns.at(-1).conclusion).toBe('success');
  expect((await pull.run()).writes).toEqual(onlyCheckRun);
});

test('the worst findings get the comments, and a second run does not post the next ones', async () => {
  const pull = await PullRequest.open(
    {},
    { 'legacy/a.css': 'img { object-fit: cover; }\n', 'legacy/b.js': 'let a;\nlet b;\nlet c;\n' },
  );
  const { summary } = await pull.run({ inputs: { 'max-comments': '2' } });
  await pull.run({ inputs: { 'max-comments': '2' } });
  expect(pull.github.comments.map(({ path, line }) => `${path}:${line}`)).toEqual(['legacy/b.js:1', 'legacy/b.js:2']);
  expect(summary).toContain('2 findings past `max-comments` (2)');
});

test('a twin added above a commented finding gets its own comment', async () => {
  const pull = await PullRequest.open({}, { 'legacy/a.js': 'second(() => 1);\n' });
  await pull.run();
  pull.push({ 'legacy/a.js': 'first(() => 1);\nsecond(() => 1);\n' });
  await pull.run();
  expect(pull.github.reviews[1].comments.map(({ line }) => line)).toEqual([1]);
});

test('a deleted hook script fails the job, though no changed line shows it', async () => {
  const settings = JSON.stringify({
    hooks: {
      PreToolUse: [{ matcher: 'Bash', hooks: [{ type: 'command', command: '"$CLAUDE_PROJECT_DIR"/guard.sh' }] }],
    },
  });
  const pull = await PullRequest.open(
    { '.claude/settings.json': settings, 'guard.sh': '#!/bin/sh\nexit 0\n' },
    { 'guard.sh': null },
  );
  const { status, places } = await pull.run();
  expect([status, places]).toEqual([1, ['claude/hook-script-missing .claude/settings.json:1']]);
  expect(pull.github.reviews).toEqual([]);
});

test('a change cannot loosen its own check', async () => {
  const pull = await PullRequest.open({}, { '.guardrails.yml': 'rules:\n  es5/*: off\n', 'legacy/a.js': 'let a;\n' });
  const { status, summary } = await pull.run();
  expect(status).toBe(1);
  expect(summary).toMatch(/### Errors[^]*### This change weakens the guardrails[^]*out of the legacy paths/);
});

test('a branch that is older than the policy is checked by it', async () => {
  const pull = await PullRequest.open({ '.guardrails.yml': null }, { 'legacy/a.js': 'let a;\n' });
  pull.push({ '.guardrails.yml': 'legacy:\n  - paths: [legacy]\n' }, 'main');
  expect((await pull.run()).places).toEqual(['es5/let legacy/a.js:1']);
});

test('two steps with different names leave each other alone', async () => {
  const pull = await PullRequest.open({ '.guardrails.yml': null }, { 'one/a.js': 'let a;\n', 'two/a.js': 'let a;\n' });
  for (const name of ['one', 'two', 'one'])
    await pull.run({ inputs: { 'check-name': name, 'legacy-paths': `${name}/**` } });
  expect(pull.github.comments.map(({ path }) => path)).toEqual(['one/a.js', 'two/a.js']);
});

test.each([
  ['commas', 'a/**, {b,c}/*.js'],
  ['lines', 'a/**\r\n\r\n{b,c}/*.js\r\n'],
  ['a YAML list', '- "a/**"\n- "{b,c}/*.js"'],
])('legacy-paths may be split by %s', async (_, paths) => {
  const pull = await PullRequest.open(
    { '.guardrails.yml': null },
    { 'a/x.js': 'let a;', 'c/x.js': 'let a;', 'd/x.js': 'let a;' },
  );
  const { places, summary } = await pull.run({ inputs: { 'legacy-paths': paths, comments: 'false' } });
  expect(places).toEqual(['es5/let a/x.js:1', 'es5/let c/x.js:1']);
  expect(summary).toContain('from the legacy-paths input');
  expect(pull.github.reviews).toEqual([]);
});

test.each([
  [{ 'fail-on': 'eror' }, 'Did you mean `error`?'],
  [{ 'max-comments': 'ten' }, 'must be a whole number'],
  [{ config: 'absent.yml' }, 'does not exist'],
  [{ base: '--upload-pack=x' }, 'is not a ref'],
])('a bad input fails the job with the cause: $1', async (inputs, cause) => {
  const pull = await PullRequest.open({}, { 'legacy/a.js': 'var a;\n' });
  const { status, outputs, log, summary } = await pull.run({ inputs });
  expect([status, outputs.passed]).toEqual([1, 'false']);
  expect(log).toContain(cause);
  expect(summary).toContain('could not check');
  expect(pull.github.checkRuns[0].conclusion).toBe('failure');
});
