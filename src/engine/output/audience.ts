import { posix } from 'node:path';
import { oldestOfEach, type Target } from '../../compat/browsers.js';
import { CheckError } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { code } from '../../core/wording.js';
import { groupsFor } from '../../policy/groups.js';
import { parentOf } from '../../policy/packages.js';
import { type LegacyGroup, type Policy, POLICY_FILE } from '../../policy/policy.js';

/** Who a folder of output is for. */
export interface Audience {
  /** The folder of the package that it is built from. */
  home: string;
  groups: LegacyGroup[];
  /** The oldest of each browser. */
  targets: Target[];
}

const firstWithAny = <Item>(...lists: Item[][]): Item[] => lists.find(({ length }) => length > 0) ?? [];

/** The groups of the package that a folder lies in. Where some of them are compiled, those are what the build takes. */
export async function audienceOf(folder: string, files: Files, { legacy }: Policy): Promise<Audience> {
  const listed = await files.snapshot.list();
  // A build may write a package.json of its own, which git does not hold.
  const homes = new Set(listed.filter((path) => posix.basename(path) === 'package.json').map(parentOf));
  const homeOf = (path: string): string =>
    path === '' || homes.has(parentOf(path)) ? parentOf(path) : homeOf(parentOf(path));
  const own = homeOf(folder);
  const held = listed.flatMap((path) => groupsFor(legacy, path).map((group) => ({ group, path, home: homeOf(path) })));
  // Nx builds `apps/shop` into `dist/apps/shop`.
  const mirrored = posix.relative(own, folder).replace(/^[^/]*\/?|\/browser$/g, '');
  const near = firstWithAny(
    held.filter(({ path }) => mirrored !== '' && path.startsWith(`${posix.join(own, mirrored)}/`)),
    held.filter(({ home }) => home === own),
    held.filter(({ home }) => own === '' || home.startsWith(`${own}/`)),
  );
  const chosen = firstWithAny(
    near.filter(({ group }) => group.compiled),
    near,
  );
  const groups = firstWithAny(
    legacy.filter((group) => groupsFor([group], `${folder}/x.js`).length > 0),
    [...new Set(chosen.map(({ group }) => group))],
  );
  if (groups.length === 0)
    throw new CheckError(
      `No group covers the package that ${code(folder, 400)} is built from, so its browsers are not known. Add that source to \`legacy\` in ${POLICY_FILE}.`,
    );
  const targets = oldestOfEach(
    groups.flatMap((group) => group.targets),
    (target) => target,
  );
  return { home: chosen.some(({ home }) => home === own) ? own : (chosen[0]?.home ?? own), groups, targets };
}
