import { memoizeWeakly, once } from '../../core/collections.js';
import type { Files } from '../../core/files.js';

/** The other names that symlinks give to a snapshot's files, each with the file's own path. */
export const aliasesIn = memoizeWeakly(async (files: Files): Promise<ReadonlyMap<string, string>> => {
  const aliases = new Map<string, string>();
  const listed = once(async () => new Set(await files.snapshot.list()));
  for (const link of (await files.snapshot.links?.()) ?? []) {
    const target = await files.resolve(link);
    if (target.path.split('/').includes('node_modules')) continue;
    const above = `${target.path}/`.replace(/^\/$/, '');
    // A link to a folder above itself names the same files without end.
    const names = target.kind === 'directory' && !link.startsWith(above) ? await files.below(link) : [link];
    for (const name of names) {
      const { kind, path } = await files.resolve(name);
      if (kind === 'file' && (await listed()).has(path)) aliases.set(name, path);
    }
  }
  return aliases;
});
