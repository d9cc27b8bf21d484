import { describe, expect, test } from 'vitest';
import { brief, problemsOf, reportOf } from '../support/memory.js';

const json = JSON.stringify;
const policy = (more = 'compiled: true', targets = 'ios_saf 12') => ({
  '.guardrails.yml': `legacy:\n  - { paths: [src, app, pages], targets: ["${targets}"], ${more} }\n`,
});
const manifest = (build, devDependencies = {}, more = {}) => ({
  'package.json': json({ scripts: { build }, devDependencies, ...more }),
});
const rulesOf = async (files, options) => (await problemsOf(files, options)).map(({ rule }) => rule);
const CHAINING = { 'src/index.js': 'document.title = window.user?.name;\n' };
const vite = (options, head = '') => ({
  ...manifest('vite build', { vite: '^7.0.0' }),
  'index.html': '<script type="module" src="/src/index.js"></script>',
  'vite.config.js': `${head}\nexport default ${options};`,
});
const webpack = (rule) => ({
  ...manifest('webpack'),
  'webpack.config.js': `module.exports = { entry: './src/index.js', module: { rules: [${rule}] } };`,
});
const rollup = (plugins) => ({
  ...manifest('rollup -c'),
  'rollup.config.js': `import esbuild from 'rollup-plugin-esbuild';\nexport default { input: 'src/index.js', plugins: [${plugins}] };`,
});
const babel = (options) => ({
  ...manifest('babel src -d lib'),
  '.babelrc': json({ presets: [['@babel/env', options]] }),
});
const angular = (options = {}) => ({
  'angular.json': json({
    projects: {
      shop: {
        architect: {
          build: { builder: '@angular/build:application', options: { browser: 'src/index.js', ...options } },
        },
      },
    },
  }),
});
const browsers = (query) => ({ '.browserslistrc': query });

// Each tool twice: set so that it lowers `?.`, and so that it leaves it in.
describe.each([
  ['Vite', vite("{ build: { target: 'es2019' } }"), vite("{ build: { target: 'es2020' } }")],
  ["Vite's default", vite("{ build: { target: ['safari12'] } }"), { ...vite('{}'), ...browsers('ios 12') }],
  [
    'plugin-legacy',
    vite("{ plugins: [legacy({ targets: ['ios 12'] })] }", "import legacy from '@vitejs/plugin-legacy';"),
    vite("{ plugins: [legacy({ targets: ['ios 15'] })] }", "import legacy from '@vitejs/plugin-legacy';"),
  ],
  ['Babel', babel({ targets: { ios: '12' } }), babel({ targets: { ios: '14' } })],
  ['Babel by browserslist', { ...babel({}), ...browsers('ios 12') }, { ...babel({}), ...browsers('ios 14') }],
  ...[['es2019', 'es2020']].flatMap((editions) =>
    [
      ['SWC', (target) => ({ ...manifest('swc src -d lib'), '.swcrc': json({ jsc: { target } }) })],
      ['esbuild', (target) => manifest(`esbuild src/index.js --bundle --target=${target}`)],
      [
        "esbuild's API",
        (target) => ({
          ...manifest('node build.js', { esbuild: '1' }),
          'build.js': `require('esbuild').build({ entryPoints: ['src/index.js'], target: '${target}' });`,
        }),
      ],
      [
        'tsc',
        (target) => ({
          ...manifest('tsc'),
          'base.json': `// Shared\n${json({ compilerOptions: { target } })}`,
          'tsconfig.json': json({ extends: './base.json', compilerOptions: { allowJs: true }, include: ['src'] }),
        }),
      ],
      ['webpack', (target) => webpack(`{ loader: 'esbuild-loader', options: { target: '${target}' } }`)],
      ['Rollup', (target) => rollup(`esbuild({ target: '${target}' })`)],
      [
        'Nuxt',
        (target) => ({
          'nuxt.config.ts': `export default defineNuxtConfig({ srcDir: 'src', vite: { build: { target: '${target}' } } });`,
        }),
      ],
    ].map(([name, built]) => [name, ...editions.map(built)]),
  ),
  ['webpack without a loader', webpack("{ use: 'babel-loader' }"), webpack("{ use: 'raw-loader' }")],
  ...[
    ['Parcel', manifest('parcel build src/index.js')],
    ['Next.js', manifest('next build', { next: '15' })],
    ['Angular', angular()],
    ['Create React App', manifest('react-scripts build', { 'react-scripts': '5' })],
    [
      'Encore',
      {
        'webpack.config.js':
          "const Encore = require('@symfony/webpack-encore');\nEncore.addEntry('app', './src/index.js');\nmodule.exports = Encore.getWebpackConfig();",
      },
    ],
  ].map(([name, files]) => [name, { ...files, ...browsers('ios 12') }, { ...files, ...browsers('ios 14') }]),
])('%s', (_, lowering, keeping) => {
  test('clears the syntax that it lowers', async () => {
    expect(await rulesOf({ ...policy(), ...CHAINING, ...lowering })).toEqual([]);
  });

  test('is held to what it leaves in', async () => {
    expect(await problemsOf({ ...policy(), ...CHAINING, ...keeping })).toMatchObject([
      { rule: 'es5/optional-chaining', severity: 'error', help: expect.stringContaining('The build leaves it in') },
    ]);
  });
});

