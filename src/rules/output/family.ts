import { once } from '../../core/collections.js';
import { BASELINE_FILE } from '../../policy/policy.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

/** The engine runs the families for code on built files. These rules are for what only output and its baseline have. */
export const outputFamily: Family = {
  name: 'output',
  rank: 4.5,
  rules: async () => (await checks()).RULES,
  watches: (path) => path === BASELINE_FILE,
  async checkChange(sides) {
    if (sides.changes.some(({ after }) => after === BASELINE_FILE)) await (await checks()).checkBaseline(sides);
  },
};
