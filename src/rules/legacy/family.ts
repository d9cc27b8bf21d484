import { isLegacy } from '../../policy/groups.js';
import { levelOf } from '../../policy/policy.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

/** It watches no path, since its advice is for a whole change and not for one edit. */
export const legacyFamily: Family = {
  name: 'legacy',
  rank: 6,
  rules: async () => (await import('./duplicates.js')).RULES,
  async checkChange(sides) {
    if (levelOf(sides.head.policy, { id: 'legacy/duplicate-code', severity: 'notice' }) === 'off') return;
    if (sides.changes.some(({ after = '' }) => legacyKindOf(after) === 'script' && isLegacy(sides.head.policy, after)))
      await (await import('./duplicates.js')).checkDuplicates(sides);
  },
};
