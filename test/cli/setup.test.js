import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { hook } from '../../src/rules/claude/examples.js';
import { POLICY } from '../support/memory.js';
import { Folder, repository } from '../support/repository.js';

const PROJECT = {
  'static/legacy/a.js': 'var a;\n',
  'static/legacy/vendor/b.js': 'let b;\n',
  'kiosk/a.css': '',
  'src/a.js': 'let a;\n',
};
const statuses = async (folder, args = [], options) => {
  const { stdout, status } = await folder.cli(['doctor', '--format', 'json', ...args], options);
  return { ...Object.fromEntries(JSON.parse(stdout).layers.map((one) => [one.layer, one.status])), status };
};

describe('init', () => {
  const BUILT = {
    'package.json': JSON.stringify({
      browserslist: ['ios >= 12'],
      devDependencies: { '@babel/core': '7', 'whatwg-fetch': '3' },
    }),
    'src/a.js': "import './b.js';\nconst a = b?.c;\n",
  };

  test('writes the policy that a build and its browserslist call for', async () => {
    const folder = repository(BUILT);
    await folder.cli(['init', '--yes']);
    expect(folder.read('.guardrails.yml')).toContain('["src/**"]\n    targets: browserslist\n    compiled: true\n');
    // Nothing imports the package.
    expect(folder.read('.guardrails.yml')).not.toContain('polyfills');
    expect(folder.read('.claude/rules/legacy-es5.md')).toMatch(/for iOS 12\b[^]*A build lowers/);
    expect((await folder.check('--base', 'HEAD', '--scope', 'all')).findings).toEqual([]);
    expect((await statuses(folder, ['--run-hooks'])).status).toBe(0);
  });

  const groupsAfterInit = async (files, glob) => {
    const folder = repository(files);
    await folder.cli(['init', '--yes', '--action', 'shop/guardrails@v1', '--legacy', glob]);
    return parse(folder.read('.guardrails.yml')).legacy;
  };
  const manifest = (more) => ({ 'package.json': JSON.stringify({ name: 'shop', ...more }) });

  test('gives the built folders among served ones a group of their own', async () => {
    const files = {
      ...manifest({ devDependencies: { 'rollup-plugin-buble': '1' } }),
      'static/plain/a.js': 'var a;',
      'static/plain/filled.js': 'var a = {{ a }};',
      'static/app/a.js': 'module.exports = () => 1;',
      'static/app/b.js': 'var b;',
    };
    expect(await groupsAfterInit(files, 'static/**')).toMatchObject([
      { paths: ['static/**', '!static/app/**'] },
      { paths: ['static/app/**'], compiled: true },
    ]);
  });

  test.each([
    ['src', 'grunt-babel', true],
    ['src', 'babel-eslint', undefined],
    ['legacy', 'grunt-babel', undefined],
  ])('newer syntax in %s, with %s installed, is taken as compiled: %s', async (folder, dependency, compiled) => {
    const files = { ...manifest({ devDependencies: { [dependency]: '1' } }), [`${folder}/a.js`]: 'class A {}' };
    expect((await groupsAfterInit(files, `${folder}/**`)).map((group) => group.compiled)).toEqual([compiled]);
  });

  test("finds the compiler of a package that lies below the glob's folder", async () => {
    const files = {
      'packages/a/package.json': '{ "devDependencies": { "@babel/core": "7" } }',
      'packages/a/src/a.js': 'export default 1;',
      'packages/b/src/b.js': 'var b;',
    };
    expect(await groupsAfterInit(files, 'packages/*/src/**')).toMatchObject([
      { paths: ['packages/*/src/**', '!packages/a/src/**'] },
      { paths: ['packages/a/src/**'], compiled: true },
    ]);
  });

  test.each([
    [{}, [{ paths: ['web/**'], compiled: true }]],
    [
      { 'index.html': '<script src="web/b/a.js"></script>' },
      [{ paths: ['web/**', '!web/a/**'] }, { paths: ['web/a/**'], compiled: true }],
    ],
    [{ 'index.html': '<script src="{{ root }}/a/b.js"></script>' }, [{ paths: ['web/**'] }]],
    [{ 'page.inc': "<?php $scripts[] = $root . '/a/a.js';" }, [{ paths: ['web/**'] }]],
    [{ 'web/b/all.js': '//= require_tree ..' }, [{ paths: ['web/**'] }]],
  ])('one newer script among older ones is compiled, unless it is served: %j', async (more, expected) => {
    const scripts = {
      'web/a/a.js': 'class A {}',
      'web/a/b.js': 'var b;',
      'web/a/c.js': 'var c;',
      'web/b/a.js': 'var d;',
    };
    const groups = await groupsAfterInit(
      { ...manifest({ devDependencies: { 'gulp-babel': '8' } }), ...scripts, ...more },
      'web/**',
    );
    expect(groups.map(({ paths, compiled }) => ({ paths, compiled }))).toEqual(expected);
  });

  test('takes a folder of plugins for compiled as a whole, if most of them are', async () => {
    const plugins = ['a', 'b', 'c', 'd'].map((name) => [`web/plugins/${name}/main.js`, 'class A {}']);
    const files = {
      ...manifest({ devDependencies: { 'gulp-babel': '8' } }),
      ...Object.fromEntries(plugins),
      'web/plugins/e/main.js': 'var e;',
      'web/boot.js': 'var boot;',
    };
    expect(await groupsAfterInit(files, 'web/**')).toMatchObject([
      { paths: ['web/**', '!web/plugins/**'] },
      { paths: ['web/plugins/**'], compiled: true },
    ]);
  });

  test('gives the files that an asset pipeline compiles by their name a group of their own', async () => {
    expect(
      await groupsAfterInit({ 'static/a.js': 'var a;', 'static/b/c.es6.js': 'class C {}' }, 'static/**'),
    ).toMatchObject([
      { paths: ['static/**', '!static/**/*.es6.js'] },
      { paths: ['static/**/*.es6.js'], compiled: true },
    ]);
  });

  test("ignores a copied library, and takes the polyfills that a library's README asks for", async () => {
    const body = 'var a;\n'.repeat(3000);
    const files = {
      ...manifest({ main: 'dist/shop.js', devDependencies: { '@babel/core': '7' } }),
      'README.md': 'It uses `Object.values`.\n\nIE needs polyfills for `Object.assign`, and:\n\n- promise-polyfill\n',
      'src/a.js': 'export const a = 1;',
      'src/b.js': 'export const b = 1;',
      'src/c.js': 'export const c = 1;',
      'src/charts.js': `/*! Charts v1.2.3 */\n${body}`,
      'src/all.js': `//= require charts-1.2.3\n${body}`,
      'src/player.js': 'var a;'.repeat(4000),
      'src/app.bundle.js': 'var a;'.repeat(4000),
      'src/editor4/editor.js': `/* Editor v4.0, MIT licence */\n${body}`,
      'src/deps/video.all.js': 'var a;'.repeat(4000),
      'src/jscalendar/calendar.js': `/* Calendar v1.0, MIT licence */\n${body}`,
      'src/widget.js': `(function (make) { if (define.amd) define(make); else module.exports = make(); })(f);\n${body}`,
      'src/shop.js': `/*! Shop v1.2.3 */\n${body}`,
    };
    expect(await groupsAfterInit(files, 'src/**')).toMatchObject([
      {
        ignore: [
          'src/charts.js',
          'src/deps/video.all.js',
          'src/editor4/**',
          'src/jscalendar/**',
          'src/player.js',
          'src/widget.js',
        ],
        polyfills: ['Object.assign', 'promise-polyfill'],
      },
    ]);
  });

  test('keeps a script with a banner that the project works on, and says what it leaves unchecked', async () => {
    const library = (name, patch) => `/*! ${name} v1.2.${patch} */\n${'var a;\n'.repeat(3000)}`;
    const folder = repository({ 'src/charts.js': library('Charts', 0) });
    for (let patch = 0; patch <= 12; patch++) {
      folder.write({ 'src/panel.js': library('Panel', patch) }).git('add', '.');
      folder.git('commit', '-m', 'Work');
    }
    const { stdout } = await folder.cli(['init', '--legacy', 'src/**']);
    expect(stdout).toMatch(/Ignored: +src\/charts\.js\. If/);
  });

  test('keeps iOS 9 and ES5 for a legacy folder that the build does not touch', async () => {
    const folder = repository({ ...BUILT, 'static/legacy/a.js': 'var a;\n' });
    await folder.cli(['init', '--yes']);
    expect(folder.read('.guardrails.yml')).toContain(
      '["static/legacy/**"]\n    targets: ["ios_saf 9.3"]\n  - paths: ["src/**"]',
    );
  });

  test('writes files that pass check, and a second run changes nothing', async () => {
    const folder = repository(PROJECT);
    expect((await folder.cli(['init', '--yes'])).stdout.match(/^create/gm)).toHaveLength(5);
    expect(await folder.check('--base', 'HEAD', '--scope', 'all')).toMatchObject({
      findings: [],
      legacy: [{ paths: ['kiosk/**', 'static/legacy/**'], ignore: ['static/legacy/vendor/**'] }],
    });
    expect(folder.read('.claude/rules/legacy-es5.md')).toContain('Not `const limit = 3;` but `var limit = 3;`');
    folder.commit();
    expect((await folder.cli(['init', '--yes'])).stdout.match(/^keep/gm)).toHaveLength(5);
    expect(folder.git('status', '--porcelain')).toBe('');
  });

  test('asks, unless it is told', async () => {
    const folder = repository(PROJECT);
    expect(await folder.cli(['init'])).toMatchObject({ status: 2, stderr: expect.stringContaining('--yes') });
    expect((await folder.cli(['init', '--dry-run', '--legacy', 'a/**', '--legacy', 'b/**'])).stdout).toMatch(
      /would create[^]*a\/\*\*, b\/\*\*/,
    );
    expect(folder.git('status', '--porcelain')).toBe('');
    await folder.cli(['init'], { input: 'n\n\ntv/**\n' });
    expect(folder.read('.guardrails.yml')).toContain('paths: ["static/legacy/**", "tv/**"]');
  });

  test("keeps everything of the user's", async () => {
    const theirs = {
      model: 'opus',
      hooks: { PreToolUse: [{ matcher: 'Bash', hooks: [{ type: 'command', command: 'true' }] }] },
      env: { A: 'é' },
    };
    const text = `${JSON.stringify(theirs, null, '\t').replaceAll('\n', '\r\n')}\r\n`;
    const folder = repository({
      ...POLICY,
      '.claude/settings.json': text,
      '.github/workflows/guardrails.yml': 'mine',
      '.claude/rules/legacy-es5.md': 'mine',
    });
    await folder.cli(['init', '--yes']);
    expect(folder.git('diff', '--numstat')).toMatch(/^\d+\t0\t\.claude\/settings\.json$/);
    const merged = JSON.parse(folder.read('.claude/settings.json'));
    expect(merged.hooks.PreToolUse.pop().matcher).toContain('Edit|Write');
    for (const event of ['SessionStart', 'PostToolUse', 'PostToolBatch', 'Stop', 'SubagentStop']) {
      expect(merged.hooks[event]).toHaveLength(1);
      delete merged.hooks[event];
    }
    expect(merged).toEqual(theirs);
  });

  test('writes nothing beside settings that it cannot read', async () => {
    const folder = repository({ '.claude/settings.json': '{\n"a": 1,\n}' });
    expect(await folder.cli(['init', '--yes'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('settings.json:2'),
    });
    expect(folder.git('status', '--porcelain')).toBe('');
  });
});

describe('doctor', () => {
  test('shows each layer as absent, working or broken', async () => {
    const folder = repository(PROJECT);
    expect(await statuses(folder)).toEqual({
      constitution: 'absent',
      rule: 'absent',
      hook: 'absent',
      ci: 'absent',
      'front-end': 'absent',
      status: 0,
    });
    await folder.write({ 'CLAUDE.md': '# Shop\n' }).cli(['init', '--yes']);
    expect(await statuses(folder, ['--run-hooks'])).toEqual({
      constitution: 'working',
      rule: 'working',
      hook: 'working',
      ci: 'working',
      'front-end': 'working',
      status: 0,
    });
    const workflow = '.github/workflows/guardrails.yml';
    folder.write({
      'CLAUDE.md': '@gone.md',
      '.claude/rules/a.md': '---\npaths: [gone]\n---\n',
      '.claude/settings.json': '{,}',
      [workflow]: `${folder.read(workflow)}        continue-on-error: true\n`,
    });
    expect(await statuses(folder)).toEqual({
      constitution: 'broken',
      rule: 'broken',
      hook: 'broken',
      ci: 'broken',
      'front-end': 'working',
      status: 1,
    });
  });

  test.each([
    ['grep -q const && exit 2; exit 0', 'working', 'violating blocked'],
    ['grep -q const && exit $((3 - 2)); exit 0', 'broken', 'A violating Edit goes through'],
    ['exit 2', 'broken', 'A clean Edit is blocked'],
  ])('only --run-hooks runs a hook: %s', async (body, status, detail) => {
    const folder = repository({
      ...POLICY,
      ...hook({ matcher: 'Edit|Write', script: `#!/bin/sh\ntouch ran\n${body}\n` }).files,
    });
    await folder.cli(['doctor']);
    await folder.check();
    expect(folder.git('status', '--porcelain')).toBe('');
    expect((await folder.cli(['doctor', '--run-hooks'])).stdout).toMatch(new RegExp(`${status} +hook[^]*${detail}`));
    expect(folder.git('status', '--porcelain')).toBe('?? ran');
  });
});

test("audit replays history by today's policy", async () => {
  const folder = repository({ 'legacy/a.js': 'var a;\n' });
  const start = folder.git('rev-parse', 'HEAD');
  folder.commit({ 'legacy/a.js': 'let a;\nlet b;\n' }, 'Slip');
  folder.commit({ 'src/a.js': 'let a;\n' }, 'Elsewhere');
  folder.commit({ 'legacy/a.js': 'let a;\nvar b;\n' }, 'Fix \x1B[2J');
  folder.write(POLICY);
  const { totals, commits } = JSON.parse((await folder.cli(['audit', '--since', start, '--format', 'json'])).stdout);
  expect(totals).toEqual({ commits: 3, touched: 2, introducing: 1, removing: 1 });
  expect(commits.map(({ introduced, removed }) => [introduced.length, removed])).toEqual([
    [2, 0],
    [0, 1],
  ]);
  const { stdout, stderr } = await folder.cli(['audit', '--since', '2020-01-01']);
  expect(stdout).toMatch(/clean +Start\n.*\+2 +Slip\n +es5\/let × 2.*\n.*-1 +Fix \\u001b/);
  expect(stderr).toBe('');
});

test.each(['basic', 'workflow', 'orchestrator'])(
  'a new %s skill passes the house rules, and is never overwritten',
  async (template) => {
    const folder = new Folder().write({
      '.guardrails.yml': 'rules: { claude/house-format: error, claude/house-sections: error }',
    });
    expect((await folder.cli(['new', 'skill', 'triage', '--template', template])).status).toBe(0);
    expect(await folder.check()).toMatchObject({ findings: [], checked: { configuration: 1 } });
    expect((await folder.cli(['new', 'skill', 'triage'])).stderr).toContain('already exists');
    expect((await folder.cli(['new', 'skill', join('..', 'up')])).status).toBe(2);
  },
);
