import { expect, test } from 'vitest';
import { brief, inLegacy, link, POLICY, problemsOf, reportOf } from '../support/memory.js';

const FILES = {
  ...POLICY,
  'CLAUDE.md': '# Rules\n',
  'legacy/a.js':
    'let a;\nlet a2;\ntry { fetch(a); } catch (e) {}\n// guardrails-disable-next-line es5/let -- why\nlet b;',
  'legacy/b.js': 'let c;',
  'legacy/b.test.js': '',
  'legacy/c.coffee': '',
};

test('a report counts what it found, what it read and what it left', async () => {
  expect(await reportOf(FILES, { notes: ['A note'] })).toMatchObject({
    version: 1,
    passed: false,
    scope: 'new',
    failOn: 'error',
    counts: { errors: 3, warnings: 1, notices: 0, existing: 0, fixed: 0, suppressed: 1 },
    checked: { legacy: 2, configuration: 1, team: 0 },
    legacy: [{ paths: ['legacy/**'], ignore: [], targets: ['ios_saf 9.3'], origin: '.guardrails.yml' }],
    leftOut: 1,
    unread: { '.coffee': 1 },
    notes: ['A note'],
  });
});

test('a check of some paths speaks of those alone', async () => {
  const report = await reportOf(FILES, { includes: (path) => path === 'legacy/b.js' });
  expect(report).toMatchObject({ findings: [{ path: 'legacy/b.js' }], checked: { legacy: 1, configuration: 0 } });
  expect([report.leftOut, report.unread]).toEqual([undefined, undefined]);
});

test('a change costs only its own files, and a deleted finding is fixed', async () => {
  const { 'legacy/b.js': gone, ...after } = FILES;
  const report = await reportOf({ ...after, 'legacy/d.js': 'var d;' }, { before: { ...after, 'legacy/b.js': gone } });
  expect(report).toMatchObject({
    passed: true,
    findings: [],
    changedFiles: 2,
    checked: { legacy: 1 },
    counts: { fixed: 1 },
  });
});

test('twins are numbered, and a long line is shown around the finding', async () => {
  const [first, second] = await inLegacy('a.js', `fetch (a);\n/*${'x'.repeat(200)}*/fetch(a);/*${'y'.repeat(200)}*/`);
  expect(first).toMatchObject({
    anchor: 'fetch',
    occurrence: 0,
    endColumn: 6,
    excerpt: { text: 'fetch (a);', column: 1 },
  });
  expect(second).toMatchObject({ occurrence: 1, column: 205, excerpt: { column: 165 } });
  expect(second.excerpt.text).toBe(`${'x'.repeat(38)}*/fetch(a);/*${'y'.repeat(109)}`);
});

test('no part of a report holds a secret that a rule has found', async () => {
  const secret = `ghp_${'a1B2c3D4e'.repeat(4)}`;
  const settings = JSON.stringify({ env: { GITHUB_TOKEN: secret }, permissions: { allow: [`Bsh(curl ${secret} b)`] } });
  const { findings } = await reportOf({ '.claude/settings.json': settings });
  expect(findings.length).toBeGreaterThan(1);
  expect(JSON.stringify(findings)).not.toMatch(/ghp_a1B2|c3D4/);
  expect(findings[0].excerpt.text).toContain('*'.repeat(secret.length));
});

test.each([
  ['its target changes', { 'src/a.js': 'let a;' }],
  ['it is pointed elsewhere', { 'legacy/a.js': link('../src/b.js') }],
])('a file behind a link is checked when %s', async (_, edits) => {
  const before = { ...POLICY, 'legacy/a.js': link('../src/a.js'), 'src/a.js': 'var a;', 'src/b.js': 'let b;' };
  for (const scope of ['new', 'all'])
    expect(await problemsOf({ ...before, ...edits }, { before, scope })).toMatchObject([
      { rule: 'es5/let', status: 'new' },
    ]);
});

test('old debt behind a link stays old, and a file with two names is checked once', async () => {
  const before = {
    ...POLICY,
    'legacy/a.js': link('../src/a.js'),
    'src/a.js': 'let a;',
    'legacy/b.js': link('c.js'),
    'legacy/c.js': 'let c;',
  };
  const { findings } = await reportOf({ ...before, 'src/a.js': 'let a;\nvar b;' }, { before, scope: 'all' });
  expect(findings.map((one) => `${one.status} ${brief(one)}`)).toEqual([
    'existing error es5/let legacy/c.js:1',
    'existing error es5/let src/a.js:1',
  ]);
});

test('deleting the polyfill behind a link exposes its uses', async () => {
  const after = { ...POLICY, 'legacy/shim.js': link('../src/shim.js'), 'legacy/a.js': 'fetch(a);' };
  const before = { ...after, 'src/shim.js': 'window.fetch = request;' };
  for (const scope of ['new', 'all'])
    expect((await problemsOf(after, { before, scope })).filter(({ status }) => status === 'new').map(brief)).toContain(
      'error api/global legacy/a.js:1',
    );
});
