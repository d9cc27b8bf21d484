import { mayShapeBuild } from '../../analysis/project/builds/config-names.js';
import { once } from '../../core/collections.js';
import { isLegacy } from '../../policy/groups.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { holdsScripts, legacyKindOf } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

/** What is worth the hook's time outside a group. The check of a change reads any script that may bear on it. */
const mayServe = (group: LegacyGroup, path: string): boolean =>
  mayShapeBuild(path) ||
  (holdsScripts(path) && (group.contains(path) || legacyKindOf(path) === 'template' || /polyfill|shim/i.test(path)));

export const apiFamily: Family = {
  name: 'api',
  rank: 2,
  isAboutCode: true,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => holdsScripts(path) && isLegacy(policy, path),
  watches: (path, policy) => policy.legacy.some((group) => mayServe(group, path)),
  checkFile: async (side, file) => (await checks()).checkApis(side, file),
};
