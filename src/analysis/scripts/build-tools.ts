import { posix } from 'node:path';
import { words } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import type { DataNode } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import { dependenciesIn } from './packages.js';

/** A compiler, or the plugin that brings one into a build tool. */
const COMPILER = /(^|[@/-])(babel(ify)?|buble(ify)?|swc|esbuild|typescript|sucrase|traceur|closure-compiler)($|[/-])/;
const BUNDLER = /(^|[@/-])(webpack|rspack|rollup|rolldown|browserify|esbuild|jspm|brunch)($|[/-])/;
const CHECKER = /lint|jest|parser|register|prettier|^@types\//;
const FRAMEWORKS = new Set(
  words(`vite parcel parcel-bundler microbundle tsup react-scripts next nuxt gatsby @vue/cli-service @angular/cli @sveltejs/kit
  ember-cli laravel-mix @rails/webpacker shakapacker @symfony/webpack-encore @wordpress/scripts`),
);

const isOneOf =
  (tools: RegExp) =>
  (dependency: string): boolean =>
    FRAMEWORKS.has(dependency) || (tools.test(dependency) && !CHECKER.test(dependency));

export const compiles = isOneOf(COMPILER);
export const bundles = isOneOf(BUNDLER);

/** The dependencies in the package.json of a folder, and in those above it. */
export async function dependenciesAbove(files: Files, folder: string): Promise<string[]> {
  const names = dependenciesIn((await files.textIfReadable(posix.join(folder, 'package.json')))?.text ?? '{}');
  return [
    ...new Set([...names, ...(folder === '' ? [] : await dependenciesAbove(files, folder.replace(/\/?[^/]*$/, '')))]),
  ];
}

export const manifestOf = async (files: Files): Promise<DataNode | undefined> =>
  parseJson((await files.textIfReadable('package.json'))?.text ?? '{}').root;
