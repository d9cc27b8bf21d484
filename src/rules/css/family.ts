import { once } from '../../core/collections.js';
import { isLegacy } from '../../policy/groups.js';
import { holdsStyles } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

export const cssFamily: Family = {
  name: 'css',
  rank: 3,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => holdsStyles(path) && isLegacy(policy, path),
  checkFile: async (side, file) => (await checks()).checkStyles(side, file),
};
