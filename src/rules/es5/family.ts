import { once } from '../../core/collections.js';
import { isLegacy } from '../../policy/groups.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

export const es5Family: Family = {
  name: 'es5',
  rank: 1,
  isAboutCode: true,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => holdsScripts(path) && isLegacy(policy, path),
  checkFile: async (side, file) => (await checks()).checkSyntax(side, file),
};
