import { appendFileSync, chmodSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encode } from '../../src/core/encoding.js';
import { hook } from '../../src/rules/claude/examples.js';
import { brief, POLICY } from '../support/memory.js';
import { CLI, Folder, NODE, repository, run } from '../support/repository.js';

const counted = ({ findings }) => findings.filter((finding) => finding.counted).map(brief);
const LET = 'let a;\n';

describe('what is compared', () => {
  test('without git, the whole folder, from anywhere in it', async () => {
    const folder = new Folder().write({ ...POLICY, 'legacy/a.js': 'var list;\nvar all = n => n * 2;\n' });
    const report = await folder.check('-C', 'legacy');
    expect(report).toMatchObject({ version: 1, passed: false, status: 1 });
    expect(report.findings).toMatchObject([
      {
        rule: 'es5/arrow-function',
        severity: 'error',
        status: 'new',
        path: 'legacy/a.js',
        line: 2,
        column: 11,
        endLine: 2,
        endColumn: 21,
      },
    ]);
  });

  test('--base leaves out the findings of the target, and sees unstaged, untracked and moved files', async () => {
    const folder = repository({
      ...POLICY,
      '.gitignore': 'out.js',
      'legacy/old.js': `${LET}function stays() { return 'the same'; }\n`,
      'legacy/a.js': '',
    });
    folder.git('branch', 'feature');
    folder.commit({ 'legacy/theirs.js': LET });
    folder.git('checkout', '-q', 'feature');
    folder.write({
      'legacy/a.js': LET,
      'legacy/new.js': 'let b;',
      'legacy/out.js': LET,
      'legacy/moved.js': folder.read('legacy/old.js'),
      'legacy/old.js': null,
    });
    const status = folder.git('status', '--porcelain');
    expect(counted(await folder.check('--base', 'main'))).toEqual([
      'error es5/let legacy/a.js:1',
      'error es5/let legacy/new.js:1',
    ]);
    expect(counted(await folder.check('--base', 'main', '--head', 'feature'))).toEqual([]);
    expect(folder.git('status', '--porcelain')).toBe(status);
  });

  test('--staged reads the index, before the first commit too', async () => {
    const folder = repository().write({ ...POLICY, 'legacy/a.js': LET });
    folder.git('add', '-A');
    folder.write({ 'legacy/a.js': '', 'legacy/b.js': LET });
    expect(counted(await folder.check('--staged'))).toEqual(['error es5/let legacy/a.js:1']);
  });

  test('paths limit the report, and --config names the policy', async () => {
    const folder = repository({
      'ci/policy.yml': POLICY['.guardrails.yml'],
      'legacy/a.js': LET,
      'legacy/-b/c.js': LET,
    });
    expect(counted(await folder.check('--config', '../ci/policy.yml', '-C', 'legacy', '--', '-b'))).toEqual([
      'error es5/let legacy/-b/c.js:1',
    ]);
    const outside = new Folder().write(POLICY);
    expect(counted(await folder.check('--config', join(outside.path, '.guardrails.yml'), 'legacy/a.js'))).toEqual([
      'error es5/let legacy/a.js:1',
    ]);
  });

  test("the run bit is git's, and losing it is a new finding", async () => {
    const folder = repository(hook().files);
    folder.git('update-index', '--chmod=-x', '.claude/hooks/guard.sh');
    for (const args of [[], ['--staged']])
      expect(counted(await folder.check(...args))).toEqual([
        'error claude/hook-script-not-executable .claude/hooks/guard.sh:1',
      ]);
  });

  test('what a sparse checkout leaves off the disk is read from git', async () => {
    const folder = repository({ ...POLICY, ...hook().files, 'legacy/a.js': LET, 'docs/a.md': '' });
    folder.git('sparse-checkout', 'set', 'docs');
    expect(counted(await folder.check())).toEqual(['error es5/let legacy/a.js:1']);
  });

  test('a symlink is never followed out of the repository', async () => {
    const outside = new Folder().write({ 'a.js': 'let hidden;', 'settings.json': '{' });
    const folder = repository({
      ...POLICY,
      'legacy/a.js': { link: join(outside.path, 'a.js') },
      '.claude': { link: outside.path },
    });
    const report = await folder.check();
    expect(counted(report)).toEqual(['error file/unchecked legacy/a.js:1']);
    expect(JSON.stringify(report)).not.toContain('hidden');
  });

  test('a repository with SHA-256 ids', async () => {
    const folder = new Folder();
    folder.git('init', '-q', '--object-format=sha256');
    folder.commit(POLICY);
    folder.commit({ 'legacy/a.js': LET });
    expect(counted(await folder.check('--base', 'HEAD~', '--head', 'HEAD'))).toHaveLength(1);
  });
});

