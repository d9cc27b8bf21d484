import { posix } from 'node:path';
import { isClaudePath } from '../../analysis/paths.js';
import { once } from '../../core/collections.js';
import { type Family, mayChangeConfiguration } from '../family.js';

const checks = once(() => import('./check.js'));

export const claudeFamily: Family = {
  name: 'claude',
  rank: 8,
  rules: async () => (await checks()).RULES,
  watches: isClaudePath,
  // A hook's script may live outside .claude/. This only decides whether the rules run; they find out for certain.
  reaches: async (path, files) => {
    const settings = await files.textIfReadable('.claude/settings.json');
    const name = posix.basename(path);
    return settings !== undefined && (/^\.git(ignore|attributes)$/.test(name) || settings.text.includes(`/${name}`));
  },
  async checkSnapshot(side) {
    if ((await side.files.snapshot.list()).some(isClaudePath)) await (await checks()).checkConfiguration(side);
  },
  summarize: async (sides) => (mayChangeConfiguration(sides) ? (await checks()).compareBudgets(sides) : {}),
};
