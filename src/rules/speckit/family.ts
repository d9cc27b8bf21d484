import { CONSTITUTION, isSpecKitPath } from '../../analysis/paths.js';
import { once } from '../../core/collections.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

export const speckitFamily: Family = {
  name: 'speckit',
  rank: 9,
  rules: async () => (await checks()).RULES,
  watches: isSpecKitPath,
  async checkSnapshot(side, { head, edited }) {
    // The head decides for both sides, so that a first constitution does not make old plans new.
    if ((await head.resolve(CONSTITUTION)).kind === 'file' && !side.policy.ignores(CONSTITUTION))
      await (await checks()).checkSpecKit(side, edited);
  },
  async checkChange({ base, head, changes, report }) {
    if (changes.some(({ after }) => after === CONSTITUTION))
      await head.attempt('speckit', CONSTITUTION, async () =>
        (await checks()).checkVersionBump(base.files, head.files, report),
      );
  },
};
