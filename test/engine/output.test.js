import { minify } from 'terser';
import { describe, expect, test } from 'vitest';
import { baselineText } from '../../src/policy/baseline.js';
import { formatTerminal } from '../../src/report/terminal.js';
import { brief, link, problemsOf, reportOf } from '../support/memory.js';

const json = (value) => JSON.stringify(value, null, 2);
const policy = (targets = 'safari 15', more = 'compiled: true') => ({
  '.guardrails.yml': `legacy: [{ paths: [src], targets: [${targets}], ${more} }]`,
});
const APP = { ...policy(), 'package.json': json({ dependencies: { editor: '1' } }), 'src/main.js': '' };
const BASELINE = '.guardrails-baseline.json';
const [PARSER, EDITOR] = ['node_modules/parser/index.js', 'node_modules/editor/index.js'];
const INSTALLED = {
  'node_modules/editor/package.json': json({ version: '1.0.0', dependencies: { parser: '2' } }),
  'node_modules/parser/package.json': json({ version: '2.0.1' }),
};
const CLONE = '// Copies\nwindow.copy = (value) => structuredClone(value);';

/** Joins and minifies sources as a bundler would. */
async function bundle(sources, name = 'dist/app.js', prefix = '../') {
  const named = Object.entries(sources).map(([path, text]) => [prefix + path, text]);
  const { code, map } = await minify(Object.fromEntries(named), { compress: false, sourceMap: { url: 'app.js.map' } });
  return { ...INSTALLED, [name]: code, [`${name}.map`]: map };
}
const shipped = (built, files = {}, options = {}) =>
  problemsOf({ ...APP, ...files }, { output: 'dist', built, ...options });
const levels = async (...given) => (await shipped(...given)).map(({ severity }) => severity);

describe("a dependency's finding", () => {
  test.each([
    [
      'package-lock.json',
      10,
      json({
        packages: {
          'node_modules/editor': { version: '1.0.0', dependencies: { parser: '2' } },
          'node_modules/parser': { version: '2.0.1' },
        },
      }),
    ],
    [
      'package-lock.json',
      10,
      json({
        dependencies: {
          editor: { version: '1.0.0', requires: { parser: '2' }, dependencies: { parser: { version: '2.0.1' } } },
        },
      }),
    ],
    [
      'pnpm-lock.yaml',
      4,
      'packages:\n  editor@1.0.0: {}\n  parser@1.0.0: {}\n  parser@2.0.1: {}\nsnapshots:\n  editor@1.0.0(a@1):\n    dependencies:\n      parser: 2.0.1(a@1)\n',
    ],
    [
      'pnpm-lock.yaml',
      5,
      'packages:\n  /editor/1.0.0:\n    dependencies:\n      parser: 2.0.1_a@1\n  /parser/2.0.1_a@1: {}\n',
    ],
    [
      'yarn.lock',
      8,
      '# v1\neditor@1:\n  version "1.0.0"\n  dependencies:\n    parser "^2"\n\n"parser@2.0", parser@^2:\n  version "2.0.1"\n',
    ],
    [
      'yarn.lock',
      7,
      '"editor@npm:1":\r\n  version: 1.0.0\r\n  dependencies:\r\n    parser: "npm:^2"\r\n\r\n"parser@npm:2.0, parser@npm:^2":\r\n  version: 2.0.1\r\n',
    ],
    [
      'bun.lock',
      4,
      '{ "packages": {\n"editor": ["editor@1.0.0", "", { "dependencies": { "parser": "2" } }],\n"parser": ["parser@1.0.0", "", {}],\n"editor/parser": ["parser@2.0.1", "", {}],\n} }',
    ],
    ['package.json', 3, APP['package.json']],
  ])('stands in %s, on line %i, and says what brings it', async (path, line, text) => {
    expect(await shipped(await bundle({ [PARSER]: `${CLONE}\nstructuredClone(2);` }), { [path]: text })).toMatchObject([
      {
        path,
        line,
        severity: 'error',
        package: { name: 'parser', version: '2.0.1', path: PARSER, line: 2 },
        message: expect.stringMatching(/`parser@2\.0\.1` has it, .* and 1 more place\. It comes with `editor`/),
        help: expect.stringMatching(/Pin .* or load a polyfill/),
      },
    ]);
  });

  test.each([
    'webpack://shop/./',
    'webpack:///',
    '../../../../',
    'turbopack:///[project]/',
    '/home/runner/work/shop/',
    'file:///builds/shop/',
  ])('is traced through the prefix %s, as own code is', async (prefix) => {
    const own = { 'src/main.js': '\nObject.hasOwn(a, b);' };
    const built = await bundle({ [PARSER]: CLONE, ...own }, undefined, prefix);
    const found = await shipped(built, own, { before: { ...APP, ...own } });
    expect(found.map((one) => [brief(one), one.package?.version])).toEqual([
      ['error api/global package.json:3', '2.0.1'],
      ['error api/static src/main.js:2', undefined],
    ]);
  });

  test('has the version that a store names, where nothing is installed', async () => {
    const path = 'node_modules/.pnpm/@shop+dates@3.1.0_a@1/node_modules/@shop/dates/index.js';
    expect(await shipped(await bundle({ [path]: CLONE }))).toMatchObject([
      { package: { name: '@shop/dates', version: '3.1.0' } },
    ]);
  });
});

