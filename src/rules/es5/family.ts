import { once } from '../../core/collections.js';
import { isLegacy } from '../../policy/groups.js';
import { holdsScripts, legacyKindOf } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

export const es5Family: Family = {
  name: 'es5',
  rank: 1,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => holdsScripts(path) && isLegacy(policy, path),
  checkFile: async (side, file) => (await checks()).checkSyntax(side, file),
  affectedBy: async (sides) =>
    sides.head.policy.legacy.length > 0 &&
    sides.changes.some(({ after }) => after && legacyKindOf(after) === 'template')
      ? (await import('../excuses.js')).newlyLoaded(sides)
      : [],
};
