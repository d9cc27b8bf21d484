import { once } from '../../core/collections.js';
import { groupsFor, isCompiled, isLegacy } from '../../policy/groups.js';
import type { Policy } from '../../policy/policy.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

const isPage = (path: string): boolean => /^(template|component)$/.test(legacyKindOf(path) ?? '');
const mayHoldJsx = (path: string, { legacy }: Policy): boolean =>
  /\.[jt]sx$/i.test(path) ||
  (/\.m?js$/i.test(path) && groupsFor(legacy, path).some((group) => isCompiled(path, group)));

export const htmlFamily: Family = {
  name: 'html',
  rank: 4,
  isAboutCode: true,
  rules: async () => (await checks()).RULES,
  reads: (path, policy) => (isPage(path) || mayHoldJsx(path, policy)) && isLegacy(policy, path),
  checkFile: async (side, file) =>
    isPage(file.path) ? (await checks()).checkPage(side, file) : (await import('./in-jsx.js')).checkJsx(side, file),
};
