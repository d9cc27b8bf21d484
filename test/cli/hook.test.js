import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { answer } from '../../src/hook/main.js';
import { guardScript, hook } from '../../src/rules/claude/examples.js';
import { casesIn, POLICY } from '../support/memory.js';
import { Folder, repository } from '../support/repository.js';

const SILENT = { status: 0, stdout: '', stderr: '' };
const blocked = (text) => ({ status: 2, stdout: '', stderr: expect.stringContaining(text) });
const contextOf = ({ stdout }) => JSON.parse(stdout).hookSpecificOutput;
const write = (folder, path, content, options) => folder.hook('Write', { file_path: path, content }, options);
const edit = (folder, path, from, to, more) =>
  folder.hook('Edit', { file_path: path, old_string: from, new_string: to, ...more });

test('the hook and check agree on every legacy case', async () => {
  // A group each, so that no case is a polyfill for another.
  const cases = casesIn('legacy').map(({ id, files }) => ({
    id,
    path: `${id}/${Object.keys(files)[0]}`,
    content: Object.values(files)[0],
  }));
  const folder = repository({
    '.guardrails.yml': JSON.stringify({ legacy: cases.map(({ id }) => ({ paths: [id] })) }),
  });
  // In this process, since starting one for each case would take most of a minute.
  const [answers, entries] = [[], new Map()];
  const cache = { read: (name) => entries.get(name), write: (name, bytes) => entries.set(name, bytes) };
  for (const { path, content } of cases) {
    const call = { tool_name: 'Write', tool_input: { file_path: join(folder.path, path), content } };
    answers.push(await answer(JSON.stringify(call), cache));
  }
  const { findings } = await folder
    .write(Object.fromEntries(cases.map(({ path, content }) => [path, content])))
    .check();
  cases.forEach(({ id, path }, index) => {
    const own = findings.filter((finding) => finding.path === path && finding.severity !== 'notice');
    const { status, stdout, stderr } = answers[index];
    const said = stdout ? contextOf({ stdout }).additionalContext : stderr;
    expect(status, id).toBe(own.some(({ severity }) => severity === 'error') ? 2 : 0);
    expect(said.match(/(?<=\n {2})\S+:\d+:\d+/g)?.sort() ?? [], id).toEqual(
      own.map(({ line, column }) => `${path}:${line}:${column}`).sort(),
    );
    for (const { rule } of own) expect(said, id).toContain(rule);
  });
});

