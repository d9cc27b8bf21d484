import { once } from '../../core/collections.js';
import { isLegacy } from '../../policy/groups.js';
import { holdsScripts, holdsStyles } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

export const cssFamily: Family = {
  name: 'css',
  rank: 3,
  isAboutCode: true,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => (holdsStyles(path) || holdsScripts(path)) && isLegacy(policy, path),
  async checkFile(side, file) {
    if (holdsStyles(file.path)) await (await checks()).checkStyles(side, file);
    if (holdsScripts(file.path)) await (await import('./in-scripts.js')).checkStyleStrings(side, file);
  },
};
