import { once } from '../../core/collections.js';
import { selects } from '../../core/suppressions.js';
import { entriesOf, get } from '../../syntax/data.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

const checks = once(() => import('./check.js'));

export const fileFamily: Family = {
  name: 'file',
  rank: 7,
  rules: async () => (await checks()).RULES,
  followsOthers: true,
  async checkPath(side, path) {
    if (!side.policy.legacy.some((group) => group.contains(path) && !group.ignores(path))) return;
    if (path.includes('node_modules/')) return;
    const kind = await side.files.snapshot.kind(path);
    if (kind !== 'file') await (await checks()).checkEntry(side, path, kind);
    else if (legacyKindOf(path) === 'component') await (await checks()).checkComponent(side, path);
  },
  async checkPolicy(root, fail) {
    for (const { key, start } of entriesOf(get(root, 'rules'))) {
      if (selects(key, 'file/unchecked'))
        fail(start, 'A file that was not checked never passes. List it under `ignore` instead.');
    }
  },
};
