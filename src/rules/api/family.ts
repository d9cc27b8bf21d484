import { once } from '../../core/collections.js';
import { pathsOf } from '../../core/snapshot.js';
import { isLegacy } from '../../policy/groups.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

export const apiFamily: Family = {
  name: 'api',
  rank: 2,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => holdsScripts(path) && isLegacy(policy, path),
  // An ignored file of a group may hold a polyfill.
  watches: (path, policy) => holdsScripts(path) && policy.legacy.some((group) => group.contains(path)),
  checkFile: async (side, file) => (await checks()).checkApis(side, file),
  affectedBy: async (sides) =>
    pathsOf(sides.changes).some((path) => apiFamily.watches?.(path, sides.head.policy))
      ? (await checks()).affectedByPolyfills(sides)
      : [],
};
