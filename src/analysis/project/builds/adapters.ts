import type { Build } from './build.js';
import type { Folder } from './folder.js';
import { angularBuilds } from './tools/angular.js';
import { babelBuilds, looseBabel } from './tools/babel.js';
import { esbuildBuilds } from './tools/esbuild.js';
import { lightningcssBuilds } from './tools/lightningcss.js';
import { nextBuilds } from './tools/next.js';
import { nuxtBuilds } from './tools/nuxt.js';
import { parcelBuilds } from './tools/parcel.js';
import { loosePostcss, postcssBuilds } from './tools/postcss.js';
import { presetBuilds, unreadBuilds } from './tools/presets.js';
import { rollupBuilds } from './tools/rollup.js';
import { sprocketsBuilds } from './tools/sprockets.js';
import { swcBuilds } from './tools/swc.js';
import { typescriptBuilds } from './tools/typescript.js';
import { viteBuilds } from './tools/vite.js';
import { webpackBuilds } from './tools/webpack.js';

const ADAPTERS = [
  angularBuilds,
  nextBuilds,
  nuxtBuilds,
  viteBuilds,
  presetBuilds,
  webpackBuilds,
  rollupBuilds,
  parcelBuilds,
  esbuildBuilds,
  babelBuilds,
  swcBuilds,
  postcssBuilds,
  lightningcssBuilds,
  sprocketsBuilds,
  unreadBuilds,
];

export async function buildsIn(folder: Folder): Promise<Build[]> {
  const builds = (await Promise.all(ADAPTERS.map((adapter) => adapter(folder)))).flat();
  const hasAny = (language: 'scripts' | 'styles'): boolean =>
    builds.some((build) => build[language] && !build.isForNode && build.tool !== 'Sprockets');
  // Beside a bundler, tsc checks the types and Babel serves the tests.
  return [
    ...builds,
    ...(hasAny('scripts') ? [] : [...(await typescriptBuilds(folder)), ...(await looseBabel(folder))]),
    ...(hasAny('styles') ? [] : await loosePostcss(folder)),
  ];
}
