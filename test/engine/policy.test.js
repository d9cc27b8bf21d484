import { expect, test } from 'vitest';
import { coverage } from '../../src/report/phrases.js';
import { brief, POLICY, problemsOf, reportOf } from '../support/memory.js';

const policy = (text) => ({ '.guardrails.yml': text });
const errors = async (files, options) =>
  (await problemsOf(files, options)).filter(({ severity }) => severity === 'error').map(({ path }) => path);
const LET = { 'legacy/a.js': 'let a;' };

test.each([
  ['legasy: []', '1:1: Unknown key `legasy`. Did you mean `legacy`?'],
  ['legacy:\n  - path: [a]', '2:5: Unknown key `path`. Did you mean `paths`?'],
  ['legacy:\n  - ignore: [a]', '2:5: The key `paths` is missing'],
  ['legacy:\n  paths: [a]', '2:3: `legacy` must be a list of groups'],
  ['legacy:\n  - legacy/**', '2:5: `legacy` needs keys here: `paths`'],
  ['legacy:\n  - paths: []', '2:12: `paths` includes no file'],
  ['legacy:\n  - paths:\n    - **/*.js', '3:7: This is not valid YAML: a value that starts with `*` needs quotes'],
  [
    'legacy:\n  - paths: [a]\n    targets: [ios_saff 9]',
    '3:15: `ios_saff 9` is not a browser and a version, such as `ios_saf 9.3`. Did you mean `ios_saf`?',
  ],
  ['rules:\n  css/objectfit: off', '2:3: Unknown rule `css/objectfit`. Did you mean `css/object-fit`?'],
  ['rules:\n  css/grid: warn', '2:13: `css/grid` must be one of error, warning, notice, off'],
  ['rules:\n  file/unchecked: off', '2:3: A file that was not checked never passes'],
  ['patterns:\n  - { paths: a, pattern: "(", message: b }', '2:26: Invalid regular expression'],
  ['rules: {}\nrules: {}', '2:1: This is not valid YAML: Map keys must be unique'],
  ['version: 2', '1:10: `version` must be 1'],
  ['just text', '1:1: A policy is a set of keys'],
  [`ignore: ["${'{a,b}'.repeat(20)}"]`, '1:10: `{a,b}'],
  [
    `a: &a [1]\nb: &b [${'*a,'.repeat(20)}]\nc: [${'*b,'.repeat(20)}]`,
    '1:1: The policy cannot be read: it expands more than 100 YAML aliases',
  ],
  [`a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, '1:1: The policy cannot be read: it nests deeper'],
])('a broken policy is refused with its place: $1', async (text, message) => {
  await expect(reportOf(policy(text))).rejects.toThrow(`.guardrails.yml:${message}`);
});

test.each(['legacy', 'legacy/', './legacy/**', '/legacy/**/*.js', '{legacy,kiosk}/*'])(
  'the path %s covers the folder',
  async (glob) => {
    expect(
      await errors({ ...policy(`legacy: [{ paths: "${glob}" }]\nrules:\n`), ...LET, 'legacy-not/a.js': 'let a;' }),
    ).toEqual(['legacy/a.js']);
  },
);

test('what no browser loads is not checked', async () => {
  const names = [
    'node_modules/a.js',
    'a.mjs',
    'a.cjs',
    'vite.config.js',
    '.eslintrc.js',
    'Gruntfile.js',
    'a.ts',
    'config.js',
    '.hidden/B.JS',
  ];
  expect(await errors({ ...POLICY, ...Object.fromEntries(names.map((name) => [`legacy/${name}`, 'let a;'])) })).toEqual(
    ['legacy/.hidden/B.JS', 'legacy/config.js'],
  );
});

test('levels: an id beats its family, and a family turns on no opt-in rule', async () => {
  const files = {
    ...policy(
      'legacy: [{ paths: legacy }]\nrules: { es5/*: warning, es5/let: off, css/object-fit: error, claude/*: warning }',
    ),
    'legacy/a.js': 'let a = () => 1;',
    'legacy/a.css': 'a{object-fit:cover}',
  };
  const skill = { '.claude/skills/a/SKILL.md': '---\ndescription: Drafts release notes when asked\n---\n' };
  expect((await problemsOf({ ...files, ...skill })).map(brief)).toEqual([
    'error css/object-fit legacy/a.css:1',
    'warning es5/arrow-function legacy/a.js:1',
  ]);
});

test("the base's policy rules; the head's stands in for none or a broken one; and either side makes a file legacy", async () => {
  const lenient = policy('legacy: [{ paths: legacy }]\nrules: { es5/let: off }');
  expect(await errors({ ...lenient, ...LET }, { before: POLICY })).toEqual(['legacy/a.js']);
  expect(await errors(LET, { before: POLICY })).toEqual(['legacy/a.js']);
  expect(await errors({ ...lenient, ...LET }, { before: {} })).toEqual([]);
  expect(await errors({ ...POLICY, ...LET }, { before: policy('legasy: 1') })).toEqual(['legacy/a.js']);
  expect(
    await errors({ ...policy('legacy: [{ paths: kiosk }]'), ...LET, 'kiosk/a.js': 'let a;' }, { before: POLICY }),
  ).toEqual(['kiosk/a.js', 'legacy/a.js']);
  await expect(reportOf(policy('legasy: 1'), { before: POLICY })).rejects.toThrow('Unknown key');
});

test('a base whose ESLint settings are refused can be repaired', async () => {
  const broken = policy('legacy: [{ paths: legacy, eslint: { rules: { no-evil: 2 } } }]');
  expect(await errors({ ...POLICY, ...LET }, { before: broken })).toEqual(['legacy/a.js']);
});

test('a policy with CR line ends is read, and one in a subfolder is pointed out', async () => {
  expect(await errors({ ...policy('# Policy\rlegacy:\r  - paths: legacy\r'), ...LET })).toEqual(['legacy/a.js']);
  expect((await reportOf({ ...POLICY, ...LET, 'web/.guardrails.yml': '' })).notes).toEqual([
    expect.stringContaining('`web/.guardrails.yml` was not read'),
  ]);
});

test('adopting a policy does not make old debt new', async () => {
  expect((await reportOf({ ...POLICY, ...LET }, { before: LET })).passed).toBe(true);
});

test('a folder that the target branch has since released is no longer checked', async () => {
  expect(await errors({ ...POLICY, ...LET }, { before: POLICY, tip: policy('legacy: []') })).toEqual([]);
});

test.each([
  ['a rule file named for ES5 gives the legacy paths', 'es5-rules.md', '# Old devices', true],
  ['so does one whose first heading says ES5', 'old.md', '```\n# Other\n```\n# ES5 only', true],
  ['a later heading does not', 'old.md', '# Style\n\n## Not ES5', false],
  ['nor does a name that merely ends in es5', 'pages5.md', '# Pages', false],
])('%s', async (_, name, body, applies) => {
  const files = { [`.claude/rules/web/${name}`]: `---\npaths: legacy/**/*.{js,css}, kiosk/**\n---\n${body}`, ...LET };
  const report = await reportOf(files);
  expect(report.passed).toBe(!applies);
  expect(coverage(report).join()).toContain(applies ? `from \`.claude/rules/web/${name}\`` : 'No legacy paths are set');
  expect((await reportOf({ ...files, ...policy('legacy: []') })).passed).toBe(true);
});

test('paths that match nothing are pointed out', async () => {
  expect((await reportOf({ ...policy('legacy: [{ paths: legasy }]'), ...LET })).notes).toEqual([
    expect.stringContaining('`legasy` match no script'),
  ]);
});

test("a team's patterns and protected paths count when a change adds them", async () => {
  const before = {
    ...policy(
      'patterns: [{ paths: "*.html", pattern: "\\\\|safe", message: No safe }]\nprotect: [".env*", "!.env.example"]',
    ),
    'a/b.html': '{{ a|safe }}',
    '.env.old': 'A',
  };
  const after = {
    ...before,
    'a/b.html': '{{ b|safe }}\n{{ a|safe }}',
    '.env.old': 'B',
    'api/.env': 'KEY=hidden',
    '.env.example': '',
  };
  const findings = await problemsOf(after, { before });
  expect(findings.map(brief)).toEqual(['error team/pattern a/b.html:1', 'error team/protect api/.env:1']);
  expect(JSON.stringify(findings)).not.toContain('hidden');
});
