import { expect, test } from 'vitest';
import { frontEndsOf } from '../../src/analysis/project/front-ends/front-ends.js';
import { examineFrontEnd } from '../../src/cli/doctor/front-end.js';
import { filesOf } from '../../src/core/files.js';
import { policyOf } from '../../src/engine/policies.js';
import { snapshotOf } from '../support/memory.js';

const json = JSON.stringify;
const [PAGE, NODE, PLAIN] = ['document.title = "a";', 'require("node:fs");', 'export const a = 1;'];
const VITE = {
  'package.json': json({ scripts: { build: 'vite build' } }),
  'index.html': '<script type="module" src="/src/main.js"></script>',
  'src/main.js': PLAIN,
};
const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));
const library = (targets) => ({
  'package.json': json({ scripts: { build: 'babel src -d lib' } }),
  '.babelrc': json({ presets: [['@babel/env', { targets }]] }),
  'src/a.js': PLAIN,
});

test.each([
  ['an app beside its server', { ...VITE, 'server/main.js': NODE, 'scripts/release.js': NODE }, ['src/**']],
  [
    'a monorepo, with the packages that the app imports',
    {
      ...within('apps/web', { ...VITE, 'src/main.js': "import '@shop/ui';" }),
      ...within('libs/ui', { 'package.json': json({ name: '@shop/ui', main: 'src/index.js' }), 'src/index.js': PLAIN }),
      ...within('libs/db', { 'package.json': json({ name: '@shop/db' }), 'src/index.js': NODE }),
    },
    ['apps/web/src/**', 'libs/ui/src/**'],
  ],
  [
    'Rails',
    { Gemfile: "gem 'rails'", 'app/assets/javascripts/application.js': 'var a;', 'app/models/a.rb': '' },
    ['app/assets/**'],
  ],
  [
    'Django',
    {
      'shop/views.py': '',
      'shop/templates/a.html': `<script src="{% static 'shop/cart.js' %}"></script>`,
      'shop/static/shop/cart.js': 'var a;',
    },
    ['shop/static/**'],
  ],
  ['a library whose compiler names browsers', library({ safari: '10' }), ['src/**']],
  ['one whose compiler names Node', library({ node: '18' }), []],
  ['a command', { 'package.json': json({ browserslist: ['ie 11'] }), 'src/a.js': NODE }, []],
  ['examples and documentation', { ...within('examples/a', VITE), 'docs/static/a.js': PAGE }, []],
])('finds the front end of %s', async (_, files, globs) => {
  expect((await frontEndsOf(filesOf(snapshotOf(files)))).map(({ glob }) => glob).sort()).toEqual(globs);
});

test('names what lies in it and is for Node', async () => {
  const files = { ...VITE, 'src/a.js': PAGE, 'src/b.js': PAGE, 'src/tools/seed.js': NODE };
  expect(await frontEndsOf(filesOf(snapshotOf(files)))).toMatchObject([{ glob: 'src/**', ignore: ['src/tools/**'] }]);
});

test.each([
  ['paths: [other]', 'absent', /No group covers 1 file of `src\/\*\*` \(built by Vite\)/],
  [
    'paths: [src], compiled: true, targets: [safari 12]',
    'broken',
    /package\.json:1: Vite builds for .* newer than the targets/,
  ],
  ['paths: [src], compiled: true, targets: [safari 17], polyfills: [core-js]', 'broken', /no script imports it/],
  ['paths: [src], compiled: true, targets: [safari 17]', 'working', /no build contradicts/],
])('doctor holds the policy against it: %s', async (group, status, detail) => {
  const files = filesOf(snapshotOf({ ...VITE, '.guardrails.yml': `legacy: [{ ${group} }]` }));
  const layer = await examineFrontEnd(files, await policyOf(files));
  expect([layer.status, layer.details.join()]).toEqual([status, expect.stringMatching(detail)]);
});
