import { describe, expect, test } from 'vitest';
import { allRules } from '../../src/rules/catalog.js';
import { casesIn, filesOfExample, POLICY, problemsOf, reportOf } from '../support/memory.js';

const RULES = await allRules();

async function findingsOf(rule, example) {
  const policy = {
    '.guardrails.yml': POLICY['.guardrails.yml'] + (rule.severity === 'off' ? `rules: { ${rule.id}: error }\n` : ''),
  };
  const before = example.before && { ...policy, ...example.before };
  return (
    await reportOf({ ...policy, ...filesOfExample(example) }, { before, output: example.output })
  ).findings.filter(({ counted }) => counted);
}

test('rule ids are unique', () => {
  expect(new Set(RULES.map(({ id }) => id)).size).toBe(RULES.length);
});

describe.each(RULES)('$id', (rule) => {
  test('reports its bad example', async () => {
    expect((await findingsOf(rule, rule.bad)).map((finding) => finding.rule)).toContain(rule.id);
  });

  test('finds its good example clean', async () => {
    expect(
      (await findingsOf(rule, rule.good)).filter(
        (finding) => finding.rule === rule.id || finding.severity !== 'notice',
      ),
    ).toEqual([]);
  });
});

test.each(['legacy', 'browsers', 'evidence', 'builds', 'modern', 'claude', 'configuration'].flatMap(casesIn))(
  'case $id',
  async ({ group, files, exec = [], expect: expected, at, lines = [] }) => {
    const entries = Object.entries(files).map(([path, content]) => [
      path,
      { content, mode: exec.includes(path) ? '100755' : '100644' },
    ]);
    const findings = await problemsOf({
      ...(['claude', 'plugin'].includes(group) ? {} : POLICY),
      ...Object.fromEntries(entries),
    });
    if (expected === 'clean') return expect(findings).toEqual([]);
    const here = findings.filter(({ path }) => path === at);
    expect(here.map(({ line }) => line)).toEqual(expect.arrayContaining(lines));
    const worst = ['error', 'warning'].find((severity) => here.some((finding) => finding.severity === severity));
    expect(expected === 'flag' ? ['error', 'warning'] : [expected]).toContain(worst);
  },
);