describe('files as people save them', () => {
  const FILES = {
    ...POLICY,
    'legacy/a.js': '// café\nvar é; let a = `é`;\n',
    'legacy/a.css': '/* é */\na { inset: 0 }\n',
    'legacy/a.html': '<p>é\n<p style="inset: 0">\n',
  };
  const FORMS = {
    BOM: (text) => encode(text, 'utf8-bom'),
    CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    'UTF-16LE': (text) => encode(text, 'utf16le'),
    'UTF-16BE': (text) => encode(text, 'utf16be'),
    'Latin-1': (text) => encode(text, 'latin1'),
    'no final newline': (text) => Buffer.from(text.trimEnd()),
  };

  test.each(Object.keys(FORMS))('%s gives the same findings, and --fix keeps the form', async (form) => {
    const clean = new Folder().write(FILES);
    const saved = new Folder().write(
      Object.fromEntries(Object.entries(FILES).map(([path, text]) => [path, FORMS[form](text)])),
    );
    const places = ({ findings }) =>
      findings.map((finding) => [brief(finding), finding.column, finding.endColumn, finding.message]);
    expect(places(await saved.check())).toEqual(places(await clean.check()));
    await saved.check('--fix');
    expect(saved.read('legacy/a.js', null)).toEqual(FORMS[form]("// café\nvar é; var a = 'é';\n"));
  });
});

test('--fix keeps the mode, reports what is left, and a second run changes nothing', async () => {
  const folder = repository({ ...POLICY, 'legacy/a.js': 'const f = (a) => `${`${a}`}`;\nasync function b() {}\n' });
  chmodSync(join(folder.path, 'legacy/a.js'), 0o640);
  expect(counted(await folder.check('--fix'))).toEqual(['error es5/async legacy/a.js:2']);
  const fixed = folder.read('legacy/a.js');
  expect((await folder.cli(['check', '--fix'])).stderr).toBe('Fixed 0 findings in 0 files.\n');
  expect(folder.read('legacy/a.js')).toBe(fixed);
  expect(statSync(join(folder.path, 'legacy/a.js')).mode & 0o777).toBe(0o640);
  expect(readdirSync(join(folder.path, 'legacy'))).toEqual(['a.js']);
});

test('--fix gives a hook its run bit, on disk and in the index, and stages no content', async () => {
  const script = '.claude/hooks/guard.sh';
  const folder = repository().write(hook().files);
  chmodSync(join(folder.path, script), 0o644);
  folder.commit();
  appendFileSync(join(folder.path, script), '# unsaved\n');
  expect((await folder.check()).findings).toMatchObject([{ makeExecutable: script }]);
  expect((await folder.check('--fix')).findings).toEqual([]);
  expect(statSync(join(folder.path, script)).mode & 0o100).not.toBe(0);
  expect(folder.git('diff', '--cached', '--numstat', '--summary')).toBe(
    `0\t0\t${script}\n mode change 100644 => 100755 ${script}`,
  );
});

