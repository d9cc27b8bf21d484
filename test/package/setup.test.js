import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { PullRequest } from '../support/action.js';
import { POLICY } from '../support/memory.js';
import { Folder, NODE, repository, ROOT, run } from '../support/repository.js';

const COPY = '.github/actions/guardrails';
const WORKFLOW = '.github/workflows/guardrails.yml';
const SHA = '1234567890abcdef1234567890abcdef12345678';
const stepsOf = (folder) => parse(folder.read(WORKFLOW)).jobs.guardrails.steps;
const handlerOf = (folder) => JSON.parse(folder.read('.claude/settings.json')).hooks.PreToolUse[0].hooks[0];

function withPackage(folder, path = '') {
  for (const name of ['package.json', 'action.yml', 'dist'])
    cpSync(join(ROOT, name), join(folder.path, path, name), { recursive: true });
  return join(folder.path, path, 'dist/cli.js');
}

const init = (cli, project, ...args) =>
  run(NODE, [cli, 'init', '--legacy', 'legacy/**', ...args], { cwd: project.path });

test('from a clone, a project with no package.json gets a hook and an Action that work in a fresh clone', async () => {
  const pull = await PullRequest.open(
    { '.guardrails.yml': null, 'legacy/old.js': '', '.gitignore': 'dist/\n*.txt\n*.json\n!settings.json\n' },
    {},
  );
  const { origin } = pull;
  origin.git('checkout', '-q', 'main');
  expect((await init(withPackage(repository()), origin)).status).toBe(0);
  origin.commit();
  origin.git('checkout', '-q', '-B', 'feature');
  pull.push({ 'legacy/a.js': 'let a;\n' });

  const clone = new Folder(join(new Folder().path, 'my shop'));
  origin.git('clone', '-q', '-b', 'main', origin.path, clone.path);
  const { command, args } = handlerOf(clone);
  const input = JSON.stringify({
    tool_name: 'Write',
    tool_input: { file_path: join(clone.path, 'legacy/b.js'), content: 'let b;' },
  });
  const words = args.map((word) => word.replace('${CLAUDE_PROJECT_DIR}', clone.path));
  expect(await run(command, words, { cwd: '/', input })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('es5/let'),
  });
  expect(existsSync(join(clone.path, COPY, 'dist/licenses.txt'))).toBe(true);
  expect(clone.git('check-attr', 'linguist-generated', `${COPY}/dist/cli.js`)).toMatch(/set$/);
  expect((await clone.cli(['doctor'])).status).toBe(0);

  const { status, summary } = await pull.run({ checkout: {}, folder: stepsOf(clone).at(-1).uses });
  expect([status, pull.github.comments]).toMatchObject([1, [{ path: 'legacy/a.js', line: 1 }]]);
  expect(summary).toContain(`node ${COPY}/dist/cli.js check --fix`);
});

describe('the workflow names', () => {
  test('the repository and commit that npm installed from, and the hook runs that install', async () => {
    const resolved = `git+ssh://git@github.com/acme/checks.git#${SHA}`;
    const project = repository({ '.gitignore': 'node_modules' }).write({
      'node_modules/.package-lock.json': JSON.stringify({
        packages: { 'node_modules/guardrails-check': { resolved } },
      }),
    });
    await init(withPackage(project, 'node_modules/guardrails-check'), project);
    expect(stepsOf(project).at(-1).uses).toBe(`acme/checks@${SHA}`);
    expect(handlerOf(project).args[0]).toBe('${CLAUDE_PROJECT_DIR}/node_modules/guardrails-check/dist/cli.js');
    expect(existsSync(join(project.path, COPY))).toBe(false);
    expect((await project.cli(['doctor'])).stdout).toMatch(/working +CI/);
  });

  test("a clone's commit, once GitHub has it", async () => {
    const clone = repository();
    const cli = withPackage(clone);
    const commit = clone.commit();
    clone.configure('[remote "origin"]\nurl = https://github.com/acme/guardrails.git');
    const [early, late] = [repository(), repository()];
    await init(cli, early);
    clone.git('update-ref', 'refs/remotes/origin/main', commit);
    await init(cli, late);
    expect([early, late].map((project) => stepsOf(project).at(-1).uses)).toEqual([
      `./${COPY}`,
      `acme/guardrails@${commit}`,
    ]);
  });

  test('what --action says', async () => {
    const project = repository();
    await project.cli(['init', '--yes', '--action', 'acme/guardrails@v1']);
    expect(stepsOf(project).at(-1).uses).toBe('acme/guardrails@v1');
  });
});