describe('a setting', () => {
  test.each([
    ['{ build: { target } }', "const target = 'es2020';"],
    [
      'defineConfig(() => ({ ...base }))',
      "import { defineConfig } from 'vite';\nconst base = { build: { target: 'es2020' } };",
    ],
    ['{ build: { target: `es${year}` } }', "const year = '2020';"],
    ['{ build: options() }', "function options() { return { target: 'es2020' }; }"],
    ['{ build: { target: shared.target } }', "import shared from './shared.js';"],
    ['{ build: { target } }', "const { target } = require('./shared.json');"],
    ["{ build: { target: process.env.A ? 'es2020' : 'es2021' } }", ''],
  ])('is followed through %s', async (options, head) => {
    const shared = { 'shared.js': "export default { target: 'es2020' };", 'shared.json': '{ "target": "es2020" }' };
    expect(await rulesOf({ ...policy(), ...CHAINING, ...shared, ...vite(options, head) })).toEqual([
      'es5/optional-chaining',
    ]);
  });

  test.each([
    ['{ build: { target: process.env.TARGET } }', ''],
    ['{ build: { target: pick() } }', "import pick from 'some-package';"],
    ['{ build: { target: loop() } }', 'const loop = () => loop();'],
  ])("that cannot be read is named, and leaves the policy's word standing: %s", async (options, head) => {
    const { findings, notes } = await reportOf({ ...policy(), ...CHAINING, ...vite(options, head) });
    expect(findings).toEqual([]);
    expect(notes.join()).toMatch(/could not be read from `vite\.config\.js:\d`/);
  });

  test('that goes both ways counts where one way lowers', async () => {
    const files = vite("{ build: { target: process.env.OLD ? 'es2015' : 'esnext' } }");
    expect(await rulesOf({ ...policy(), ...CHAINING, ...files })).toEqual([]);
  });

  test('of a tool that writes nothing is no target', async () => {
    const typed = (noEmit) => ({
      ...policy(),
      ...manifest('tsc'),
      'src/a.ts': 'export const a = window.user?.name;',
      'tsconfig.json': json({ compilerOptions: { target: 'es2022', noEmit }, include: ['src'] }),
    });
    expect([await rulesOf(typed(true)), await rulesOf(typed(false))]).toEqual([[], ['es5/optional-chaining']]);
  });
});

describe('a raised target', () => {
  const at = (target, scripts = CHAINING) => ({
    ...policy(),
    ...scripts,
    ...vite(`{ build: { target: '${target}' } }`),
  });
  const changed = async (files, before) => (await problemsOf(files, { before })).map(brief);

  test('is reported once, on its line', async () => {
    const scripts = { ...CHAINING, 'src/b.js': 'export const b = window.b ?? 1;' };
    expect(await changed(at('es2020', scripts), at('es2019', scripts))).toEqual([
      'error es5/build-target vite.config.js:2',
    ]);
  });

  test('is a warning while no file has the syntax', async () => {
    const scripts = { 'src/index.js': 'document.title = "";' };
    expect(await changed(at('es2020', scripts), at('es2019', scripts))).toEqual([
      'warning es5/build-target vite.config.js:2',
    ]);
  });

  test('is nothing while the targets have all that it leaves', async () => {
    expect(await changed(at('es2017'), at('es2015'))).toEqual([]);
  });
});