describe('output', () => {
  const project = () => new Folder().write({ ...POLICY, 'legacy/a.js': '\tvar a = n => "\x1B[2J";\n' });

  test('text has a code frame, and no escapes off a terminal', async () => {
    const { stdout, status } = await project().cli(['check']);
    expect(status).toBe(1);
    expect(stdout).toContain('legacy/a.js:1:10 error [es5/arrow-function]');
    expect(stdout).toContain('     1 │  var a = n => "\\u001b[2J";\n       │          ^^^^^^^^^^^^^^^^\n');
    expect(stdout).toContain('Legacy paths: `legacy/**`, for ios_saf 9.3, from `.guardrails.yml`.');
  });

  test.each([
    ['a terminal gets colour', {}, true],
    ['NO_COLOR turns colour off', { NO_COLOR: '1' }, false],
  ])('%s', async (_, env, isColoured) => {
    const asTerminal = `process.stdout.isTTY = true; process.argv = ['node', 'cli', 'check']; require(${JSON.stringify(CLI)});`;
    const { stdout } = await run(NODE, ['-e', asTerminal], { cwd: project().path, env });
    expect(stdout.includes('\x1B[31m')).toBe(isColoured);
  });

  test.each([
    ['markdown', /^## ❌ Guardrails failed: 1 error\n/],
    ['github', /^::error file=legacy\/a\.js,line=1,endLine=1,col=10,endColumn=21,title=es5\/arrow-function::/],
    ['sarif', /"version": "2\.1\.0"/],
  ])('--format %s', async (format, pattern) => {
    expect(await project().cli(['check', `--format=${format}`])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(pattern),
    });
  });

  test.each([
    ['the version', ['--version'], /^\d+\.\d+\.\d+\n$/],
    ['the help', ['check', '--help'], /--fail-on/],
    ['the rules', ['rules'], /^es5\/const +error/],
    ['an explanation', ['explain', 'css/flex-gap'], /Why: [^]*Bad \(legacy\/app\.css\)[^]*Good/],
  ])('prints %s', async (_, args, pattern) => {
    expect(await new Folder().cli(args)).toMatchObject({ status: 0, stdout: expect.stringMatching(pattern) });
  });
});

test.each([
  [['chek'], 'Did you mean `check`?'],
  [['check', '--formt', 'json'], 'Did you mean `--format`?'],
  [['check', '--format', 'jsn'], 'Did you mean `json`?'],
  [['check', '--base'], 'needs a value'],
  [['check', '--base', 'nope'], '`nope` is not a commit'],
  [['check', '--base=--output=x'], 'is not a commit'],
  [['check', '--base', ''], 'is empty'],
  [['check', '--head', 'main'], 'needs `--base`'],
  [['check', '--staged', '--fix'], 'cannot be used'],
  [['check', 'absent'], 'does not exist'],
  [['check', '.git/refs'], 'ignored by git'],
  [['check', '..'], 'outside the project'],
  [['check', '-C', 'absent'], 'is not a folder'],
  [['check', '--config', 'bad.yml', '--format', 'json'], 'bad.yml:1:1: Unknown key `rule`. Did you mean `rules`?'],
  [['explain', 'es5/lett'], 'Did you mean `es5/let`?'],
  [['audit', '--since', 'mian'], 'neither a commit nor a date'],
])('bad usage exits with 2 and one line: $1', async (args, message) => {
  const { status, stdout, stderr } = await repository({ 'bad.yml': 'rule: {}' }).cli(args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^guardrails: .*\n$/);
  expect(stderr).toContain(message);
});

test('the compile cache changes no result, even when it is damaged', async () => {
  const [folder, cache] = [new Folder().write({ ...POLICY, 'legacy/a.js': LET }), new Folder()];
  const check = () => folder.cli(['check'], { env: { XDG_CACHE_HOME: cache.path } });
  const cold = await check();
  const files = readdirSync(cache.path, { recursive: true }).filter((name) => name.endsWith('.bin'));
  expect(files).not.toEqual([]);
  expect(await check()).toEqual(cold);
  cache.write(Object.fromEntries(files.map((name) => [name, 'damaged'])));
  expect(await check()).toEqual(cold);
});