describe('own code', () => {
  test('is reported once, though the source check has it too', async () => {
    const own = { 'src/main.js': CLONE };
    expect((await shipped(await bundle(own), own)).map(brief)).toEqual(['error api/global src/main.js:2']);
  });

  test('is an error where the source alone gave a warning', async () => {
    const own = { 'src/main.js': 'window.last = (list) => list.at(-1);' };
    expect([await problemsOf({ ...APP, ...own }), await shipped(await bundle(own), own)]).toMatchObject([
      [{ severity: 'warning' }],
      [{ severity: 'error' }],
    ]);
  });

  test('keeps its suppression', async () => {
    const own = { 'src/main.js': '// guardrails-disable-next-line api/global -- Desktop only.\nstructuredClone(a);' };
    expect(await shipped(await bundle(own), own)).toEqual([]);
  });
});

test("syntax that the build left in is blamed on the build's target, once", async () => {
  const vite = { 'vite.config.js': "export default {\n  build: { target: 'esnext' },\n};" };
  const built = await bundle({ [PARSER]: 'class A { static { a(); } }', [EDITOR]: 'class B { static { b(); } }' });
  expect((await shipped(built, vite)).map(brief)).toEqual(['error es5/static-block vite.config.js:2']);
  expect((await shipped(built)).map(({ help }) => help)).toEqual(
    Array(2).fill(expect.stringContaining('compile this package')),
  );
});

test.each([
  ['has no source map', {}],
  ['is damaged', { 'dist/app.js.map': '{ "version": 3, ' }],
  ['is damaged', { 'dist/app.js.map': '{ "version": 3, "sources": 5, "mappings": {} }' }],
  ['has no source map', { 'dist/app.js.map': link('../../outside.map') }],
])('a built file that %s is reported itself, with how to get one', async (words, more) => {
  const built = { 'dist/app.js': 'structuredClone(a);\n//# sourceMappingURL=../../../etc/app.js.map', ...more };
  expect(await shipped(built)).toMatchObject([
    { path: 'dist/app.js', severity: 'error', inOutput: true, help: expect.stringContaining(words) },
  ]);
});

