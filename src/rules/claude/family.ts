import { posix } from 'node:path';
import { isClaudePath } from '../../analysis/paths.js';
import { once } from '../../core/collections.js';
import { type Family, mayChangeConfiguration } from '../family.js';

const checks = once(() => import('./check.js'));

const PLUGIN_FILE = /(^|\/)(hooks|skills|agents|commands|scripts)\/|mcp\.json$|SKILL\.md$/;

export const claudeFamily: Family = {
  name: 'claude',
  rank: 8,
  rules: async () => (await checks()).RULES,
  watches: isClaudePath,
  // A hook's script may live outside .claude/. This only decides whether the rules run; they find out for certain.
  reaches: async (path, files) => {
    for (let folder = path; folder !== '.' && folder !== '/';) {
      folder = posix.dirname(folder);
      if ((await files.resolve(posix.join(folder, '.claude-plugin'))).kind === 'directory' && PLUGIN_FILE.test(path))
        return true;
    }
    const settings = await files.textIfReadable('.claude/settings.json');
    const name = posix.basename(path);
    return settings !== undefined && (/^\.git(ignore|attributes)$/.test(name) || settings.text.includes(`/${name}`));
  },
  async checkSnapshot(side, { edited }) {
    if ((await side.files.snapshot.list()).some(isClaudePath)) await (await checks()).checkConfiguration(side, edited);
  },
  async checkChange(sides) {
    if (mayChangeConfiguration(sides)) await (await checks()).checkConfigurationChange(sides);
  },
  summarize: async (sides) => (mayChangeConfiguration(sides) ? (await checks()).compareBudgets(sides) : {}),
};
