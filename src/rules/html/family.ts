import { once } from '../../core/collections.js';
import { isLegacy } from '../../policy/groups.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

export const htmlFamily: Family = {
  name: 'html',
  rank: 4,
  isAboutCode: true,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => /^(template|component)$/.test(legacyKindOf(path) ?? '') && isLegacy(policy, path),
  checkFile: async (side, file) => (await checks()).checkPage(side, file),
};
