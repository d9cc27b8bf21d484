// Builds from src/: the tables, the bundle and its launchers, the two plugins, the types, the schema and docs/rules.md.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import ncc from '@vercel/ncc';
import { format } from 'prettier';
import { minify } from 'terser';

process.chdir(resolve(import.meta.dirname, '..'));
const require = createRequire(import.meta.url);

function write(path, content, mode) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode });
}

const CANIUSE_DATA = '/^.*caniuse-lite\\/data\\/(regions|features)\\/.*$/';

/**
 * Each table as a file of its own, read when it is first used. Inside a chunk it would also be compiled, cached and
 * parsed by every hook call.
 */
function tableFiles(names) {
  return names.flatMap((name) => {
    const table = JSON.parse(readFileSync(`src/compat/${name}.json`, 'utf8'));
    const getters = Object.keys(table).map(
      (key) => `get ${JSON.stringify(key)}() { return table()[${JSON.stringify(key)}]; }`,
    );
    const loader = `let data;\nconst table = () => (data ??= require('./${name}.json'));\nmodule.exports = { ${getters.join(', ')} };\n`;
    return [
      [`${name}.json`, { source: JSON.stringify(table) }],
      [`${name}.table.js`, { source: loader }],
    ];
  });
}

const TABLES = ['scripts', 'members', 'styles', 'core-js'];

/** The files of a bundle, by name. */
async function compile(entry) {
  const externals = Object.fromEntries(TABLES.map((name) => [`./${name}.json`, `./${name}.table.js`]));
  const { code, assets } = await ncc(resolve(entry), {
    cache: false,
    quiet: true,
    target: 'es2022',
    // Starting Node's ES module loader would cost a hook half a bare Node start.
    esm: false,
    assetBuilds: false,
    license: 'licenses.txt',
    // browserslist would `require` these by name. src/compat/caniuse.json holds them in a tenth of the space.
    externals: { [CANIUSE_DATA]: '$0', ...externals },
  });
  return { ...assets, 'index.js': { source: code } };
}

/** Gives the hash of what it wrote. */
async function writeBundle(files) {
  const hash = createHash('sha256');
  for (const [name, { source }] of files.sort(([a], [b]) => (a < b ? -1 : 1))) {
    // ncc's own `minify` leaves the chunks as they are. V8 also loads ASCII faster than other text.
    const content = name.endsWith('.js')
      ? (await minify(String(source), { ecma: 2022, format: { ascii_only: true, comments: false } })).code
      : source;
    write(`dist/bundle/${name}`, content);
    hash.update(content);
  }
  return hash.digest('hex').slice(0, 12);
}

/**
 * The only scripts of a project's copy. The second comment gives the first something to silence, or ESLint would report
 * it as unused.
 */
const entry = (...statements) =>
  [
    '/* eslint-disable */',
    '/* eslint max-lines: [2, 1] */',
    ...statements.flatMap((one) => ['// prettier-ignore', one]),
    '',
  ].join('\n');
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

await import('./compat/write.js');
for (const folder of ['build', 'dist']) rmSync(folder, { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });

// ESLint loads a plugin at once, so that is a bundle of its own. It reaches none of its chunks.
const { 'index.js': eslintPlugin } = await compile('build/eslint-plugin.js');
const hash = await writeBundle([
  ...Object.entries(await compile('build/bundle.js')),
  ['eslint-plugin.js', eslintPlugin],
  ...tableFiles(TABLES),
]);
// Without an extension, no linter takes it.
write('dist/launcher', readFileSync('build/launcher.cjs', 'utf8').replace('__BUILD__', hash));
write('dist/cli.js', `#!/usr/bin/env node\n${entry('require("./launcher").runCommand();')}`, 0o755);
write('dist/index.js', entry('require("./launcher").load("index.js").runAction();'));
write(
  'dist/eslint-plugin/index.js',
  entry('module.exports = require("../launcher").load("eslint-plugin.js").default;'),
);
write(
  'dist/api.mjs',
  entry('import launcher from "./launcher";', 'export const { check, CheckError } = launcher.load("index.js");'),
);
write('dist/package.json', json({ type: 'commonjs' }));

// dist/ is also the plugin for Claude Code, which would install the development packages of the root.
const { LATER_EVENTS, matcherOn } = await import('../build/analysis/claude/own-hook.js');
const handler = {
  type: 'command',
  command: 'node',
  args: ['${CLAUDE_PLUGIN_ROOT}/cli.js', 'hook'],
  statusMessage: 'Guardrails',
};
const wired = ['PreToolUse', ...LATER_EVENTS].map((event) => [
  event,
  [{ matcher: matcherOn(event), hooks: [handler] }],
]);
write('dist/hooks/hooks.json', json({ hooks: Object.fromEntries(wired) }));
const [{ name, description }] = JSON.parse(readFileSync('.claude-plugin/marketplace.json', 'utf8')).plugins;
write('dist/.claude-plugin/plugin.json', json({ name, description, license: 'MIT' }));

write('dist/types/package.json', '{ "type": "module" }\n');
for (const name of ['api', 'eslint-plugin', 'core/errors', 'core/evidence', 'core/report', 'core/rule', 'core/source'])
  cpSync(`build/${name}.d.ts`, `dist/types/${name}.d.ts`);
const { policySchema } = await import('../build/policy/schema.js');
write(
  'dist/schema.json',
  await format(json({ title: 'Guardrails policy', ...toJsonSchema(policySchema) }), { parser: 'json' }),
);
write('docs/rules.md', await (await import('../build/report/rule-reference.js')).ruleReference());
