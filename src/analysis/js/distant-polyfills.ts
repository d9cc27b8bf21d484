import { groupBy, memoizeWeakly, once } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { folderOfGlob } from '../../core/globs.js';
import { mayBeTest } from '../../policy/groups.js';
import { isInCopy, type LegacyGroup } from '../../policy/policy.js';
import { legacyKindOf, polyfillStemOf } from '../../syntax/file-kinds.js';
import { dependenciesAbove } from '../project/manifests.js';
import { loadsNear } from '../project/pages.js';
import { projectSearch } from '../project/word-search.js';
import { keysOfAddress, keysOfDependencies, keysOfEntry, keysOfUnknownBundle } from './polyfills/packages.js';
import { polyfillsInReadme } from '../../cli/init/readme.js';

/** A file that tells of polyfills, though nothing shows that they reach the scripts of a group. */
export interface DistantPolyfills {
  path: string;
  /** What their names promise. */
  keys: ReadonlySet<string>;
  /** Those that are in the repository, and can be read. */
  scripts: string[];
}

/** A name that says "polyfills", and not of what. */
const UNSPECIFIC = /^((ie\d*|legacy|browser|app|vendor)[._-])?polyfills?([._-](ie\d*|legacy|bundle))?$/i;

/** How the address of a polyfill service ends. */
const SERVICES = ['/polyfill.min.js', '/polyfill.js'];

const isScript = (path: string): boolean => /script$/.test(legacyKindOf(path) ?? '');

const mayBeServed = (path: string): boolean => isScript(path) && !mayBeTest(path, []) && !isInCopy(path);

/** What the README of a library asks its users to load, what any page loads, and the scripts that are filed as polyfills. */
export const distantPolyfills = memoizeWeakly(async (files: Files): Promise<DistantPolyfills[]> => {
  const asked = await polyfillsInReadme(files);
  const found: DistantPolyfills[] = [];
  if (asked)
    found.push({
      path: 'README.md',
      keys: new Set(asked.length > 0 ? asked.flatMap(keysOfEntry) : keysOfUnknownBundle()),
      scripts: [],
    });
  const named = once(async () => groupBy((await files.snapshot.list()).filter(isScript), polyfillStemOf));
  for (const { page, address } of await loadsNear(files, 'olyfill', ['shim', 'core-js', 'es6-', 'whatwg-'])) {
    const stem = polyfillStemOf(address);
    const scripts = (stem && (await named()).get(stem)) || [];
    const keys = keysOfAddress(address);
    const isUnknown = keys.length + scripts.length === 0 && UNSPECIFIC.test(stem ?? '');
    found.push({ path: page, keys: new Set(isUnknown ? keysOfUnknownBundle() : keys), scripts });
  }
  const listed = await files.snapshot.list();
  for (const path of listed.filter((one) => /polyfill/i.test(one) && mayBeServed(one)))
    found.push({ path, keys: new Set(), scripts: [path] });
  allScripts(files).expect(SERVICES);
  for (const path of (await Promise.all(SERVICES.map((address) => scriptsHolding(files, address)))).flat())
    found.push({ path, keys: new Set(), scripts: [path] });
  return found;
});

/** What the dependencies at a group's folders, or above them, could provide. */
export const keysInstalledFor = memoizeWeakly((files: Files) =>
  memoizeWeakly(async ({ paths }: LegacyGroup): Promise<ReadonlySet<string>> => {
    const names = await Promise.all(paths.map((glob) => dependenciesAbove(files, folderOfGlob(glob))));
    return new Set(keysOfDependencies(names.flat()));
  }),
);

const allScripts = projectSearch(mayBeServed);

/** The scripts anywhere in the project that mention a name. */
export const scriptsHolding = async (files: Files, name: string): Promise<string[]> =>
  (await allScripts(files).holding(name)).map(({ path }) => path);