describe('edits', () => {
  const project = (text) => repository({ ...POLICY, 'legacy/a.js': text });

  test('the whole resulting file is judged, not the fragment', async () => {
    const folder = project('const debt = 1;\nvar note = "x";\n/* a */ f(x, 1); f(x, 2);\n');
    expect(await edit(folder, 'legacy/a.js', '"x"', '"const a = () => $& `b`"')).toEqual(SILENT);
    expect(await edit(folder, 'legacy/a.js', 'debt = 1', 'debt = 2')).toEqual(SILENT);
    expect(await edit(folder, 'legacy/a.js', ' */', '')).toEqual(blocked('es5/syntax'));
    expect(await edit(folder, 'legacy/a.js', 'f(x', 'f(...x', { replace_all: true })).toEqual(blocked('add 2 errors'));
    expect(await edit(folder, 'legacy/a.js', 'absent', 'let a')).toEqual(SILENT);
    expect(folder.git('status', '--porcelain')).toBe('');
  });

  test('MultiEdit applies its edits in turn', async () => {
    const edits = [
      { old_string: 'var', new_string: 'let' },
      { old_string: 'let a', new_string: 'const a' },
    ];
    expect(await project('var a = 1;').hook('MultiEdit', { file_path: 'legacy/a.js', edits })).toEqual(
      blocked('es5/const'),
    );
  });

  test('CRLF and curly quotes match as they do in Claude Code', async () => {
    expect(await edit(project('// it’s\r\nvar a;\r\n'), 'legacy/a.js', "// it's\nvar", "// it's\nlet")).toEqual(
      blocked('legacy/a.js:2:1'),
    );
  });

  test('a warning goes out as context, and never as an approval', async () => {
    const answer = await write(project(''), 'legacy/a.css', 'a { object-fit: cover }');
    expect(answer.status).toBe(0);
    expect(contextOf(answer)).toEqual({
      hookEventName: 'PreToolUse',
      additionalContext: expect.stringContaining('css/object-fit'),
    });
  });

  test('hundreds of violations all fit in one answer', async () => {
    const { stderr } = await write(
      project(''),
      'legacy/a.js',
      Array.from({ length: 600 }, (_, at) => `let a${at};`).join('\n'),
    );
    expect(stderr.length).toBeLessThan(10_000);
    expect(stderr).toMatch(/Instead: Declare it with `var`[^]*Lines: 1, 2, .*, 600\n/);
  });

  test('removing a polyfill from an ignored file is blocked by its uses', async () => {
    const folder = repository({
      '.guardrails.yml': 'legacy: [{ paths: legacy, ignore: legacy/vendor }]',
      'legacy/vendor/p.js': 'window.fetch = f;',
      'legacy/a.js': 'fetch(a);',
    });
    expect(await write(folder, 'legacy/vendor/p.js', '')).toEqual(blocked('legacy/a.js:1:1'));
  });

  test('other files, other tools and files outside any project pass', async () => {
    const folder = project('');
    expect(await write(folder, 'src/a.js', 'let a;')).toEqual(SILENT);
    expect(await write(folder, join(new Folder().path, 'legacy/a.js'), 'let a;')).toEqual(SILENT);
    expect(await folder.hook('Read', { file_path: 'legacy/a.js' })).toEqual(SILENT);
  });
});

describe('an edit cannot exempt itself', () => {
  test.each([
    ['legacy/a.js', '// guardrails-disable-next-line es5/let -- needed\nlet a;'],
    ['legacy/a.js', '/* eslint-disable */'],
    ['.guardrails.yml', 'legacy: [{ paths: legacy }]\nrules: { es5/let: off, policy/*: off }'],
    ['.guardrails.yml', ''],
  ])('%s: %s', async (path, content) => {
    const folder = repository({ '.guardrails.yml': 'legacy: [{ paths: legacy }]\nrules: { policy/*: off }' });
    expect(await write(folder, path, content)).toEqual(blocked('a person must make this change'));
  });

  test('nor through the rule file that names the paths', async () => {
    const folder = repository({ '.claude/rules/es5.md': '---\npaths: [legacy/**]\n---\n', 'legacy/a.js': '' });
    expect(await edit(folder, '.claude/rules/es5.md', 'legacy/**', 'legacy/b/**')).toEqual(blocked('a person must'));
  });

  test('the policy may be tightened or repaired, but not broken', async () => {
    const folder = repository(POLICY);
    expect(await write(folder, '.guardrails.yml', 'legacy: [{ paths: [legacy, kiosk] }]')).toEqual(SILENT);
    expect(await write(folder, '.guardrails.yml', 'legasy: []')).toEqual(blocked('would break the policy'));
    expect(
      await write(folder.write({ '.guardrails.yml': 'legasy: []' }), '.guardrails.yml', POLICY['.guardrails.yml']),
    ).toEqual(SILENT);
  });
});