describe('a group that does not say `compiled`', () => {
  const files = { ...policy('ecmaVersion: latest'), ...vite("{ build: { target: 'es2015' } }"), ...CHAINING };

  test("takes the build's word for what its entries reach, and for nothing else", async () => {
    expect(await rulesOf(files)).toEqual([]);
    expect((await problemsOf({ ...files, 'src/alone.js': 'a?.b;' })).map(brief)).toEqual([
      'error es5/optional-chaining src/alone.js:1',
    ]);
    expect(await rulesOf({ ...files, 'old.html': '<script src="src/index.js"></script>' })).toEqual([
      'es5/optional-chaining',
    ]);
  });
});

describe('polyfills', () => {
  const uses = (text, files, targets) => rulesOf({ ...policy(undefined, targets), 'src/index.js': text, ...files });
  const HAS_OWN = 'Object.hasOwn(window, "a");';
  const legacy = (options) => vite(`{ plugins: [legacy(${options})] }`, "import legacy from '@vitejs/plugin-legacy';");
  const swc = (env) => ({ ...manifest('swc src -d lib'), '.swcrc': json({ env }) });

  test.each([
    [
      "Babel's usage",
      HAS_OWN,
      babel({ useBuiltIns: 'usage', corejs: '3.30' }),
      babel({ useBuiltIns: 'usage', corejs: 3 }),
    ],
    [
      "Babel's entry",
      `import 'core-js/stable';\n${HAS_OWN}`,
      babel({ useBuiltIns: 'entry', corejs: '3.30' }),
      babel({ useBuiltIns: 'entry', corejs: '3.6' }),
    ],
    ["SWC's usage", HAS_OWN, swc({ mode: 'usage', coreJs: '3.30' }), swc({ coreJs: '3.30' })],
    ['the modern bundle', HAS_OWN, legacy('{ modernPolyfills: true }'), legacy('')],
    [
      "Angular's list",
      HAS_OWN,
      angular({ polyfills: ['core-js/es/object'] }),
      { ...angular(), ...manifest('', { 'core-js': '3' }) },
    ],
    ['Next.js', HAS_OWN, manifest('next build', { next: '15' }), manifest('vite build', { next: '15' })],
  ])('of %s count only where they are added', async (_, text, adding, lacking) => {
    expect([await uses(text, adding), await uses(text, lacking)]).toEqual([[], ['api/static']]);
  });

  test('in a `nomodule` script do not reach a browser with modules', async () => {
    const next = { ...manifest('next build', { next: '15' }), ...browsers('ie 11') };
    const text = 'Promise.allSettled([]);';
    expect([await uses(text, next, 'ie 11'), await uses(text, next)]).toEqual([[], ['api/static']]);
  });

  test('that a change takes out of the build expose their uses', async () => {
    const built = (options) => ({ ...policy(), 'src/index.js': HAS_OWN, ...babel(options) });
    const before = built({ useBuiltIns: 'usage', corejs: '3.30' });
    expect((await problemsOf(built({}), { before })).map(brief)).toContain('error api/static src/index.js:1');
  });
});

describe('a server', () => {
  const USE = 'export const a = structuredClone(window.a);';
  const NEXT = manifest('next build', { next: '15' });
  const KIT = vite('{ plugins: [sveltekit()] }', "import { sveltekit } from '@sveltejs/kit/vite';");
  const REMIX = vite('{ plugins: [remix()] }', "import { vitePlugin as remix } from '@remix-run/dev';");
  const NUXT = { 'nuxt.config.ts': "export default { srcDir: 'src' };" };
  const exported = (name) => `export function ${name}() { return structuredClone(1); }`;

  test.each([
    [NEXT, { 'pages/api/a.js': USE }, { 'pages/apis/a.js': USE }],
    [NEXT, { 'app/a.js': `'use server';\n${USE}` }, { 'app/a.js': `${USE}\n'use server';` }],
    [NEXT, { 'pages/a.js': exported('getServerSideProps') }, { 'pages/a.js': exported('getProps') }],
    [KIT, { 'src/routes/+page.server.js': USE }, { 'src/routes/+page.js': USE }],
    [KIT, { 'src/lib/server/a.js': USE }, { 'src/server/a.js': USE }],
    [REMIX, { 'app/routes/a.js': exported('loader') }, { 'app/routes/a.js': exported('clientLoader') }],
    [NUXT, { 'src/plugins/a.server.js': USE }, { 'src/utils/a.server.js': USE }],
  ])("keeps a file by its framework's rule alone: %#", async (framework, onServer, inBrowser) => {
    expect(await rulesOf({ ...policy(), ...framework, ...onServer })).toEqual([]);
    expect(await rulesOf({ ...policy(), ...framework, ...inBrowser })).toEqual(['api/global']);
    expect(await rulesOf({ ...policy(), ...vite('{}'), ...onServer })).toEqual(['api/global']);
  });
});

