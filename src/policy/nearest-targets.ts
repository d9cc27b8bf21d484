import { groupBy } from '../core/collections.js';
import type { Files } from '../core/files.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import { browserslistAt, isBrowserslistFile } from './browserslist.js';
import { parentOf } from './packages.js';
import type { LegacyGroup } from './policy.js';

/**
 * Each file takes its nearest browserslist, so a group falls into one part for each. The first has the files that no
 * other has. `near` are the only files that will be asked about, for a caller that cannot afford to list the project.
 */
export async function splitByBrowserslist(
  group: LegacyGroup,
  files: Files,
  near: readonly string[] | undefined,
  groupAt: (folder: string) => Promise<LegacyGroup>,
): Promise<LegacyGroup[]> {
  const paths = near ?? (await files.snapshot.list());
  const isHeld = (path: string): boolean =>
    group.contains(path) && !group.ignores(path) && legacyKindOf(path) !== undefined;
  const withFiles = new Set<string>();
  for (const path of paths.filter(isHeld))
    for (let folder = parentOf(path); !withFiles.has(folder); folder = parentOf(folder)) withFiles.add(folder);
  const withConfig = near ? [...withFiles] : paths.filter(isBrowserslistFile).map(parentOf);
  const parts = new Map<string, LegacyGroup>();
  for (const folder of new Set(withConfig.filter((one) => withFiles.has(one) || isHeld(`${one}/x.js`)))) {
    const path = (await browserslistAt(files, folder))?.source.path;
    if (path !== undefined && parentOf(path) === folder)
      parts.set(folder, path === group.resolved?.source?.path ? group : await groupAt(folder));
  }
  const keyOf = ({ resolved }: LegacyGroup): string => String(resolved?.names);
  const keyAt = (path: string): string => {
    const folder = parentOf(path);
    return folder === '' || parts.has(folder) ? keyOf(parts.get(folder) ?? group) : keyAt(folder);
  };
  const others = groupBy(
    [...parts].filter(([, part]) => keyOf(part) !== keyOf(group)),
    ([, part]) => keyOf(part),
  );
  if (others.size === 0) return [group];
  return [
    group,
    ...[...others.values()].map((same) => ({
      ...(same[0]?.[1] as LegacyGroup),
      within: same.map(([folder]) => folder || '.'),
    })),
  ].map((part) => ({
    ...part,
    ignores: (path) => group.ignores(path) || keyAt(path) !== keyOf(part),
  }));
}
