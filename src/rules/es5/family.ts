import { mayShapeBuild } from '../../analysis/project/builds/config-names.js';
import { pathsOf } from '../../core/snapshot.js';
import { once } from '../../core/collections.js';
import { isLegacy } from '../../policy/groups.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));
const builds = once(() => import('./build-target.js'));

export const es5Family: Family = {
  name: 'es5',
  rank: 1,
  isAboutCode: true,
  rules: async () => [...(await checks()).RULES, ...(await builds()).BUILD_RULES],
  reads: (path, policy) => holdsScripts(path) && isLegacy(policy, path),
  watches: (path, { legacy }) => legacy.length > 0 && mayShapeBuild(path),
  checkChange: async (sides) => {
    if (pathsOf(sides.changes).some(mayShapeBuild)) await (await builds()).checkBuildTargets(sides);
  },
  checkFile: async (side, file) => (await checks()).checkSyntax(side, file),
};
