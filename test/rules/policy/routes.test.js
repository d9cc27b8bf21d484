import { describe, expect, test } from 'vitest';
import { guardScript, hook } from '../../../src/rules/claude/examples.js';
import { brief, link, POLICY, problemsOf } from '../../support/memory.js';

const found = async (before, after, options) => (await problemsOf(after, { before, ...options })).map(brief);
const rules = async (...args) => (await found(...args)).map((line) => line.split(' ')[1]);
const policy = (text) => ({ '.guardrails.yml': text });
const LET = { 'legacy/a.js': 'let a;' };

describe('the legacy-paths input holds', () => {
  const input = { policy: { legacyPaths: ['legacy/**'] } };

  describe.each([
    ['no policy', {}],
    ['a policy', policy('version: 1')],
  ])('where the base has %s', (_, before) => {
    test.each([
      ['a higher ecmaVersion', 'legacy: [{ paths: [legacy/**], ecmaVersion: 2020 }]'],
      ["a group's ignore", 'legacy: [{ paths: [legacy/**], ignore: [legacy/a.js] }]'],
      ['a lowered rule', 'rules: { es5/*: off }'],
      ['a top-level ignore', 'ignore: [legacy]'],
    ])('against %s', async (_, text) => {
      expect(await rules(before, { ...policy(text), ...LET }, input)).toEqual(['policy/loosened', 'es5/let']);
    });
  });
});

describe('the config input', () => {
  const LENIENT = 'legacy: [{ paths: [legacy], ecmaVersion: 2020, targets: [chrome 90] }]';
  const workflow = (...steps) => ({
    '.github/workflows/ci.yml': `on: pull_request\njobs: { a: { steps: [${steps.map((inputs) => `{ uses: acme/guardrails@v0, with: { ${inputs} } }`)}] } }`,
  });

  test.each([
    ['is moved', POLICY, { 'ci.yml': LENIENT }, 'ci.yml'],
    ['is left behind', POLICY, { ...POLICY, 'ci.yml': LENIENT }, 'ci.yml'],
    [
      'gives way to one that was there',
      { ...POLICY, 'ci.yml': LENIENT, ...workflow('') },
      { ...POLICY, 'ci.yml': LENIENT, ...workflow('config: ci.yml') },
      'ci.yml',
    ],
    [
      'is no longer named',
      { 'ci.yml': POLICY['.guardrails.yml'], ...workflow('config: ci.yml') },
      { ...policy(LENIENT), ...workflow('') },
      undefined,
    ],
  ])("does not end the base's policy when that %s", async (_, before, after, config) => {
    expect(new Set(await rules(before, { ...after, ...LET }, { policy: { config } }))).toEqual(
      new Set(['policy/loosened', 'es5/let']),
    );
  });

  test('may move the policy as it is, or name one for a further step', async () => {
    const options = { policy: { config: 'ci.yml' } };
    expect(await found(POLICY, { 'ci.yml': POLICY['.guardrails.yml'] }, options)).toEqual([]);
    const after = { ...POLICY, 'ci.yml': 'legacy: [{ paths: [kiosk] }]', ...workflow('', 'config: ci.yml') };
    expect(await found({ ...POLICY, ...workflow('') }, after, options)).toEqual([]);
  });
});

describe('renames', () => {
  const groups = policy('legacy: [{ paths: [legacy], ignore: [legacy/vendor] }, { paths: [tv], ecmaVersion: 2015 }]');
  const moved = (to, renames = { 'legacy/a.js': to }) =>
    found({ ...groups, 'legacy/a.js': 'var a;' }, { ...groups, [to]: 'var a;' }, { renames });

  test.each(['kiosk/a.js', 'Legacy/a.js', 'legacy/vendor/a.js', 'legacy/a.txt', 'tv/a.js'])(
    'to %s loosen the check',
    async (to) => {
      expect(await moved(to)).toEqual([`warning policy/loosened ${to}:1`]);
    },
  );

  test('are seen where the file is rewritten too, and are free within the paths', async () => {
    expect(await moved('kiosk/a.js', {})).toEqual(['warning policy/loosened kiosk/a.js:1']);
    expect(await moved('legacy/b/c.js')).toEqual([]);
  });
});

describe('.gitignore', () => {
  const wired = (path) => ({
    '.claude/settings.json': hook({ handler: { command: `bash "$CLAUDE_PROJECT_DIR"/${path}` } }).files[
      '.claude/settings.json'
    ],
  });
  const MISSING = 'claude/hook-script-missing .claude/settings.json:1';

  test.each(['.claude/hooks', 'tools'])('does not allow deleting a wired script from %s', async (folder) => {
    const settings = wired(`${folder}/guard.sh`);
    const before = { ...settings, [`${folder}/guard.sh`]: guardScript() };
    expect(await found(before, { ...settings, '.gitignore': `${folder}/` })).toContain(`error ${MISSING}`);
  });

  test.each([
    ['.claude/hooks/guard.sh', [`error ${MISSING}`]],
    ['tools/guard.sh', [`warning ${MISSING}`]],
    ['.claude/hooks/dist/guard.sh', []],
    ['.claude/hooks/guard.local.sh', []],
  ])('allows only build output and personal files: %s', async (path, expected) => {
    expect(await found({}, { ...wired(path), '.gitignore': '*.sh' })).toEqual(expected);
  });

  test('does not allow deleting an imported file', async () => {
    expect(await rules({ 'CLAUDE.md': '@a.md', 'a.md': 'A' }, { 'CLAUDE.md': '@a.md', '.gitignore': 'a.md' })).toEqual([
      'claude/import-missing',
    ]);
  });
});

