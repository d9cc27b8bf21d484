import { cpSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import js from '@eslint/js';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { Source } from '../../src/core/source.js';
import { withHook, withoutOurs, withPlugin } from '../../src/cli/init/settings.js';
import { NODE, repository, ROOT, run } from '../support/repository.js';

const COPY = '.github/actions/guardrails';
const RULE = '.claude/rules/legacy-es5.md';
const PROJECT = { 'static/legacy/a.js': 'var a;\n' };
const tool = (project, name, ...args) => run(NODE, [join(ROOT, 'node_modules', name), ...args], { cwd: project.path });
const left = (project) => project.git('status', '--porcelain', '--ignored');

describe('the copy', () => {
  test('is small, works, and is noticed by neither ESLint nor Prettier', async () => {
    const project = repository(PROJECT);
    await project.cli(['init', '--yes', '--test-job']);
    const sizes = readdirSync(join(project.path, COPY), { recursive: true })
      .map((name) => statSync(join(project.path, COPY, name)))
      .flatMap((stats) => (stats.isFile() ? stats.size : []));
    expect(sizes.length).toBeLessThanOrEqual(20);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(5_000_000);

    for (const overrideConfig of [js.configs.all, {}]) {
      const results = await new ESLint({ cwd: project.path, overrideConfigFile: true, overrideConfig }).lintFiles(COPY);
      expect([results.length, results.flatMap(({ messages }) => messages)]).toEqual([4, []]);
    }
    expect(await tool(project, 'prettier/bin/prettier.cjs', '--check', '.')).toMatchObject({ status: 0 });

    const use = `import { check } from './${COPY}/dist/api.mjs'; import plugin from './${COPY}/dist/eslint-plugin/index.js';
      console.log((await check()).passed, plugin.meta.namespace);`;
    expect((await run(NODE, ['--input-type=module', '-e', use], { cwd: project.path })).stdout).toBe(
      'true guardrails\n',
    );
    const again = await run(NODE, [`${COPY}/dist/cli.js`, 'init', '--yes'], { cwd: project.path });
    expect(again.stdout).toContain('it is this version');
  });

  test('is not made where Guardrails came from GitHub', async () => {
    const clone = repository();
    for (const name of ['package.json', 'action.yml', 'dist'])
      cpSync(join(ROOT, name), join(clone.path, name), { recursive: true });
    const commit = clone.commit();
    clone.configure('[remote "origin"]\nurl = https://github.com/acme/guardrails.git');
    clone.git('update-ref', 'refs/remotes/origin/main', commit);
    const project = repository(PROJECT);
    await run(NODE, [join(clone.path, 'dist/cli.js'), 'init', '--yes', '--test-job'], { cwd: project.path });
    expect(readdirSync(join(project.path, '.github'))).toEqual(['workflows']);
    expect(JSON.parse(project.read('.claude/settings.json'))).toEqual({
      extraKnownMarketplaces: { guardrails: { source: { source: 'github', repo: 'acme/guardrails' } } },
      enabledPlugins: { 'guardrails@guardrails': true },
    });
    expect(project.read('.guardrails.yml')).toContain(`acme/guardrails/${commit}/dist/schema.json`);
    expect(project.read('.github/workflows/guardrails-test.yml')).toContain(`github:acme/guardrails#${commit}`);
    expect((await project.cli(['doctor'])).status).toBe(0);
    await project.cli(['init', '--remove']);
    expect(left(project)).toBe('?? .guardrails.yml');
  });
});

test('--no-hook sets up CI alone', async () => {
  const project = repository(PROJECT);
  await project.cli(['init', '--yes', '--no-hook', '--action', 'acme/guardrails@v1']);
  expect(project.git('ls-files', '--others')).toBe('.github/workflows/guardrails.yml\n.guardrails.yml');
  expect(project.read('.guardrails.yml')).not.toContain('guards');
  const { permissions, jobs } = parse(project.read('.github/workflows/guardrails.yml'));
  expect([permissions, jobs.guardrails.steps[0]]).toEqual([
    {},
    { uses: expect.stringMatching(/@[\da-f]{40}$/), with: { 'persist-credentials': false } },
  ]);
});

describe('--remove', () => {
  test.each([{}, { '.prettierignore': 'dist' }])('leaves only the policy, also beside Prettier: %o', async (more) => {
    const settings = {
      '.claude/settings.json': '{ "model": "opus" }\n',
      '.prettierrc': '{ "singleQuote": true, "tabWidth": 4 }\n',
    };
    const project = repository({ ...PROJECT, ...settings, ...more });
    await project.cli(['init', '--yes', '--test-job']);
    expect(await tool(project, 'prettier/bin/prettier.cjs', '--check', '.')).toMatchObject({ status: 0 });
    await run(NODE, [`${COPY}/dist/cli.js`, 'init', '--remove'], { cwd: project.path });
    expect([left(project), readdirSync(join(project.path, '.claude'))]).toEqual([
      '?? .guardrails.yml',
      ['settings.json'],
    ]);
    expect(readdirSync(project.path)).not.toContain('.github');
  });

  test('keeps what a person has built on it', async () => {
    const project = repository(PROJECT);
    await project.cli(['init', '--yes']);
    const workflow = '.github/workflows/guardrails.yml';
    project.commit({
      [RULE]: `${project.read(RULE)}- Use tabs.\n`,
      [workflow]: `${project.read(workflow)}      - run: make\n`,
    });
    const { stdout } = await project.cli(['init', '--remove']);
    expect(left(project)).toBe(' D .claude/settings.json');
    expect(stdout).toMatch(/lines of your own[^]*still runs it/);
  });

  const settings = (text) => (text === undefined ? text : new Source('.claude/settings.json', text));
  test.each([
    undefined,
    '',
    '\n',
    '{}',
    '{\n}\n',
    '{"hooks":{}}',
    '{ "hooks": { "Stop": [ ] }, "enabledPlugins": {} }',
    '{\r\n\t"env": { "A": "é" },\r\n\t"hooks": {\r\n\t\t"Stop": [{ "hooks": [] }]\r\n\t}\r\n}',
  ])('gives the settings %j back byte for byte', (text) => {
    for (const added of [withHook(settings(text), COPY), withPlugin(settings(text), 'acme/guardrails')]) {
      expect(JSON.stringify(JSON.parse(added))).toMatch(/guardrails/);
      expect(withoutOurs(settings(added))).toBe(text);
    }
  });
});

test('a rule that has gone stale is reported, and init renews it around what was added', async () => {
  const project = repository(PROJECT);
  await project.cli(['init', '--yes', '--action', 'acme/guardrails@v1']);
  project.commit({ [RULE]: `${project.read(RULE)}\n## Ours\n\n- Use tabs.\n` });
  const stale = async (...args) =>
    (await project.check(...args)).findings.filter(({ rule }) => rule === 'policy/stale-rule');
  expect(await stale()).toEqual([]);
  project.write({ '.guardrails.yml': project.read('.guardrails.yml').replace('ios_saf 9.3', 'ie 11') });
  expect(await stale('--base', 'HEAD')).toMatchObject([
    { status: 'new', message: expect.stringContaining('browsers') },
  ]);
  await project.cli(['init', '--yes']);
  expect(await stale()).toEqual([]);
  expect(project.read(RULE)).toMatch(/for Internet Explorer 11[^]*\n## Ours\n\n- Use tabs.\n$/);
});
