import { posix } from 'node:path';
import type { AnyNode } from 'acorn';
import { moduleLoadedBy } from '../../analysis/scripts/imports.js';
import { dependenciesIn } from '../../analysis/scripts/packages.js';
import { PACKAGE_NAMES, PONYFILLS } from '../../compat/polyfill-packages.js';
import { scriptSupport } from '../../compat/scripts.js';
import { words } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { escapeGlob, folderOfGlob, globTest } from '../../core/globs.js';
import { LATEST_EDITION, targetsOf } from '../../policy/groups.js';
import {
  findBrowserslist,
  isBrowserslistFile,
  resolveTargets,
  resolveWithLibrary,
  TargetError,
} from '../../policy/targets.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { parseScript } from '../../syntax/javascript.js';
import type { Candidate } from './legacy-folders.js';

/** The keys of a group that follow from how its files are built. */
export interface Build {
  targets?: 'browserslist';
  compiled?: true;
  polyfills?: string[];
}

const COMPILERS = new Set(
  words(`@babel/core @babel/preset-env babel-core babel-preset-env babel-preset-es2015 buble typescript @swc/core esbuild vite
  parcel parcel-bundler react-scripts next nuxt gatsby @vue/cli-service @angular/cli @sveltejs/kit ember-cli laravel-mix
  @rails/webpacker shakapacker @symfony/webpack-encore @wordpress/scripts`),
);

/** How many scripts of a folder are read to learn whether they are modules. */
const SAMPLE_SIZE = 40;

/** The source folders beside a browserslist configuration. */
export async function foldersWithBrowserslist(files: Files, listed: readonly string[]): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  const folders = listed
    .filter((path) => isBrowserslistFile(path) && !/(^|\/)(\.\w+|node_modules|examples?|docs?|tests?)\//.test(path))
    .map((path) => path.replace(/[^/]+$/, ''));
  for (const folder of new Set(folders)) {
    const source = ['src', 'app/javascript', 'assets', 'resources/js', 'client']
      .map((name) => `${folder}${name}/`)
      .find((one) => listed.some((path) => path.startsWith(one) && legacyKindOf(path)));
    const glob = `${escapeGlob(source ?? '')}**`;
    const config = source && (await findBrowserslist(files, [glob]).catch(() => undefined));
    if (config) candidates.push({ glob, reason: `built for ${config.source.path}`, browsers: 'those browsers' });
  }
  return candidates;
}

/** `isNamedLegacy`: the folder's name or a rule says that it is for an old browser, whatever the rest is built for. */
export async function detectBuild(
  files: Files,
  listed: readonly string[],
  glob: string,
  isNamedLegacy: boolean,
): Promise<Build> {
  const packages = await dependenciesAbove(files, folderOfGlob(glob));
  const compiled =
    packages.some((name) => COMPILERS.has(name)) && (await isSourceOfBuild(files, listed.filter(globTest([glob]))));
  const polyfills = compiled ? packages.filter((name) => PACKAGE_NAMES.includes(name) && !PONYFILLS.has(name)) : [];
  const resolved = await resolveTargets(['browserslist'], [glob], files, resolveWithLibrary).catch((error: unknown) => {
    if (!(error instanceof TargetError)) throw error;
  });
  const servesOldBrowser = (): boolean =>
    scriptSupport(targetsOf(resolved?.names.join() ?? '')).missing('details', 'arrow-function') !== undefined;
  return {
    targets: resolved?.source && (!isNamedLegacy || servesOldBrowser()) ? 'browserslist' : undefined,
    compiled: compiled || undefined,
    polyfills: polyfills.length > 0 ? polyfills : undefined,
  };
}

async function dependenciesAbove(files: Files, folder: string): Promise<string[]> {
  const names = dependenciesIn((await files.textIfReadable(posix.join(folder, 'package.json')))?.text ?? '{}');
  return [
    ...new Set([...names, ...(folder === '' ? [] : await dependenciesAbove(files, folder.replace(/\/?[^/]*$/, '')))]),
  ];
}

/** A project may have a compiler and serve this folder as it is written, so the files must show it too. */
async function isSourceOfBuild(files: Files, paths: readonly string[]): Promise<boolean> {
  const scripts = paths
    .filter((path) => /^(script|compiled-script|component)$/.test(legacyKindOf(path) ?? '') && !/\.min\.js$/.test(path))
    .slice(0, SAMPLE_SIZE);
  let modules = 0;
  for (const path of scripts) {
    const text = legacyKindOf(path) === 'script' ? (await files.textIfReadable(path))?.text : undefined;
    const { program, grammar } = parseScript(text ?? '', LATEST_EDITION);
    const loads = (node: AnyNode): boolean =>
      /^(Import|Export)/.test(node.type) ||
      (node.type === 'VariableDeclaration' && node.declarations.some(({ init }) => moduleLoadedBy(init)));
    if (text === undefined || grammar === 'broken' || program.body.some(loads)) modules++;
  }
  return modules * 2 > scripts.length;
}
