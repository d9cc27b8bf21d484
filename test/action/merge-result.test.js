import { describe, expect, test } from 'vitest';
import { hook } from '../../src/rules/claude/examples.js';
import { numbered, PullRequest } from '../support/action.js';

const POLYFILL = { 'legacy/shim.js': 'window.fetch = viaXhr;\n' };
const USE = { 'legacy/a.js': "fetch('/a');\n" };
const { '.claude/settings.json': SETTINGS, ...GUARD } = hook().files;
const policyFor = (folder) => ({ '.guardrails.yml': `legacy:\n  - paths: ["${folder}/**"]\n` });
const counted = ({ findings }) => findings.filter((finding) => finding.counted);

/** Runs the Action, and holds `check --base --head` to the same findings. */
async function judged(pull, options) {
  const result = await pull.run(options);
  const local = await pull.origin.check('--base', 'main', '--head', 'feature');
  expect([local.status, local.findings]).toEqual([result.status, result.report.findings]);
  return result;
}

describe('the merge is judged', () => {
  const lines = numbered(20);

  test.each([
    [
      'renamed the legacy folder and its policy',
      'legacy/a.js',
      { ...policyFor('kiosk'), 'legacy/a.js': null, 'kiosk/a.js': lines },
    ],
    ['moved the edited file into the legacy paths', 'src/a.js', { 'src/a.js': null, 'legacy/a.js': lines }],
  ])('after main %s', async (_, path, onMain) => {
    const pull = await PullRequest.open({ [path]: lines }, { [path]: `${lines}let a;\n` });
    pull.push(onMain, 'main');
    const { status, report } = await judged(pull);
    expect([status, counted(report)]).toMatchObject([1, [{ rule: 'es5/let', line: 21, onlyInMerge: true }]]);
  });

  test.each([
    ['from git', {}],
    ['through the API', { none: true }],
  ])('after main removed the polyfill that the change starts to use, read %s', async (_, checkout) => {
    const pull = await PullRequest.open(POLYFILL, USE);
    pull.push({ 'legacy/shim.js': null }, 'main');
    const { status, summary } = await judged(pull, { checkout });
    expect(status).toBe(1);
    expect(summary).toMatch(/api\/global\*\* at `legacy\/a\.js:1`[^]*only in the merge/);
    expect([pull.github.comments, pull.github.checkRuns[0].annotations]).toEqual([[], []]);
  });

  test('after main wired the script that the change deletes', async () => {
    const pull = await PullRequest.open(GUARD, { '.claude/hooks/guard.sh': null });
    pull.push({ '.claude/settings.json': SETTINGS }, 'main');
    expect((await judged(pull)).places).toContain('claude/hook-script-missing .claude/settings.json:1');
  });

  test('after main added the polyfill that the change uses', async () => {
    const pull = await PullRequest.open({}, USE);
    pull.push(POLYFILL, 'main');
    expect(await judged(pull)).toMatchObject({ status: 0, places: [] });
  });

  test('a conflict falls back on the merge base, and says so', async () => {
    const pull = await PullRequest.open({ 'legacy/a.js': 'var a;\n' }, { 'legacy/a.js': 'let a;\n' });
    const sha = pull.push({ 'legacy/a.js': 'var b;\n' }, 'main');
    const { places, summary } = await judged(pull, { event: 'pull_request_target', sha });
    expect(places).toEqual(['es5/let legacy/a.js:1']);
    expect(summary).toContain('no clean merge with the target branch, because of a conflict in `legacy/a.js`');
  });

  test('a comment of version 0.1.0 is still ours', async () => {
    const pull = await PullRequest.open({ 'legacy/a.js': lines }, { 'legacy/a.js': `${lines}let a;\n` });
    pull.push({ 'legacy/a.js': `var above;\n${lines}` }, 'main');
    pull.github.addComment({
      path: 'legacy/a.js',
      line: 21,
      body: '<!-- guardrails:v1 63bfda7f b2cb2457dcbc1b04 -->\nAs it was',
    });
    await pull.run();
    expect([pull.github.reviews, pull.github.comments.length]).toEqual([[], 1]);
  });
});

test('merging main into a branch does not blame the branch, staged or pushed', async () => {
  const pull = await PullRequest.open({}, { 'legacy/own.js': 'var own;\n' });
  const { origin, github } = pull;
  const before = github.head;
  pull.push({ 'legacy/theirs.js': 'let theirs;\n' }, 'main');
  origin.git('checkout', '-q', 'feature');
  origin.git('merge', '-q', '--no-commit', 'main');
  expect((await origin.check('--staged')).status).toBe(0);
  origin.write({ 'legacy/theirs.js': 'let theirs;\nconst slipped = 1;\n' }).git('add', '-A');
  expect(counted(await origin.check('--staged'))).toMatchObject([{ rule: 'es5/const' }]);
  const after = origin.commit();
  const pushed = (ref) =>
    pull.run({ event: 'push', sha: after, payload: { ref, before, after, repository: { default_branch: 'main' } } });
  expect((await pushed('refs/heads/feature')).places).toEqual(['es5/const legacy/theirs.js:2']);
  // On the default branch itself, whatever a merge brings in is new.
  expect((await pushed('refs/heads/main')).places).toHaveLength(2);
});

test('a job from before a retargeting uses the present base', async () => {
  const pull = await PullRequest.open({}, { 'legacy/a.js': 'let a;\n' });
  pull.origin.git('branch', 'stacked');
  pull.push({ 'legacy/b.js': 'var b;\n' });
  await pull.run();
  const payload = pull.payload();
  payload.pull_request.base = { ref: 'stacked', sha: pull.origin.branch('stacked') };
  expect((await pull.run({ payload })).status).toBe(1);
  expect([pull.github.comments.length, pull.github.checkRuns.at(-1).conclusion]).toEqual([1, 'failure']);
});

test('nothing is posted on a pull request that is merged or closed', async () => {
  const pull = await PullRequest.open({}, { 'legacy/a.js': 'let a;\n' });
  pull.github.state = 'closed';
  expect(await pull.run()).toMatchObject({ status: 1, writes: [] });
  const payload = { ...pull.payload(), action: 'edited' };
  payload.pull_request.merged = true;
  expect(await pull.run({ payload })).toMatchObject({ status: 0, writes: [] });
});

test('SARIF holds the findings of unchanged files, so that an upload closes no standing alert', async () => {
  const pull = await PullRequest.open({ 'legacy/old.js': 'let old;\n' }, { 'legacy/a.js': 'var a;\n' });
  const { status, workspace } = await pull.run({ inputs: { 'sarif-file': 'report.sarif' } });
  const local = await pull.origin.cli(['check', '--base', 'main', '--format', 'sarif']);
  expect([status, local.status]).toEqual([0, 0]);
  for (const text of [workspace.read('report.sarif'), local.stdout])
    expect(JSON.parse(text).runs[0].results).toMatchObject([{ ruleId: 'es5/let', baselineState: 'unchanged' }]);
});
