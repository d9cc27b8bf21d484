import { posix } from 'node:path';
import type { AnyNode } from 'acorn';
import { moduleLoadedBy } from '../../analysis/js/calls.js';
import { dependenciesAbove } from '../../analysis/project/manifests.js';
import { buildsOf } from '../../analysis/project/builds/builds.js';
import { compiles } from './build-tools.js';
import { requiredBySprockets } from '../../analysis/js/polyfills/packages.js';
import { isPage, loadingOf, serverSourceOf } from '../../analysis/project/loading.js';
import { scriptsOf } from '../../analysis/project/scripts.js';
import { readableAmong } from '../../analysis/project/word-search.js';
import { groupBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { escapeGlob, folderOfGlob, globTest } from '../../core/globs.js';
import { createGroup, isNamedAsTestOrTool } from '../../policy/groups.js';
import { POLICY_FILE } from '../../policy/policy.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { lastName, parseScript } from '../../syntax/javascript.js';
import { vendorFolders } from './legacy-folders.js';

/** JSX has `{{` too, but only inside an element. */
const SERVER_TAG = /\{%|<%|<\?|^[^<]*\{\{/;

const MANY_FOLDERS = 4;

type Style = 'module' | 'newer' | 'es5';

/**
 * The parts of `glob` that a build compiles: the glob itself, some folders in it, or none. A project may have a compiler
 * and still serve a folder as it is written, so the files must show it too. In a folder that is named for old browsers,
 * newer syntax shows only that a rule was forgotten.
 */
export async function builtPartsOf(
  files: Files,
  listed: readonly string[],
  glob: string,
  isNamedLegacy: boolean,
): Promise<string[]> {
  const scripts = listed.filter(globTest([glob])).filter(isOwnScript);
  const folders = await builtFolders(files, scripts, glob, isNamedLegacy);
  const named = isNamedLegacy ? [] : scripts.filter(isNamedAsSource).filter((path) => !globTest(folders)(path));
  const endings = new Set(named.map((path) => path.slice(path.lastIndexOf('.', path.length - 4))));
  return [...folders, ...[...endings].map((ending) => posix.join(escapeGlob(folderOfGlob(glob)), `**/*${ending}`))];
}

async function builtFolders(
  files: Files,
  scripts: readonly string[],
  glob: string,
  isNamedLegacy: boolean,
): Promise<string[]> {
  const built: string[] = [];
  const withNewer: string[] = [];
  for (const [folder, paths] of groupBy(scripts, (path) => `${posix.dirname(path)}/`)) {
    const dependencies = await dependenciesAbove(files, folder.slice(0, -1).replace(/^\.$/, ''));
    const builds = await buildsOf(files).covering(paths[0] ?? '');
    if (!dependencies.some(compiles) && !builds.some(({ bundles, tool }) => bundles ?? tool === 'Babel')) continue;
    const styles = await Promise.all(paths.map((path) => styleOf(files, path)));
    const share = (...some: Style[]): number => styles.filter((style) => some.includes(style)).length / styles.length;
    // No old browser loads a module as it is, so one among newer scripts says more than they do alone.
    const needed = share('module') > 0 ? 1 / 4 : 1 / 2;
    if (isNamedLegacy ? share('module') > 1 / 2 : share('module', 'newer') > needed) built.push(folder);
    else if (!isNamedLegacy && share('module', 'newer') > 0) withNewer.push(folder);
  }
  // The folder that holds a built one shares its build, if it needs one at all.
  built.push(...withNewer.filter((folder) => built.some((inner) => inner.startsWith(folder))));
  // Where the build has no edge that shows, every newer script would have to be a mistake that nobody has met.
  const served = withNewer.length > 0 ? await servedAsWritten(files, scripts) : undefined;
  if (served?.length === 0) return [glob];
  built.push(...withNewer.filter((folder) => !served?.some((path) => path.startsWith(folder))));
  built.push(...parentsOfBuilt(built, scripts, glob));
  const isBuilt = (path: string): boolean => built.some((folder) => path.startsWith(folder));
  if (built.length > 0 && scripts.every(isBuilt)) return [glob];
  const outermost = built.filter((folder) => !built.some((other) => other !== folder && folder.startsWith(other)));
  return outermost.map((folder) => `${escapeGlob(folder)}**`);
}

/** The scripts that a page or a server loads just as they are. Where Sprockets joins them, that is all of them. */
async function servedAsWritten(files: Files, scripts: readonly string[]): Promise<readonly string[]> {
  const plain = scripts.filter((path) => legacyKindOf(path) === 'script');
  const sources = await readableAmong(files, plain);
  if (sources.some(({ source }) => requiredBySprockets(source.text).length > 0)) return scripts;
  const loading = loadingOf(scriptsOf(files, createGroup({ paths: '**' }, POLICY_FILE)));
  const served: string[] = [];
  for (const path of plain) {
    for await (const loader of loading.loadersOf(path)) if (isPage(loader.path)) served.push(path);
    if ((await serverSourceOf(files).holding(path.split('/').slice(-2).join('/'))).length > 0) served.push(path);
  }
  return served;
}

/** Asset pipelines pick their source by such a name. */
const isNamedAsSource = (path: string): boolean => /\.(es6|babel)\.js$/i.test(path);

/** A folder of plugins or components is built as a whole, though some of them are written in ES5. */
function parentsOfBuilt(built: readonly string[], scripts: readonly string[], glob: string): string[] {
  const parents = new Set(built.map((folder) => `${posix.dirname(folder)}/`));
  return [...parents].filter((parent) => {
    const within = scripts.filter((path) => path.startsWith(parent)).map((path) => path.slice(parent.length));
    const children = [...new Set(within.map((path) => path.slice(0, path.indexOf('/') + 1)))];
    const builtCount = children.filter((child) => built.includes(parent + child)).length;
    const isInGlob = parent.startsWith(folderOfGlob(glob));
    return isInGlob && !children.includes('') && builtCount >= MANY_FOLDERS && builtCount >= children.length * (3 / 4);
  });
}

const isOwnScript = (path: string): boolean =>
  /^(script|compiled-script|component)$/.test(legacyKindOf(path) ?? '') &&
  !/\.min\.js$/.test(path) &&
  !isNamedAsTestOrTool(path) &&
  vendorFolders([path]).length === 0;

async function styleOf(files: Files, path: string): Promise<Style> {
  if (legacyKindOf(path) !== 'script') return 'module';
  const { text = '' } = (await files.textIfReadable(path)) ?? {};
  const { program, grammar } = parseScript(text, 5);
  // What does not parse is JSX or has types, unless a server fills it in.
  if (grammar === 'broken') return SERVER_TAG.test(text) ? 'es5' : 'module';
  if (program.body.some(needsBundler)) return 'module';
  return grammar === 'newer' ? 'newer' : 'es5';
}

/** An import or an export at the top of a file, by either kind of module. */
function needsBundler(node: AnyNode | null | undefined): boolean {
  if (node?.type === 'VariableDeclaration') return node.declarations.some(({ init }) => needsBundler(init));
  if (node?.type === 'ExpressionStatement') return needsBundler(node.expression);
  if (node?.type === 'AssignmentExpression') return needsBundler(node.left);
  if (node?.type === 'MemberExpression') return lastName(node) === 'exports' || needsBundler(node.object);
  return node?.type.startsWith('Export') === true || lastName(node) === 'exports' || moduleLoadedBy(node) !== undefined;
}
