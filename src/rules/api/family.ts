import { aliasesIn } from '../../analysis/project/links.js';
import { once } from '../../core/collections.js';
import { pathsOf } from '../../core/snapshot.js';
import { isLegacy, mayServe } from '../../policy/groups.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import type { Family, Sides } from '../family.js';

const checks = once(() => import('./check.js'));

async function mayTouchScripts({ base, head, changes }: Sides): Promise<boolean> {
  const links = [
    ...(await aliasesIn(head.files)).keys(),
    ...(head.deleted.size > 0 && head.files.snapshot.links ? (await aliasesIn(base.files)).keys() : []),
  ];
  return [...pathsOf(changes), ...links].some((path) => apiFamily.watches?.(path, head.policy));
}

export const apiFamily: Family = {
  name: 'api',
  rank: 2,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => holdsScripts(path) && isLegacy(policy, path),
  watches: (path, policy) => policy.legacy.some((group) => mayServe(group, path)),
  checkFile: async (side, file) => (await checks()).checkApis(side, file),
  affectedBy: async (sides) => ((await mayTouchScripts(sides)) ? (await checks()).affectedByPolyfills(sides) : []),
};
