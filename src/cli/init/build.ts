import { dependenciesAbove } from '../../analysis/project/manifests.js';
import { polyfillsInReadme } from './readme.js';
import { PACKAGE_NAMES, PONYFILLS } from '../../compat/polyfill-packages.js';
import { scriptSupport } from '../../compat/scripts.js';
import type { Files } from '../../core/files.js';
import { escapeGlob, folderOfGlob } from '../../core/globs.js';
import { targetsOf } from '../../policy/groups.js';
import {
  findBrowserslist,
  isBrowserslistFile,
  resolveTargets,
  resolveWithLibrary,
  TargetError,
} from '../../policy/targets.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import type { Candidate } from './legacy-folders.js';

/** The keys of a group that follow from how its files are built. */
export interface Build {
  targets?: 'browserslist';
  compiled?: true;
  polyfills?: string[];
}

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
  glob: string,
  compiled: boolean,
  isNamedLegacy: boolean,
): Promise<Build> {
  const packages = await dependenciesAbove(files, folderOfGlob(glob));
  const installed = packages.filter((name) => PACKAGE_NAMES.includes(name) && !PONYFILLS.has(name));
  const polyfills = compiled ? [...new Set([...installed, ...((await polyfillsInReadme(files)) ?? [])])] : [];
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
