import type { Policy } from '../../policy/policy.js';
import type { Family } from '../family.js';

const isSearched = (path: string, { patterns }: Policy): boolean => patterns.some(({ appliesTo }) => appliesTo(path));

const isCoupled = (path: string, { together }: Policy): boolean =>
  together.some(({ appliesTo, isMetBy }) => appliesTo(path) || isMetBy(path));

export const teamFamily: Family = {
  name: 'team',
  rank: 11,
  rules: async () => [
    ...(await import('./patterns.js')).PATTERN_RULES,
    ...(await import('./protect.js')).PROTECT_RULES,
    ...(await import('./together.js')).TOGETHER_RULES,
  ],
  watches: (path, policy) =>
    isCoupled(path, policy) || (!policy.ignores(path) && (policy.protects(path) || isSearched(path, policy))),
  async checkPath(side, path) {
    if (side.policy.protects(path)) (await import('./protect.js')).reportProtected(side, path);
    if (isSearched(path, side.policy)) await (await import('./patterns.js')).checkPatterns(side, path);
  },
  async checkChange(sides) {
    if (sides.head.policy.together.length > 0) await (await import('./together.js')).checkTogether(sides);
  },
};
