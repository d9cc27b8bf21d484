import { describe, expect, test } from 'vitest';
import { brief, link, POLICY, problemsOf, reportOf } from '../support/memory.js';

const change = (before, after, options) =>
  reportOf({ ...POLICY, ...after }, { before: { ...POLICY, ...before }, ...options });
const statuses = ({ findings }) => findings.map(({ status, rule, line }) => `${status} ${rule}:${line}`);
const edit = async (before, after) => statuses(await change({ 'legacy/a.js': before }, { 'legacy/a.js': after }));

test.each([
  ['lines shift', 'let a;', '\n\nlet a;', ['existing es5/let:3']],
  ['the code is indented', 'f(() => 1);', 'if (a) {\n  f( ()=>1 );\n}', ['existing es5/arrow-function:2']],
  ['a value changes', 'const a = 1;', 'const a = 2;', ['existing es5/const:1']],
  ['a body changes', 'f(() => {\n  a();\n});', 'f(() => {\n  b();\n});', ['existing es5/arrow-function:1']],
  ['a variable is renamed', 'let a;', 'let b;', ['existing es5/let:1']],
  [
    'a twin is added above',
    'g(() => 1);',
    'f(() => 1);\ng(() => 1);',
    ['new es5/arrow-function:1', 'existing es5/arrow-function:2'],
  ],
  ['a broken file gains a form', 'var a = ;', 'var a = ;\nlet b;', ['existing es5/syntax:1', 'new es5/let:2']],
  ['a warning becomes certain', 'try { fetch(a); } catch (e) {}', 'fetch(a);', ['new api/global:1']],
])('when %s', async (_, before, after, expected) => {
  expect(await edit(before, after)).toEqual(expected);
});

test.each([
  ['.a { gap: 2px }', 'existing'],
  ['.b { gap: 1px }', 'existing'],
  ['.b { gap: 2px }', 'new'],
])('`.a { gap: 1px }` changed to `%s` is %s', async (after, status) => {
  expect(statuses(await change({ 'legacy/a.css': '.a { gap: 1px }' }, { 'legacy/a.css': after }))).toEqual([
    `${status} css/flex-gap:1`,
  ]);
});

test('a rename keeps old debt old, but a modern file moved in is new', async () => {
  expect(
    statuses(
      await change(
        { 'legacy/a.js': 'let a;' },
        { 'legacy/b.js': 'let a;' },
        { renames: { 'legacy/a.js': 'legacy/b.js' } },
      ),
    ),
  ).toEqual(['existing es5/let:1']);
  expect(
    statuses(
      await change({ 'src/a.js': 'let a;' }, { 'legacy/a.js': 'let a;' }, { renames: { 'src/a.js': 'legacy/a.js' } }),
    ),
  ).toEqual(['new es5/let:1']);
});

test.each([
  ['new', 0, true],
  ['changed-files', 1, false],
  ['all', 2, false],
])('the scope %s counts %i', async (scope, errors, passed) => {
  const before = { 'legacy/a.js': 'let a; let gone;', 'legacy/b.js': 'let b;' };
  const report = await change(before, { ...before, 'legacy/a.js': 'let a;' }, { scope });
  expect(report).toMatchObject({ passed, counts: { errors, fixed: 1 } });
  expect(report.findings.every(({ status }) => status === 'existing')).toBe(true);
});