describe('configuration', () => {
  test('a dead guard is blocked, wherever its script lives', async () => {
    const folder = repository({
      ...hook({ handler: { command: '"$CLAUDE_PROJECT_DIR"/tools/guard.sh' } }).files,
      'tools/guard.sh': guardScript(),
    });
    expect(await edit(folder, 'tools/guard.sh', 'exit 2', 'exit 1')).toEqual(blocked('claude/hook-exit-code'));
    expect(await edit(folder, '.claude/settings.json', '}}', '},}')).toEqual(blocked('claude/invalid-json'));
  });

  test('a reference to a file not yet written only warns, and the file can then be written', async () => {
    const folder = repository({});
    const settings = hook().files['.claude/settings.json'];
    expect(contextOf(await write(folder, '.claude/settings.json', settings)).additionalContext).toContain(
      'hook-script-missing',
    );
    folder.write({ '.claude/settings.json': settings });
    expect(contextOf(await write(folder, '.claude/hooks/guard.sh', guardScript())).additionalContext).toContain(
      'chmod',
    );
  });

  test('old debt in a file that git ignores does not trap an edit', async () => {
    const folder = repository({
      '.gitignore': '*.local.json',
      '.claude/settings.local.json': '{ "mcpServers": {}, "model": "opus" }',
    });
    expect(await edit(folder, '.claude/settings.local.json', 'opus', 'haiku')).toEqual(SILENT);
  });
});

test("a team's patterns and protected paths are enforced", async () => {
  const folder = repository({
    '.guardrails.yml':
      'patterns: [{ paths: "*.html", pattern: "\\\\|safe", message: No safe }]\nprotect: [".env*", "!.env.example"]',
    '.env': 'A=1',
  });
  expect(await write(folder, 'a/b.html', '{{ a|safe }}')).toEqual(blocked('No safe'));
  expect(await edit(folder, '.env', '1', '2')).toEqual(blocked('protects `.env`'));
  expect(await write(folder.write({ alias: { link: '.env' } }), 'alias', '')).toEqual(blocked('protects `.env`'));
  expect(await write(folder, '.env.example', '')).toEqual(SILENT);
});

describe('commands', () => {
  const WRAPPER = 'docker compose exec web';
  const project = (action) =>
    new Folder().write({
      '.guardrails.yml': `commands: { programs: [python, manage.py, pytest, pip], wrapper: ${WRAPPER}, action: ${action} }`,
    });

  test.each([
    ['cd app && python3.11 manage.py migrate | tee log', `cd app && ${WRAPPER} python3.11 manage.py migrate | tee log`],
    [
      'DEBUG=1 "pytest" -k "a && b"; ./manage.py check',
      `${WRAPPER} env DEBUG=1 "pytest" -k "a && b"; ${WRAPPER} ./manage.py check`,
    ],
    ['echo "$(sudo pip list)"', `echo "$(sudo ${WRAPPER} pip list)"`],
    ["bash -c 'pytest'", `${WRAPPER} bash -c 'pytest'`],
  ])('%s', async (command, corrected) => {
    expect(await project('block').hook('Bash', { command })).toEqual(blocked(`\n${corrected}\n`));
    expect(contextOf(await project('warn').hook('Bash', { command })).additionalContext).toContain(corrected);
  });

  test.each([
    `${WRAPPER} python manage.py test`,
    'docker exec -T db sh -c "pip list"',
    'echo "run pytest" # pip',
    'git commit -m "a; python b"',
    'command -v python',
    'cat <<E\npytest\nE',
  ])('passes: %s', async (command) => {
    expect(await project('block').hook('Bash', { command })).toEqual(SILENT);
  });
});

