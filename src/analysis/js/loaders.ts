import { posix } from 'node:path';
import { memoizeWeakly } from '../../core/collections.js';
import { scriptAddressesIn } from '../pieces.js';
import type { NamedSource } from '../project/word-search.js';
import type { GroupScripts } from '../project/group.js';
import { filesOfModule, stemOfModule } from './imports.js';
import { namesLoadedBy } from './polyfills/packages.js';

const NEIGHBOURS_READ = 5;

/** Whether a script of the group imports a file as only a bundler can, or a module beside it is written for one. */
export async function isBundledBy(scripts: GroupScripts, path: string): Promise<boolean> {
  const isBeside = (other: string): boolean => posix.dirname(other) === posix.dirname(path);
  const modules = (await scripts.holding('import')).filter((one) => isBeside(one.path)).slice(0, NEIGHBOURS_READ);
  for (const { path: other } of [...(await scripts.holding(stemOfModule(path))), ...modules]) {
    for (const { script } of await scripts.scriptsAt(other)) {
      const isForBundler = script.audience() === 'bundler';
      if (isForBundler && isBeside(other) && script.parsed.program.sourceType === 'module') return true;
      const names = script.facts.loads.filter(
        ({ name, isAddress }) => !isAddress && (isForBundler || !/\.m?js$/.test(name)),
      );
      if (names.some(({ name }) => filesOfModule(name, other, [path]).length > 0)) return true;
    }
  }
  return false;
}

/** Whether a file of the group loads a script of this one's name, from whichever folder. */
export async function loadsNamesakeOf(scripts: GroupScripts, path: string): Promise<boolean> {
  const stem = stemOfModule(path);
  for (const loader of await scripts.holding(stem)) {
    if ((await loadedBy(scripts, loader)).some((name) => name.split(/(?:\.min)?\.js\b|[\s'"/?]/).includes(stem)))
      return true;
  }
  return false;
}

const known = memoizeWeakly<GroupScripts, Map<string, string[]>>(() => new Map());

async function loadedBy(scripts: GroupScripts, { path, source }: NamedSource): Promise<string[]> {
  const names = known(scripts).get(path) ?? [
    ...(await scripts.scriptsAt(path)).flatMap(({ script }) => namesLoadedBy(script)),
    ...(await scriptAddressesIn(path, source.text)),
  ];
  known(scripts).set(path, names);
  return names;
}
