import { groupBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { folderOfGlob, globTest, isExclusion } from '../../core/globs.js';
import { createGroup } from '../../policy/groups.js';
import { isInCopy, type LegacyGroup, POLICY_FILE } from '../../policy/policy.js';
import { resolveTargets, resolveWithLibrary } from '../../policy/targets.js';
import { type Build, detectBuild } from './build.js';
import { builtPartsOf } from './built-source.js';
import { type Candidate, vendorFolders } from './legacy-folders.js';
import { copiedLibraries } from './libraries.js';
import type { NewGroup } from './templates.js';

/** One group for each way in which the paths are built. */
export async function groupsOf(
  root: string,
  paths: readonly string[],
  named: readonly Candidate[],
  files: Files,
  listed: readonly string[],
): Promise<NewGroup[]> {
  const builds = new Map<string, string>();
  const builtWithin = new Map<string, string[]>();
  for (const glob of paths.filter((one) => !isExclusion(one))) {
    const isNamed = named.some((one) => folderOfGlob(one.glob) === folderOfGlob(glob));
    const built = await builtPartsOf(files, listed, glob, isNamed);
    builtWithin.set(glob, built);
    for (const part of new Set([glob, ...built]))
      builds.set(part, JSON.stringify(await detectBuild(files, part, built.includes(part), isNamed)));
  }
  const groups: NewGroup[] = [];
  for (const [build, own] of groupBy(builds.keys(), (glob) => builds.get(glob) ?? '{}')) {
    const others = own.flatMap((glob) => builtWithin.get(glob) ?? []).filter((folder) => !own.includes(folder));
    const globs = [...own, ...paths.filter(isExclusion), ...others.map((folder) => `!${folder}`)];
    const held = listed.filter((path) => !isInCopy(path)).filter(globTest(globs));
    const vendored = vendorFolders(held);
    const isVendored = globTest(vendored);
    const copies = await copiedLibraries(
      root,
      files,
      held.filter((path) => !isVendored(path)),
    );
    groups.push({ ...(JSON.parse(build) as Build), paths: globs, ignore: [...vendored, ...copies] });
  }
  return groups;
}

export async function asLegacyGroup(group: NewGroup, files: Files): Promise<LegacyGroup> {
  const { paths, targets } = group;
  const resolved = targets && (await resolveTargets([targets], paths, files, resolveWithLibrary));
  return createGroup({ ...group, ecmaVersion: targets && 'latest' }, POLICY_FILE, undefined, resolved);
}