test('a map may be inline, or not be named', async () => {
  const { 'dist/app.js': text, 'dist/app.js.map': map } = await bundle({ [PARSER]: CLONE });
  const inline = text.replace('app.js.map', `data:application/json;base64,${btoa(map)}`);
  for (const built of [
    { 'dist/app.js': inline },
    { 'dist/app.js': text.replace(/\/\/#.*/, ''), 'dist/app.js.map': map },
  ])
    expect(await shipped(built)).toMatchObject([{ package: { name: 'parser' } }]);
});

// Each beside the true break that looks most like it.
test.each([
  ['typeof structuredClone<"u"&&structuredClone(a)', 'typeof structuredClone>"u"&&structuredClone(a)'],
  ['"u"<typeof structuredClone||structuredClone(a)', '"u">typeof structuredClone||structuredClone(a)'],
  [
    '(function(t){t&&structuredClone(a)})(typeof structuredClone<"u")',
    '(function(t){t&&structuredClone(a)})(typeof fetch<"u")',
  ],
  [
    '(()=>{var g=globalThis;g.structuredClone&&g.structuredClone(a)})()',
    '(()=>{var g=globalThis;g.fetch&&g.structuredClone(a)})()',
  ],
  ['(()=>{var o=Object;o.hasOwn&&o.hasOwn(a,b)})()', '(()=>{var o=Object;o.hasOwn(a,b)})()'],
  ['(()=>{const{hasOwn:h}=Object;h&&h(a,b)})()', '(()=>{const{hasOwn:h}=Object;h(a,b)})()'],
  ['(()=>{var h=Object.hasOwn||f;h(a,b)})()', '(()=>{var h=Object.hasOwn;h(a,b)})()'],
  ['Object.hasOwn&&(0,Object.hasOwn)(a,b)', '(0,Object.hasOwn)(a,b)'],
  ['(()=>{var t;(t=Object.hasOwn)==null||t.call(Object,a)})()', '(()=>{var t;(t=Object)==null||t.hasOwn(a)})()'],
  [
    '(()=>{var t;null===(t=Object.hasOwn)||void 0===t||t.call(Object,a)})()',
    '(()=>{var t;null===(t=a)||void 0===t||t.at(-1)})()',
  ],
  [
    'var t;t=1;(t=Object.hasOwn)===null||t===void 0||Object.hasOwn(a)',
    'var t;t=1;(t=Object.keys)===null||t===void 0||Object.hasOwn(a)',
  ],
  ['a.findLast&&a.findLast(f)', 'a.findLast(f)'],
  ['w={findLast(f){return raw(this).findLast(f)}}', 'w={findLast(f){return raw(this).findLast(f)}};a.findLast(f)'],
])('minified, %s passes', async (guarded, broken) => {
  expect([await levels({ 'dist/app.js': guarded }), await levels({ 'dist/app.js': broken })]).toEqual([[], ['error']]);
});

test("a method with a built-in's name is a warning only where the package, or one that it uses, defines it", async () => {
  const [CALL, METHOD] = ['window.last = (list) => list.at(0);', 'class List { at(index) { return this[index]; } }'];
  const found = await Promise.all(
    [{ [PARSER]: CALL + METHOD }, { [EDITOR]: CALL, [PARSER]: METHOD }, { [PARSER]: CALL, [EDITOR]: METHOD }].map(
      async (sources) => levels(await bundle(sources)),
    ),
  );
  expect(found).toEqual([['warning'], ['warning'], ['error']]);
});

test('a polyfill counts for the chunks that run after it', async () => {
  const page = (...names) => ({
    'dist/shim.js': 'window.structuredClone||(window.structuredClone=function(){});',
    'dist/app.js': 'structuredClone(a);',
    'dist/index.html': `<!doctype html>${names.map((name) => `<script src="/${name}.js"></script>`).join('')}`,
  });
  expect([await levels(page('shim', 'app')), await levels(page('app', 'shim')), await levels(page('app'))]).toEqual([
    [],
    ['error'],
    ['error'],
  ]);
});

test("plugin-legacy's two bundles have their own targets and polyfills", async () => {
  const built = {
    'dist/index.html':
      '<script type="module">import("_");(async function*(){})();window.__vite_is_modern_browser=true</script><script nomodule></script>',
    'dist/index-a.js': 'import("_");Object.hasOwn(a,b);',
    'dist/index-legacy-a.js': 'System.register([],function(){Object.hasOwn(a,b)});',
    'dist/polyfills-legacy-a.js': 'Object.hasOwn||(Object.hasOwn=function(){});',
  };
  expect(await shipped(built, policy('safari 11'))).toEqual([]);
  expect(await reportOf({ ...APP, ...policy('safari 11') }, { output: 'dist', built })).toMatchObject({
    output: [{ files: 3 }],
    notes: [expect.stringMatching(/no target gets: `index-a.js`/)],
  });
  for (const script of [
    'window.__vite_is_modern_browser=true;new EyeDropper',
    'if(window.__vite_is_modern_browser)a?.b',
  ])
    expect(await levels({ ...built, 'dist/index.html': `<script>${script}</script>` }, policy('safari 11'))).toEqual([
      'error',
    ]);
  expect(await shipped(built, policy('safari 11, chrome 80'))).toMatchObject([
    { path: 'dist/index-a.js', message: expect.not.stringContaining('Safari') },
  ]);
});

test("Next.js's fallback serves only browsers without modules", async () => {
  const built = {
    'dist/static/chunks/polyfills-a.js': 'Object.hasOwn||(Object.hasOwn=function(){});',
    'dist/static/chunks/a.js': 'Object.hasOwn(a,b);',
  };
  expect([
    await levels(built, policy('ie 11')),
    await levels(built),
    await levels(built, policy('ie 11, safari 15')),
  ]).toEqual([[], ['error'], ['error']]);
});

test.each([
  ['@layer a{b{color:red}}', 'error'],
  ['@media (width>=1px){b{color:red}}', 'error'],
  ['a{inset:0}', 'error'],
  ['a{height:100dvh}', 'error'],
  ['a{height:100vh;height:100dvh}', undefined],
  ['@supports (inset:0){a{inset:0}}', undefined],
  ['a{accent-color:red}', 'warning'],
])('the style %s is %s', async (text, level) => {
  expect(await levels({ 'dist/a.css': text }, policy('safari 14'))).toEqual([level ?? []].flat());
});

describe("a framework's server code", () => {
  const USE = 'structuredClone(a);';
  const SPLIT = { 'dist/server/a.js': USE, 'dist/static/a.js': '' };

  test.each([
    ['its folder', SPLIT, '`server`'],
    [
      'a script for Node beside it',
      { ...SPLIT, 'dist/index.js': `import 'node:http';${USE}` },
      '`index.js` and `server`',
    ],
    ['what Next.js does not serve', { ...SPLIT, 'dist/BUILD_ID': 'a', 'dist/cache/a.js': USE }, '`cache` and `server`'],
  ])('is left out and named: %s', async (_, built, names) => {
    expect(await reportOf(APP, { output: 'dist', built })).toMatchObject({
      passed: true,
      output: [{ files: 1 }],
      notes: [`Not checked in \`dist\`, as a server's: ${names}.`],
    });
  });

  test.each([
    ["a site's folder of that name", { 'dist/index.html': '' }],
    ['another script beside it', { 'dist/main.js': `log('node:http');${USE}` }],
    ['another folder beside it', { 'dist/assets/a.js': USE }],
  ])('is not %s', async (_, more) => {
    expect(await levels({ ...SPLIT, ...more })).toEqual(['error']);
  });
});

test('a polyfill may use what it provides, and nothing else', async () => {
  const inPolyfill = async (text) => levels(await bundle({ 'node_modules/unfetch/index.js': text }), policy('ie 11'));
  expect([await inPolyfill('new Headers(a);'), await inPolyfill('structuredClone(a);')]).toEqual([[], ['error']]);
});

test("a classic script's functions can be called from another, and a module's cannot", async () => {
  const site = (type) => ({
    'dist/a.js': 'function t(e){return structuredClone(e)}window.structuredClone&&t(1);',
    'dist/b.js': 't(2);',
    'dist/index.html': `<!doctype html><script ${type} src="/a.js"></script><script src="/b.js"></script>`,
  });
  expect([await levels(site('type="module"')), await levels(site(''))]).toEqual([[], ['error']]);
});

describe('the targets', () => {
  const groups = (...lines) => ({ '.guardrails.yml': `legacy:\n${lines.map((line) => `  - { ${line} }\n`).join('')}` });
  const SHOP = {
    ...groups(
      'paths: [old]',
      'paths: [src], targets: [safari 16], compiled: true',
      'paths: [apps/tv], targets: [chrome 53], compiled: true',
    ),
    'old/a.js': '',
    'apps/tv/package.json': '{}',
    'apps/tv/a.js': '',
  };
  const outputOf = async (folder, files = SHOP) =>
    (await reportOf({ ...APP, ...files }, { output: folder, built: { [`${folder}/a.js`]: '' } })).output;

  test.each([
    ['dist', 'Safari 16'],
    ['apps/tv/dist', 'Chrome 53'],
    ['dist/apps/tv', 'Chrome 53'],
  ])('of %s are those of its package', async (folder, target) => {
    expect(await outputOf(folder)).toEqual([{ folder, files: 1, targets: [target] }]);
  });

  test('must be known', async () => {
    await expect(outputOf('admin/dist', { ...SHOP, 'admin/package.json': '{}' })).rejects.toThrow(
      'No group covers the package',
    );
  });

  test('ban newer syntax only where the group does', async () => {
    const built = { 'dist/a.js': 'const a=1;' };
    expect([await levels(built), await levels(built, policy('safari 15', 'ecmaVersion: 5'))]).toEqual([[], ['error']]);
  });
});

describe('the baseline', () => {
  const accepting = (severity = 'error', feature = 'structuredClone') => ({
    [BASELINE]: baselineText([{ folder: 'dist', owner: 'parser', feature, severity }]),
  });
  const rules = async (...given) =>
    (await shipped(await bundle({ [PARSER]: CLONE }, 'dist/app-1a2b.js'), ...given)).map(({ rule }) => rule);

  test('accepts a feature of a package, at its severity', async () => {
    expect([
      await rules(accepting()),
      await rules(accepting('warning')),
      await rules(accepting('error', 'fetch')),
    ]).toEqual([[], ['api/global'], ['api/global']]);
  });

  test("is the base's, and an entry that a change adds is a weakening", async () => {
    expect(await rules(accepting(), { before: APP })).toEqual(['policy/loosened', 'api/global']);
    expect(await rules({}, { before: { ...APP, ...accepting() } })).toEqual([]);
    expect((await problemsOf({ ...APP, ...accepting() }, { before: APP })).map(brief)).toEqual([
      `warning policy/loosened ${BASELINE}:6`,
    ]);
  });

  test('that is broken ends the check, unless the change repairs it', async () => {
    for (const [text, words] of [
      ['{', 'not valid JSON'],
      ['{ "version": 2 }', 'newer Guardrails'],
      ['{ "version": 1, "accepted": { "dist": [] } }', ':1:39: An object'],
    ])
      await expect(rules({ [BASELINE]: text })).rejects.toThrow(words);
    expect(await rules({}, { before: { ...APP, [BASELINE]: '{' } })).toEqual(['api/global']);
  });

  test('names features in words that must stay', async () => {
    let found;
    const built = { 'dist/a.js': 'a.at(-1);/(?<=a)/v;class A{static{}}', 'dist/a.css': '@layer a{b{color:red}}' };
    await shipped(built, {}, { onOutput: (entries) => (found = entries) });
    expect(JSON.parse(baselineText(found)).accepted.dist).toEqual({
      '(scripts without a source)': {
        'A lookbehind': 'error',
        'A static block': 'error',
        'Array.at': 'error',
        'The regular-expression flag v': 'error',
      },
      '(styles without a source)': { '@layer': 'error' },
    });
  });
});

test('a check that covered no file does not say that it passed', async () => {
  const said = async (files) => formatTerminal(await reportOf({ ...APP, ...files }, { before: APP }));
  expect(await said({ 'README.md': 'Shop' })).toMatch(/^Checked no file: the change touches none/m);
  expect(await said({ 'src/main.js': 'a();' })).toContain('Passed');
});