describe('nested CSS', () => {
  const postcss = (plugin) => ({
    ...manifest('postcss src/a.css -o a.css'),
    '.postcssrc.json': json({ plugins: { [plugin]: {} } }),
  });

  test.each([
    ['PostCSS', postcss('postcss-nesting'), postcss('autoprefixer')],
    ['Lightning CSS', manifest("lightningcss --targets 'ios 12' src/a.css"), manifest('lightningcss src/a.css')],
    ['Vite', vite("{ build: { cssTarget: 'safari12' } }"), vite("{ build: { target: 'esnext' } }")],
  ])('passes where %s flattens it', async (_, flattening, keeping) => {
    const files = { ...policy(), 'src/index.js': '', 'src/a.css': '.a { & .b { color: red; } }' };
    expect([await rulesOf({ ...files, ...flattening }), await rulesOf({ ...files, ...keeping })]).toEqual([
      [],
      ['css/nesting'],
    ]);
  });
});

describe('an import', () => {
  const SHIM = 'window.structuredClone = window.structuredClone || function () {};';
  const workspace = (fields) => ({ 'libs/shims/package.json': json({ name: '@shop/shims', ...fields }) });
  const exports = (browser, node) => workspace({ exports: { './all': { node, browser } } });
  const paths = (to) => ({
    'tsconfig.json': json({ compilerOptions: { baseUrl: '.', paths: { '@shop/shims/*': [to] } } }),
  });
  const alias = (to) =>
    vite(
      `{ resolve: { alias: { '@shop/shims': path.resolve(__dirname, '${to}') } } }`,
      "import path from 'node:path';",
    );

  test.each([
    ["tsconfig's paths", paths('libs/shims/src/*'), paths('libs/shims/empty/*')],
    ["the build's alias", alias('libs/shims/src'), alias('libs/shims/empty')],
    ["a workspace's exports", exports('./src/all.js', './empty/all.js'), exports('./empty/all.js', './src/all.js')],
    ['the source of what a workspace builds', exports('./dist/all.js'), exports('./empty/all.js')],
  ])('is resolved by %s', async (_, leading, straying) => {
    const files = {
      ...policy(),
      'src/index.js': "import '@shop/shims/all';\nstructuredClone(1);",
      'libs/shims/src/all.js': SHIM,
      'libs/shims/empty/all.js': '',
    };
    expect([await rulesOf({ ...files, ...leading }), await rulesOf({ ...files, ...straying })]).toEqual([
      [],
      ['api/global'],
    ]);
  });
});

describe('a file takes its nearest browserslist', () => {
  const files = {
    '.guardrails.yml': 'legacy:\n  - { paths: [apps], targets: browserslist, compiled: true }\n',
    ...browsers('ios 12'),
    'apps/old/a.js': 'structuredClone(1);',
    'apps/new/a.js': 'structuredClone(2);',
  };
  const newer = { 'apps/new/.browserslistrc': 'ios 16' };

  test('and the report names each part', async () => {
    const { findings, legacy } = await reportOf({ ...files, ...newer });
    expect(findings.map(brief)).toEqual(['error api/global apps/old/a.js:1']);
    expect(legacy).toMatchObject([
      { resolved: ['ios_saf 12.0'] },
      { resolved: ['ios_saf 16.0'], within: ['apps/new'] },
    ]);
  });

  test('with what that extends in the repository', async () => {
    const shared = (query) => ({
      ...files,
      'apps/new/package.json': json({ browserslist: ['extends @shop/browserslist-config'] }),
      'shared/package.json': json({ name: '@shop/browserslist-config' }),
      'shared/index.js': `module.exports = ['${query}'];`,
    });
    expect([(await problemsOf(shared('ios 16'))).length, (await problemsOf(shared('ios 15'))).length]).toEqual([1, 2]);
  });

  test('so a new one that drops a browser is a weakening, and does not excuse its own change', async () => {
    const found = await problemsOf({ ...files, ...newer, 'apps/new/b.js': 'Object.hasOwn(a, b);' }, { before: files });
    expect(found.map(brief).sort()).toEqual([
      'error api/static apps/new/b.js:1',
      'warning policy/loosened apps/new/.browserslistrc:1',
    ]);
    expect(await problemsOf({ ...files, 'apps/new/.browserslistrc': 'ios 11' }, { before: files })).toEqual([]);
  });
});
