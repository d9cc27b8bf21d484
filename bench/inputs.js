// Installs the peers and lays out the inputs under bench/.work, once.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const WORK = join(import.meta.dirname, '.work');
// The newest ESLint plugin and stylelint need a newer Node than Guardrails does.
const PEERS = `node@24 eslint@10 eslint-plugin-compat@7 stylelint@18 stylelint-no-unsupported-browser-features@8
  es-check@9 claude-code-lint@0.5`;
const INPUTS =
  'lodash@4.17.21 jquery@1.12.4 bootstrap@3.4.1 esbuild@0.25 react@18.3.1 react-dom@18.3.1 marked@15.0.12 chart.js@4.4.7';
const POLICY = 'legacy:\n  - paths: ["legacy/**"]\n';

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function git(cwd, ...args) {
  execFileSync('git', ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.com', '-c', 'gc.auto=0', ...args], {
    cwd,
    stdio: 'pipe',
  });
}

function prepared(name, lay) {
  const folder = join(WORK, name);
  if (!existsSync(`${folder}.ready`)) {
    console.error(`Preparing ${name}…`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    lay(folder);
    write(`${folder}.ready`, '');
  }
  return folder;
}

export function packages() {
  prepared('peers', () => {
    write(join(WORK, 'package.json'), '{ "private": true }\n');
    execFileSync('npm', ['install', '--no-audit', '--no-fund', ...`${PEERS} ${INPUTS}`.split(/\s+/)], {
      cwd: WORK,
      stdio: 'pipe',
    });
  });
  return join(WORK, 'node_modules');
}

/** lodash's modules, jQuery, and Bootstrap's scripts and style sheets, `copies` times over. */
export function libraries(copies) {
  const from = packages();
  return prepared(`libraries-${copies}`, (folder) => {
    const scripts = (path, keep) =>
      readdirSync(join(from, path))
        .filter(keep)
        .map((name) => `${path}/${name}`);
    const files = [
      ...scripts('lodash', (name) => name.endsWith('.js') && !/^(core|fp|index|lodash\.min)\b/.test(name)),
      'jquery/dist/jquery.js',
      ...scripts('bootstrap/js', (name) => name.endsWith('.js')),
      ...scripts('bootstrap/dist/css', (name) => /^[\w-]+\.css$/.test(name)),
    ];
    for (let copy = 0; copy < copies; copy++) {
      // Equal texts would be checked once.
      const mark = copy > 0 ? `\n/* ${copy} */\n` : '';
      for (const file of files)
        write(join(folder, 'legacy', String(copy), file), readFileSync(join(from, file), 'utf8') + mark);
    }
    write(join(folder, '.guardrails.yml'), POLICY);
    write(join(folder, '.browserslistrc'), 'ios_saf 9.3\n');
    write(
      join(folder, '.stylelintrc.json'),
      JSON.stringify({
        plugins: ['stylelint-no-unsupported-browser-features'],
        rules: { 'plugin/no-unsupported-browser-features': true },
      }),
    );
    write(
      join(folder, 'eslint.config.mjs'),
      "import compat from 'eslint-plugin-compat';\nexport default [compat.configs['flat/recommended'], { languageOptions: { ecmaVersion: 5, sourceType: 'script' }, settings: { lintAllEsApis: true } }];\n",
    );
    git(folder, 'init', '-q');
    git(folder, 'add', '-A');
    git(folder, 'commit', '-qm', 'Start');
  });
}

/** A real project with a configuration and a history. `BENCH_COOKIE` names a local clone to take it from. */
export function cookie() {
  return prepared('cookie', (folder) => {
    git(
      folder,
      'clone',
      '-q',
      '--no-checkout',
      process.env.BENCH_COOKIE ?? 'https://github.com/matthewdeaves/cookie',
      '.',
    );
    git(folder, 'checkout', '-q', 'c6e34493d');
  });
}

/** An app over React, marked and Chart.js, as one minified bundle with its map, `copies` times over. */
export function bundledApp(copies) {
  const from = packages();
  return prepared(`bundle-${copies}`, (folder) => {
    const entries = Array.from({ length: copies }, (_, copy) => `./${copy}/app.js`);
    for (const entry of entries) {
      // A bundler joins one path once, so each copy has packages of its own.
      for (const name of ['react', 'react-dom', 'scheduler', 'marked', 'chart.js', '@kurkle'])
        cpSync(join(from, name), join(folder, 'src', dirname(entry), 'node_modules', name), { recursive: true });
      const names = ['react-dom/client', 'marked', 'chart.js'];
      write(
        join(folder, 'src', entry),
        names.map((name, at) => `import * as m${at} from '${name}'; console.log(m${at});\n`).join(''),
      );
    }
    write(join(folder, 'src/main.js'), entries.map((entry) => `import '${entry}';\n`).join(''));
    write(join(folder, '.guardrails.yml'), 'legacy: [{ paths: [src], targets: [safari 15], compiled: true }]\n');
    const flags = ['--bundle', '--minify', '--sourcemap', '--format=esm', '--target=safari15', '--outdir=dist'];
    execFileSync(join(from, '.bin/esbuild'), ['src/main.js', ...flags], { cwd: folder, stdio: 'pipe' });
    write(join(folder, '.gitignore'), 'node_modules\ndist\n');
    git(folder, 'init', '-q');
  });
}

/** A large front end in TypeScript, under the policy that `init` writes. `BENCH_EXCALIDRAW` names a local clone. */
export function excalidraw(cli) {
  return prepared('excalidraw', (folder) => {
    const source = process.env.BENCH_EXCALIDRAW ?? 'https://github.com/excalidraw/excalidraw';
    git(folder, 'clone', '-q', '--no-checkout', source, '.');
    git(folder, 'checkout', '-q', '4872083c0');
    execFileSync(process.execPath, [cli, 'init', '--yes', '--action', 'bench/guardrails@v1'], { cwd: folder });
    git(folder, 'add', '-A');
    git(folder, 'commit', '-qm', 'Guard it');
    const path = join(folder, 'packages/excalidraw/components/SearchMenu.tsx');
    write(path, `${readFileSync(path, 'utf8')}AbortSignal.any([]);\n`);
    git(folder, 'commit', '-qam', 'Break it');
  });
}

/** A packed repository of scripts, by default all of them legacy. Its last commit gives ten of them newer syntax and a call that a polyfill could answer. */
export function largeRepository(count, guarded = count) {
  return prepared(`scripts-${count}${guarded < count ? `-${guarded}` : ''}`, (folder) => {
    const pathOf = (index) =>
      join(folder, `${index < guarded ? 'legacy' : 'src'}/${Math.floor(index / 100)}/${index}.js`);
    const textOf = (index) =>
      Array.from({ length: 20 }, (_, line) => `function step${line}(value) { return value + ${index * line}; }\n`).join(
        '',
      );
    for (let index = 0; index < count; index++) write(pathOf(index), textOf(index));
    write(join(folder, '.guardrails.yml'), POLICY);
    write(join(folder, 'CLAUDE.md'), '# Bench\n');
    git(folder, 'init', '-q');
    git(folder, 'add', '-A');
    git(folder, 'commit', '-qm', 'Start');
    for (let index = 0; index < 500; index += 50)
      write(
        pathOf(index),
        `${textOf(index)}function load() { return fetch('/').then((reply) => Object.values(reply)); }\n`,
      );
    git(folder, 'commit', '-qam', 'Change');
    git(folder, 'gc', '-q');
  });
}

/** A hook and four permission rules, with twenty entries. Five are blocked commands, which are also tried in other spellings. */
export function guardedProject() {
  return prepared('guarded', (folder) => {
    const guard = `jq -r .tool_input.command | grep -qE 'git (push|reset)' && exit 2; true`;
    const settings = {
      permissions: { deny: ['Bash(rm -rf:*)', 'Read(.env*)', 'Edit(gen/**)'], ask: ['Bash(npm publish:*)'] },
      hooks: { PreToolUse: [{ matcher: 'Bash', hooks: [{ type: 'command', command: guard }] }] },
    };
    const entries = (key, expect, ...values) => values.map((value) => ({ [key]: value, expect }));
    const tests = [
      ...entries(
        'bash',
        'blocked',
        'git push origin main',
        'git push -f',
        'git reset --hard',
        'rm -rf src',
        'rm -rf ~',
      ),
      ...entries('bash', 'allowed', 'git status', 'npm test', 'make', 'git commit -m change'),
      ...entries('bash', 'asked', 'npm publish'),
      ...entries('read', 'blocked', '.env', '.env.local', 'api/.env'),
      ...entries('read', 'allowed', 'README.md', 'src/a.js'),
      ...entries('write', 'blocked', 'gen/a.js', 'gen/b.js'),
      ...entries('write', 'allowed', 'src/a.js', 'src/b.js', 'docs/a.md'),
    ];
    write(join(folder, '.claude/settings.json'), JSON.stringify(settings));
    write(join(folder, '.guardrails.yml'), JSON.stringify({ tests }));
    git(folder, 'init', '-q');
  });
}

export function everyGuard() {
  return prepared('every-guard', (folder) => {
    const forbid = [{ command: 'npm install', message: 'Use pnpm.' }];
    const guards = { branches: ['main'], destructive: true, secrets: ['.env*'], forbid, beforeCommit: 'npm test' };
    write(join(folder, '.guardrails.yml'), JSON.stringify({ guards }));
    write(join(folder, 'README.md'), '# Bench\n');
    git(folder, 'init', '-q');
    git(folder, 'add', '-A');
    git(folder, 'commit', '-qm', 'Start');
  });
}