describe('where it runs', () => {
  test("from any folder, and by a worktree's own policy", async () => {
    const folder = repository({});
    const tree = new Folder(join(folder.path, '.claude/worktrees/one'));
    folder.git('worktree', 'add', '-q', tree.path);
    tree.write(POLICY);
    expect(
      await write(tree, 'legacy/new/a.js', 'let a;', { cwd: '/', env: { CLAUDE_PROJECT_DIR: folder.path } }),
    ).toEqual(blocked('legacy/new/a.js:1:1'));
    expect((await folder.cli(['stats'])).stdout).toContain('1 edit checked');
  });

  test('with a cached policy that follows the file', async () => {
    const [folder, options] = [repository(POLICY), { env: { XDG_CACHE_HOME: new Folder().path } }];
    for (let run = 0; run < 2; run++)
      expect(await write(folder, 'legacy/a.js', 'let a;', options)).toEqual(blocked('es5/let'));
    expect(await write(folder, '.guardrails.yml', 'legacy: []', options)).toEqual(blocked('a person must'));
    expect(await write(folder.write({ '.guardrails.yml': 'legacy: []' }), 'legacy/a.js', 'let a;', options)).toEqual(
      SILENT,
    );
  });

  test('with Windows paths', async () => {
    const folder = repository(POLICY);
    for (const [cwd, path] of [
      ['Q:\\work\\shop', 'Q:\\work\\shop\\legacy\\a.js'],
      [folder.path, `${folder.path}\\legacy\\a.js`],
    ]) {
      const input = JSON.stringify({ cwd, tool_name: 'Write', tool_input: { file_path: path, content: 'let a;' } });
      expect(await folder.cli(['hook'], { input })).toEqual(blocked('legacy/a.js:1:1'));
    }
  });

  test.each([
    ['empty input', ''],
    ['broken JSON', '{'],
    ['a list', '[]'],
    ['a call without input', '{"tool_name":"Write"}'],
    ['a call without a path', '{"tool_name":"Write","tool_input":{}}'],
    ['a Write without content', '{"tool_name":"Write","tool_input":{"file_path":"legacy/a.js"}}'],
  ])('%s exits with 1 and one line', async (_, input) => {
    expect(await repository(POLICY).cli(['hook'], { input })).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^guardrails: .*\n$/),
    });
  });

  test('a broken policy exits with 1 and one line', async () => {
    expect(await write(repository({ '.guardrails.yml': 'legasy: 1' }), 'a.js', '')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^guardrails: \.guardrails\.yml:1:1: .*\n$/),
    });
  });
});

describe('the log', () => {
  const LOG = '.git/guardrails/hook.jsonl';
  const stats = async (folder) => JSON.parse((await folder.cli(['stats', '--format', 'json'])).stdout);

  test('counts first passes, blocks and retries, and holds no content', async () => {
    const folder = repository(POLICY);
    for (const content of ['var hidden;', 'let hidden;', 'var hidden;', 'var hidden;'])
      await write(folder, 'legacy/a.js', content);
    expect(await stats(folder)).toMatchObject({
      edits: { checked: 4, passedFirstTime: 2, blocked: 1, passedAfterBlock: 1 },
      rules: [{ rule: 'es5/let', blocked: 1, warned: 0 }],
    });
    expect(folder.read(LOG)).not.toContain('hidden');
    expect(folder.git('status', '--porcelain', '--ignored')).toBe('');
  });

  test('loses nothing when parallel hooks rotate it, and stays capped', async () => {
    const line = `${JSON.stringify({ v: 1, time: '2026-01-01T00:00:00Z', tool: 'Edit', path: 'a', outcome: 'passed', rules: [] })}\n`;
    const count = Math.floor((512 * 1024) / line.length) - 2;
    const folder = repository(POLICY).write({ [LOG]: line.repeat(count), [`${LOG}.1`]: line.repeat(count) });
    await Promise.all(Array.from({ length: 12 }, (_, at) => write(folder, `legacy/${at}.js`, '')));
    expect(await stats(folder)).toMatchObject({ edits: { checked: count + 12 }, unreadable: 0 });
    const sizes = readdirSync(join(folder.path, '.git/guardrails')).map(
      (name) => statSync(join(folder.path, '.git/guardrails', name)).size,
    );
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(520 * 1024);
  });

  test.each([
    ['the policy', 'log: false\n', {}],
    ['the environment', '', { GUARDRAILS_LOG: '0' }],
  ])('can be switched off by %s', async (_, line, env) => {
    const folder = repository({ '.guardrails.yml': POLICY['.guardrails.yml'] + line });
    expect((await write(folder, 'legacy/a.js', 'let a;', { env })).status).toBe(2);
    expect(existsSync(join(folder.path, LOG))).toBe(false);
  });
});