test.each([
  ['an extension', { '.gitattributes': '*.sh text eol=crlf' }, ['claude/hook-shebang']],
  [
    'a nested file',
    { '.gitattributes': '* eol=lf', '.claude/.gitattributes': '/hooks/** eol=crlf' },
    ['claude/hook-shebang'],
  ],
  ['a macro', { '.gitattributes': '[attr]dos text eol=crlf\nguard.sh dos' }, ['claude/hook-shebang']],
  ['an encoding', { '.gitattributes': '*.sh working-tree-encoding=UTF-16' }, ['claude/encoding']],
  ['a later line that undoes it', { '.gitattributes': '* eol=crlf\n*.sh eol=lf' }, []],
  ['a file that is not text', { '.gitattributes': '* eol=crlf\n*.sh binary' }, []],
  ['a pattern for a folder, which covers no file', { '.gitattributes': 'hooks eol=crlf\n*.bat eol=crlf' }, []],
])('.gitattributes is read for a hook script: %s', async (_, attributes, expected) => {
  expect(await rules(hook().files, { ...hook().files, ...attributes })).toEqual(expected);
});

describe('symlinks', () => {
  test.each([
    ['a file', { 'legacy/a.js': link('../src/a.js') }],
    ['a folder', { 'legacy/lib': link('../src') }],
    ['the legacy folder itself', { legacy: link('src') }],
    ['another link', { 'legacy/a.js': link('../between'), between: link('src/a.js') }],
  ])('an edit behind a link to %s is checked, and old debt stays old', async (_, links) => {
    const before = { ...POLICY, ...links, 'src/a.js': 'let debt;\n' };
    expect(await found(before, { ...before, 'src/a.js': 'let debt;\nlet a;' })).toEqual(['error es5/let src/a.js:2']);
  });

  test('a link that is added or turned brings its target in', async () => {
    const before = {
      ...POLICY,
      'src/a.js': 'let a;',
      'src/b.js': '',
      between: link('src/b.js'),
      'legacy/a.js': link('../between'),
    };
    expect(await found(before, { ...before, between: link('src/a.js') })).toEqual(['error es5/let src/a.js:1']);
    expect(await found(before, { ...before, 'legacy/lib': link('../src') }, { scope: 'all' })).toEqual([
      'error es5/let src/a.js:1',
    ]);
  });

  test('a polyfill behind a link counts, and so does its removal', async () => {
    const before = {
      ...POLICY,
      'legacy/lib': link('../src'),
      'src/shim.js': 'window.fetch = f;',
      'legacy/a.js': 'fetch(a);',
    };
    expect(await found(undefined, before)).toEqual([]);
    expect(await rules(before, { ...before, 'src/shim.js': '' })).toEqual(['api/global']);
  });
});

describe('an old suppression', () => {
  const OURS = '// guardrails-disable-next-line es5/* -- why\n';
  const THEIRS = '// eslint-disable-next-line no-eval\n';
  const edit = (from, to, files = POLICY) => rules({ ...files, 'legacy/a.js': from }, { ...files, 'legacy/a.js': to });

  test('is new over other code, or when it hides more', async () => {
    expect(await edit(`${OURS}let a;\n`, `var a;\n${OURS}let b;\n`)).toEqual(['policy/new-suppression']);
    expect(await edit(`${OURS}let a;\n`, `${OURS}let a = () => 1;\n`)).toEqual(['policy/new-suppression']);
  });

  test('stays old when its line moves or is edited', async () => {
    expect(await edit(`${OURS}const a = 1;\n`, `go();\n\n${OURS}const a = other(2);\n`)).toEqual([]);
    expect(await edit(`${THEIRS}eval(first + second);\n`, `go();\n${THEIRS}eval(first + third);\n`)).toEqual([]);
  });

  test("of ESLint's is not honoured over other code", async () => {
    const files = policy('legacy: [{ paths: [legacy], eslint: { rules: { no-eval: error } } }]');
    expect(await edit(`${THEIRS}eval(a);\n`, `${THEIRS}window.result = eval(location.hash);\n`, files)).toEqual([
      'policy/new-suppression',
      'eslint/no-eval',
    ]);
  });
});

test("a copy of Guardrails is not taken for the project's own files", async () => {
  const files = {
    ...policy('legacy: [{ paths: ["**"] }]'),
    '.github/actions/guardrails/dist/a.js': 'let a; window.fetch = f;',
    'a.js': 'fetch(a);',
  };
  expect(await found(undefined, files)).toEqual(['error api/global a.js:1']);
});