describe('a set-up of version 0.1.0', () => {
  const LINE =
    'guardrails="$CLAUDE_PROJECT_DIR/node_modules/.bin/guardrails"; [ -x "$guardrails" ] || guardrails=guardrails; "$guardrails" hook';
  const NPM_STEP =
    '      - run: npm install --prefix .guardrails-action --no-save --ignore-scripts guardrails-check@0.1.0\n';
  const workflow = `on: pull_request\njobs:\n  guardrails:\n    steps:\n      - uses: actions/checkout@v7\n${NPM_STEP}      - uses: ./.guardrails-action/node_modules/guardrails-check\n        with: { fail-on: warning } # ours\n`;
  const settings = (handler) =>
    JSON.stringify(
      { hooks: { PreToolUse: [{ matcher: 'Edit|Write', hooks: [{ type: 'command', ...handler, timeout: 9 }] }] } },
      null,
      2,
    );
  const released = (command = LINE) =>
    repository({
      '.guardrails.yml': `# yaml-language-server: $schema=https://unpkg.com/guardrails-check@0.1.0/dist/schema.json\n${POLICY['.guardrails.yml']}`,
      '.claude/settings.json': settings({ command }),
      'legacy/a.js': '',
      [WORKFLOW]: workflow,
    });

  test("is broken to doctor, and init upgrades it around the user's edits", async () => {
    const project = released();
    const { stdout } = await project.cli(['doctor']);
    expect(stdout).toMatch(/broken +hook +`guardrails` cannot be found[^]*broken +CI .* from npm/);
    expect(stdout.match(/cannot be found/g)).toHaveLength(1);
    await project.cli(['init', '--yes']);
    expect(project.read(WORKFLOW)).toBe(
      workflow.replace(NPM_STEP, '').replace(/\.\/\.guardrails-action\S+/, `./${COPY}`),
    );
    expect(handlerOf(project)).toEqual({
      type: 'command',
      command: 'node',
      args: [`\${CLAUDE_PROJECT_DIR}/${COPY}/dist/cli.js`, 'hook'],
      timeout: 9,
    });
    expect(project.read('.guardrails.yml')).toBe(
      `# yaml-language-server: $schema=./${COPY}/dist/schema.json\n${POLICY['.guardrails.yml']}`,
    );
    expect((await project.cli(['doctor', '--run-hooks'])).status).toBe(0);

    project.commit({ [`${COPY}/dist/bundle/stale.js`]: '' });
    await project.cli(['init', '--yes']);
    expect(project.git('status', '--porcelain')).toBe(` D ${COPY}/dist/bundle/stale.js`);
  });

  test('keeps a hook line that the user has changed', async () => {
    const project = released(`NODE_OPTIONS= ${LINE}`);
    await project.cli(['init', '--yes']);
    expect(handlerOf(project).command).toBe(`NODE_OPTIONS= ${LINE}`);
  });
});

test("init does not write over another Action in the copy's place", async () => {
  const project = repository({ [`${COPY}/action.yml`]: 'name: Ours' });
  expect(await project.cli(['init', '--yes'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did not write'),
  });
  expect(project.git('status', '--porcelain')).toBe('');
});

test('doctor prints a repeated cause once', async () => {
  const group = (matcher) => ({ matcher, hooks: [{ type: 'command', command: '"$CLAUDE_PROJECT_DIR"/gone.sh' }] });
  const project = repository({
    '.claude/settings.json': JSON.stringify({ hooks: { PreToolUse: ['Edit', 'Write'].map(group) } }, null, 2),
  });
  expect((await project.cli(['doctor'])).stdout.match(/.*gone\.sh.*/g)).toEqual([
    expect.stringContaining('and 1 more place'),
  ]);
});

test('no page, and nothing that init writes, fetches a package that is not ours', async () => {
  const project = repository();
  const { stdout } = await project.cli(['init', '--yes']);
  const pages = [
    'README.md',
    ...readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const texts = [
    stdout,
    project.read(WORKFLOW),
    project.read('.guardrails.yml'),
    ...pages.map((path) => readFileSync(join(ROOT, path), 'utf8')),
  ];
  for (const text of texts) expect(text).not.toMatch(/npx guardrails|guardrails-check|unpkg|npm publish/);
});

describe('pre-commit', () => {
  const [manifest] = parse(readFileSync(join(ROOT, '.pre-commit-hooks.yaml'), 'utf8'));
  const status = async (project, files, env) =>
    (await project.cli([...manifest.entry.split(' ').slice(1), ...files], { env })).status;

  test('has a manifest without stages, which 3.0 and 4 spell differently', () => {
    expect(Object.keys(manifest)).not.toContain('stages');
  });

  test('checks the staged change, or the files or commits that are named', async () => {
    const project = repository(POLICY);
    const from = project.head;
    const to = project.commit({ 'legacy/a.js': 'let a;\n' });
    expect(await status(project, ['.guardrails.yml', 'legacy/a.js'])).toBe(1);
    expect(await status(project, ['legacy/a.js'], { PRE_COMMIT_FROM_REF: from, PRE_COMMIT_TO_REF: to })).toBe(1);
    expect(await status(project, [], { PRE_COMMIT_FROM_REF: to, PRE_COMMIT_TO_REF: to })).toBe(0);
    project.write({ 'legacy/a.js': 'let a;\nvar b;\n' }).git('add', '-A');
    expect(await status(project, ['legacy/a.js'])).toBe(0);
  });
});
