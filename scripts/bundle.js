// Builds from src/: the tables, the bundle and its launchers, the ESLint plugin, the types, the schema and docs/rules.md.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import ncc from '@vercel/ncc';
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

async function bundle(entry, folder, { tables = [], ...options } = {}) {
  const externals = Object.fromEntries(tables.map((name) => [`./${name}.json`, `./${name}.table.js`]));
  const { code, assets } = await ncc(resolve(entry), {
    cache: false,
    quiet: true,
    target: 'es2022',
    assetBuilds: false,
    license: 'licenses.txt',
    // browserslist would `require` these by name. src/compat/caniuse.json holds them in a tenth of the space.
    externals: { [CANIUSE_DATA]: '$0', ...externals },
    ...options,
  });
  const hash = createHash('sha256');
  const files = [...Object.entries(assets), ...tableFiles(tables), ['index.js', { source: code }]];
  for (const [name, { source }] of files.sort(([a], [b]) => (a < b ? -1 : 1))) {
    // ncc's own `minify` leaves the chunks as they are. V8 also loads ASCII faster than other text.
    const content = name.endsWith('.js')
      ? (await minify(String(source), { ecma: 2022, format: { ascii_only: true, comments: false } })).code
      : source;
    write(`${folder}/${name}`, content);
    hash.update(content);
  }
  return hash.digest('hex').slice(0, 12);
}

await import('./compat/write.js');
for (const folder of ['build', 'dist', 'plugin/dist']) rmSync(folder, { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });

// CommonJS, because starting Node's ES module loader would cost a hook half a bare Node start.
const hash = await bundle('build/bundle.js', 'dist/bundle', {
  esm: false,
  tables: ['scripts', 'members', 'styles', 'core-js'],
});
write('dist/package.json', '{ "type": "commonjs" }\n');
write(
  'dist/cli.js',
  `#!/usr/bin/env node\n${readFileSync('build/launcher.cjs', 'utf8').replace('__BUILD__', hash)}`,
  0o755,
);
write('dist/index.js', "require('./bundle/index.js').runAction();\n");
write('dist/api.mjs', "import bundle from './bundle/index.js';\n\nexport const { check, CheckError } = bundle;\n");
// Claude Code installs the plugin's folder alone, and follows no symlink out of it from a local path.
for (const name of ['cli.js', 'package.json', 'bundle'])
  cpSync(`dist/${name}`, `plugin/dist/${name}`, { recursive: true });
await bundle('build/eslint-plugin.js', 'dist/eslint-plugin');

write('dist/types/package.json', '{ "type": "module" }\n');
for (const name of ['api', 'eslint-plugin', 'core/errors', 'core/evidence', 'core/report', 'core/rule', 'core/source'])
  cpSync(`build/${name}.d.ts`, `dist/types/${name}.d.ts`);
const { policySchema } = await import('../build/policy/schema.js');
write(
  'dist/schema.json',
  `${JSON.stringify({ title: 'Guardrails policy', ...toJsonSchema(policySchema) }, null, 2)}\n`,
);
write('docs/rules.md', await (await import('../build/report/rule-reference.js')).ruleReference());
