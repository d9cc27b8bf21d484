import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { ruleReference } from '../../src/report/rule-reference.js';
import { VERSION } from '../../src/version.js';
import { POLICY } from '../support/memory.js';
import { ENV, Folder, repository, ROOT, run } from '../support/repository.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const manifest = JSON.parse(read('package.json'));

/** Offline, which also shows that the package needs nothing else. */
async function npm(cwd, ...args) {
  const result = await run('npm', [...args, '--offline', '--no-audit', '--no-fund', '--no-update-notifier'], {
    cwd,
    env: { HOME: new Folder().path },
  });
  expect(result.status, result.stderr).toBe(0);
  return result.stdout.trim();
}

async function tarball() {
  const folder = new Folder();
  return join(folder.path, await npm(ROOT, 'pack', '--silent', '--pack-destination', folder.path));
}

function gitAddress() {
  const folder = repository();
  for (const name of ['package.json', 'action.yml', 'dist'])
    cpSync(join(ROOT, name), join(folder.path, name), { recursive: true });
  folder.commit();
  return `git+${pathToFileURL(folder.path)}`;
}

/** Runs `init`, and then a violating edit through the very command that it wrote. */
async function blockedEdit(project, command, env) {
  expect((await run(command, ['init', '--legacy', 'legacy/**'], { cwd: project.path, env })).status).toBe(0);
  const [{ hooks }] = JSON.parse(project.read('.claude/settings.json')).hooks.PreToolUse;
  const input = JSON.stringify({
    tool_name: 'Write',
    tool_input: { file_path: join(project.path, 'legacy/a.js'), content: 'let a;' },
  });
  const args = hooks[0].args.map((word) => word.replace('${CLAUDE_PROJECT_DIR}', project.path));
  return run(hooks[0].command, args, { cwd: '/', input, env });
}

describe('installing', () => {
  test.each([
    ['a tarball', tarball],
    ['a git address', gitAddress],
  ])('from %s, as a dependency', async (_, source) => {
    const project = new Folder(join(new Folder().path, 'my shop')).write({ 'package.json': '{}' });
    await npm(project.path, 'install', await source());
    expect(await blockedEdit(project, 'node_modules/.bin/guardrails')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('es5/let'),
    });
    expect(readdirSync(join(project.path, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
      'guardrails-check',
    ]);
    const schema = /\$schema=(.*)/.exec(project.read('.guardrails.yml'))[1];
    expect(
      new Ajv({ strict: false }).validate(JSON.parse(project.read(schema)), parse(project.read('.guardrails.yml'))),
    ).toBe(true);
    expect(parse(project.read('node_modules/guardrails-check/action.yml')).runs.main).toBe('dist/index.js');
  });

  test('globally, for a project with no package.json', async () => {
    const prefix = new Folder().path;
    await npm(prefix, 'install', '--global', '--prefix', prefix, await tarball());
    expect((await blockedEdit(repository(), 'guardrails', { PATH: `${prefix}/bin:${ENV.PATH}` })).status).toBe(2);
  });

  test('gives a typed API and an ESLint plugin', async () => {
    const project = repository({
      ...POLICY,
      'package.json': '{ "type": "module" }',
      'legacy/a.js': '(() => { const a = 1; })();\nfetch(a); Object.fromEntries(a);\n',
      'eslint.config.js': `import guardrails from 'guardrails-check/eslint-plugin';
        export default [{ files: ['legacy/**'], ...guardrails.configs.recommended, settings: { guardrails: { polyfills: ['fetch'] } } }];`,
      'use.ts': `import { check, CheckError, type Report } from 'guardrails-check';
        import plugin from 'guardrails-check/eslint-plugin';
        const report: Report = await check({ scope: 'all' });
        // @ts-expect-error The scope is one of three words.
        const failure = await check({ scope: 'most' }).catch((error: unknown) => error instanceof CheckError);
        console.log(report.findings.map(({ rule }) => rule).join(), failure, plugin.meta.namespace);`,
    });
    await npm(project.path, 'install', await tarball());
    const node = (...args) => run(process.execPath, args, { cwd: project.path });
    expect(
      await node(
        join(ROOT, 'node_modules/typescript/bin/tsc'),
        '--strict',
        '--module',
        'nodenext',
        '--target',
        'es2022',
        'use.ts',
      ),
    ).toMatchObject({ status: 0 });
    expect((await node('use.js')).stdout).toBe('es5/arrow-function,es5/const,api/global,api/static true guardrails\n');
    const { stdout } = await node(
      join(ROOT, 'node_modules/eslint/bin/eslint.js'),
      '--format',
      'json',
      '--fix',
      'legacy',
    );
    expect(JSON.parse(stdout)[0].messages).toMatchObject([{ ruleId: 'guardrails/api/static', line: 2, column: 18 }]);
    expect(project.read('legacy/a.js')).toMatch(/^\(function \(\) \{ var a/);
  });
});

describe('what ships', () => {
  test('has one version', () => {
    expect(VERSION).toBe(manifest.version);
  });

  test('has the licences of what is bundled', () => {
    for (const name of ['acorn', 'postcss', 'eslint', '@actions/core'])
      expect(read('dist/bundle/licenses.txt').split('\n')).toContain(name);
  });

  test('has a fresh rule reference', async () => {
    expect(read('docs/rules.md')).toBe(await ruleReference());
  });

  test('documents every input and output of the Action', () => {
    const { inputs, outputs } = parse(read('action.yml'));
    for (const name of Object.keys({ ...inputs, ...outputs }))
      expect(read('docs/action.md')).toContain(`| \`${name}\` |`);
  });

  test("has a schema that takes the manual's policy and refuses a misspelt one", () => {
    const validate = new Ajv({ strict: false }).compile(JSON.parse(read('dist/schema.json')));
    expect(validate(parse(/```yaml\n([^]*?)```/.exec(read('docs/configuration.md'))[1]))).toBe(true);
    expect(validate({ legacy: [{ path: ['a'] }] })).toBe(false);
  });

  test('has a pre-commit entry that works', async () => {
    const [{ entry }] = parse(read('.pre-commit-hooks.yaml'));
    const project = repository(POLICY).write({ 'legacy/a.js': 'let a;' });
    project.git('add', '-A');
    expect((await project.cli(entry.split(' ').slice(1))).status).toBe(1);
  });

  test('has a demo that shows findings and the summary', async () => {
    const { status, stdout } = await run(process.execPath, [join(ROOT, 'scripts/demo.js')]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/claude\/hook-exit-code[^]*css\/flex-gap[^]*## ❌ Guardrails failed/);
  });
});
