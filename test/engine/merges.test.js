import { expect, test } from 'vitest';
import { POLICY, reportOf, snapshotOf } from '../support/memory.js';

const PATH = 'legacy/a.js';
const sideOf = (text) => ({ ...POLICY, [PATH]: text });
const baseOf = (text) => ({ snapshot: snapshotOf(sideOf(text)), changes: [{ before: PATH, after: PATH }] });
const statuses = ({ findings }) => findings.map(({ status, rule, line, counted }) => [status, rule, line, counted]);

test.each([
  ['new', false],
  ['changed-files', true],
])('in a merge, only what neither parent has is new (scope %s)', async (scope, counted) => {
  const options = { before: sideOf('let ours;'), alsoFrom: [baseOf('const theirs = 1;')], scope };
  expect(statuses(await reportOf(sideOf('let ours;\nconst theirs = 1;\nfetch(a);'), options))).toEqual([
    ['existing', 'es5/let', 1, counted],
    ['existing', 'es5/const', 2, counted],
    ['new', 'api/global', 3, true],
  ]);
});

function mergeOf({ fork, target, proposed, merged, more }) {
  const head = snapshotOf({ ...sideOf(proposed), ...more });
  return reportOf(sideOf(merged), {
    before: sideOf(target),
    proposal: { head, base: baseOf(fork), pathOf: (path) => path },
  });
}

test.each([{}, { '.guardrails.yml': 'legacy: 1' }])(
  'a finding of the merge stands on the line that its author sees: %j',
  async (more) => {
    const versions = {
      fork: '',
      target: 'let old;\n\n',
      proposed: 'let added;\n',
      merged: 'let old;\n\nlet added;\n',
      more,
    };
    const { findings } = await mergeOf(versions);
    expect(findings.find(({ status }) => status === 'new')).toMatchObject({
      line: 1,
      anchor: 'letadded',
      fix: [{ start: 0 }],
    });
    const old = findings.find(({ status }) => status === 'existing');
    expect([old.onlyInMerge, old.fix, old.message.includes('merge')]).toEqual([true, undefined, false]);
  },
);

test('a warning that the merge makes an error is new, on the line of the proposal', async () => {
  const { findings } = await mergeOf({
    fork: 'fetch(a);',
    target: 'try {\nfetch(a);\n} catch (e) {}',
    proposed: '\n\nfetch(a);',
    merged: 'fetch(a);',
  });
  expect(findings).toMatchObject([{ status: 'new', severity: 'error', line: 3 }]);
});

test('what only the merge has says so', async () => {
  const { findings } = await mergeOf({ fork: '', target: '', proposed: 'var a;', merged: 'let a;' });
  expect(findings).toMatchObject([
    { status: 'new', onlyInMerge: true, message: expect.stringContaining('only in the merge') },
  ]);
});