describe('suppressions', () => {
  const rulesIn = async (text, name = 'legacy/a.js') =>
    (await problemsOf({ ...POLICY, [name]: text })).map(({ rule }) => rule);

  test.each([
    ['// guardrails-disable-next-line es5/let, es5/arrow-function -- why\nlet a = () => 1;', []],
    ['/* guardrails-disable-next-line es5/*\n   -- why */\nlet a;\nlet b;', ['es5/let']],
    ['// guardrails-disable-next-line es5/let --\nlet a;', ['policy/invalid-suppression', 'es5/let']],
    ['// guardrails-disable-next-line es5/lett -- why\nlet a;', ['policy/invalid-suppression', 'es5/let']],
    ['// guardrails-disable es5/let -- why\nlet a;', ['policy/invalid-suppression', 'es5/let']],
    ['// guardrails-disable-next-line policy/new-suppression -- why\nvar a;', ['policy/invalid-suppression']],
    ['// guardrails-disable-next-line es5/const -- why\nlet a;', ['policy/unused-suppression', 'es5/let']],
    ['"// guardrails-disable-next-line es5/let -- why";\nlet a;', ['es5/let']],
  ])('%s', async (text, expected) => {
    expect(await rulesIn(text)).toEqual(expected);
  });

  test('each kind of file has its own comments', async () => {
    expect(
      await rulesIn('a {\n  /* guardrails-disable-next-line css/grid -- why */\n  display: grid\n}', 'legacy/a.css'),
    ).toEqual([]);
    expect(
      await rulesIn('<!-- guardrails-disable-next-line claude/import-missing -- why -->\n@gone.md', 'CLAUDE.md'),
    ).toEqual([]);
    expect(await rulesIn('```\n// guardrails-disable-next-line RULE -- reason\n```', 'CLAUDE.md')).toEqual([]);
    expect(
      await rulesIn(
        '---\n# guardrails-disable-next-line claude/dead-glob -- why\npaths: [gone]\n---\n',
        '.claude/rules/a.md',
      ),
    ).toEqual([]);
  });

  test('an old unused one in configuration stays old', async () => {
    const before = {
      'CLAUDE.md': '<!-- guardrails-disable-next-line claude/import-missing -- why -->\nText',
      'a.txt': '',
    };
    expect(statuses(await change(before, { ...before, 'a.txt': 'b' }))).toEqual([
      'existing policy/unused-suppression:1',
    ]);
  });

  test('removing one brings its finding back as new', async () => {
    expect(await edit('// guardrails-disable-next-line es5/let -- why\nlet a;', 'let a;')).toEqual(['new es5/let:1']);
  });
});

describe('what is not checked never passes', () => {
  const HUGE = `//${'x'.repeat(5 * 1024 * 1024)}`;

  test.each([
    ['a file over the size limit', 'a.js', HUGE, 'over the limit of 5 MB'],
    ['UTF-16 without a mark', 'a.js', Buffer.from('let a;', 'utf16le'), 'binary'],
    ['deep arrays', 'a.js', `a = ${'['.repeat(100_000)}`, 'nests deeper'],
    ['deep rules', 'a.css', 'a{'.repeat(100_000) + '}'.repeat(100_000), 'nests deeper'],
    ['deep functions in a value', 'a.css', `a{top:${'calc('.repeat(100_000)}${')'.repeat(100_000)}}`, 'nests deeper'],
    ['a link above the root', 'a.js', link('../../outside.js'), 'outside the repository'],
    ['an absolute link', 'a.js', link('/etc/hostname'), 'outside the repository'],
  ])('%s', async (_, name, content, cause) => {
    const report = await change({}, { [`legacy/${name}`]: content });
    expect(report).toMatchObject({
      passed: false,
      findings: [{ rule: 'file/unchecked', message: expect.stringContaining(cause) }],
    });
  });

  test('being unchecked before does not let an edit pass', async () => {
    expect(await edit(HUGE, `${HUGE}\nlet a;`)).toEqual(['new file/unchecked:1']);
  });

  test('what people really bring is within the limits', async () => {
    const text = `fetch(${'['.repeat(300)}${']'.repeat(300)}, ${'"a" + '.repeat(1500)}"b");`;
    expect(await edit('', text)).toEqual(['new api/global:1']);
  });

  test('a link that leaves the legacy paths is followed, and a submodule is named', async () => {
    const files = {
      ...POLICY,
      'legacy/a.js': link('../src/a.js'),
      'legacy/lib': { mode: '160000', content: '' },
      'legacy/logo.png': Buffer.alloc(9),
      'src/a.js': 'let a;',
    };
    expect((await problemsOf(files)).map(brief)).toEqual([
      'warning file/unchecked legacy/lib:1',
      'error es5/let src/a.js:1',
    ]);
  });

  test('a pattern that backtracks without end is stopped', async () => {
    const files = {
      '.guardrails.yml': 'patterns: [{ paths: "*.txt", pattern: "(a+)+b", message: No }]',
      'a.txt': 'a'.repeat(60),
    };
    expect(await problemsOf(files)).toMatchObject([
      { rule: 'file/unchecked', message: expect.stringContaining('ran for more than') },
    ]);
  });

  test('a 2 MB line with 50,000 findings is compared whole', async () => {
    const line = (count) => Array.from({ length: count }, (_, at) => `{const a${at}="${'x'.repeat(24)}";}`).join('');
    const { counts } = await change({ 'legacy/a.js': line(49_999) }, { 'legacy/a.js': line(50_000) });
    expect(counts).toMatchObject({ errors: 1, existing: 49_999 });
  });
});
