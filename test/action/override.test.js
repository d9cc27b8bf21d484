import { expect, test } from 'vitest';
import { PullRequest } from '../support/action.js';

const policy = (guards) => ({
  '.guardrails.yml': JSON.stringify({
    legacy: [{ paths: ['legacy/**'] }],
    rules: { 'policy/loosened': 'error' },
    guards,
  }),
});
const GUARDED = policy({ branches: ['main'], destructive: true });
const WEAKER = policy({ branches: ['main'] });
const inputs = { 'override-label': 'accepted' };
const rulesOf = ({ places }) => places.map((place) => place.split(' ')[0]);

test('a weakening fails until it has the label, and again once the label is gone', async () => {
  const pull = await PullRequest.open(GUARDED, WEAKER);
  const failed = await pull.run({ inputs });
  expect([failed.status, rulesOf(failed)]).toEqual([1, ['policy/loosened']]);
  expect(failed.summary).toContain('a maintainer accepts it with the label `accepted`');

  pull.github.labels = ['Accepted'];
  const passed = await pull.run({ inputs });
  expect([passed.status, passed.places, passed.report.counts.existing]).toEqual([0, [], 0]);
  expect(passed.summary).toMatch(/Weakenings let through by the label `accepted`[^]*destructive/);

  // A job that is run again still has the label in its payload.
  pull.github.labels = [];
  const payload = pull.payload();
  payload.pull_request.labels = [{ name: 'accepted' }];
  expect((await pull.run({ inputs, payload })).status).toBe(1);
});

test('the label covers no other finding, and nothing without the input', async () => {
  const pull = await PullRequest.open(GUARDED, { ...WEAKER, 'legacy/a.js': 'const a = 1;\n' });
  pull.github.labels = ['accepted'];
  const result = await pull.run({ inputs });
  expect([result.status, rulesOf(result)]).toEqual([1, ['es5/const']]);
  expect(rulesOf(await pull.run())).toContain('policy/loosened');
});

test('in a merge queue, each entry answers for its own weakenings', async () => {
  const pull = await PullRequest.open(GUARDED, WEAKER);
  const queued = (base_sha, sha) => {
    const head_ref = `refs/heads/gh-readonly-queue/main/pr-7-${base_sha}`;
    const payload = { merge_group: { head_sha: sha, base_sha, base_ref: 'refs/heads/main', head_ref } };
    return pull.run({ event: 'merge_group', payload, sha, inputs });
  };
  const weakened = pull.github.head;
  expect((await queued(pull.start, weakened)).status).toBe(1);
  expect((await queued(weakened, pull.push({ 'docs/a.md': 'a' }))).status).toBe(0);
  expect((await queued(weakened, pull.push(policy({})))).status).toBe(1);
  pull.github.labels = ['accepted'];
  expect((await queued(pull.start, weakened)).status).toBe(0);
});

test('the summary has a table of grants', async () => {
  const allow = ['Bash(npm test)', 'Bash(curl *)'];
  const pull = await PullRequest.open({}, { '.claude/settings.json': JSON.stringify({ permissions: { allow } }) });
  const { status, summary, report } = await pull.run();
  expect([status, report.findings.map(({ rule }) => rule)]).toEqual([0, ['policy/broad-grant']]);
  expect(summary).toMatch(/What this change grants[^]*curl.*broad/);
  expect(summary).not.toContain('npm test');
});
