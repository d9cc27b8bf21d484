import { posix } from 'node:path';
import { once } from '../core/collections.js';
import type { EntryKind, Snapshot } from '../core/snapshot.js';
import { type ListedEntry, listedSnapshot, withPaths } from './memory.js';

/** `under`, with some entries written anew and others, given as nothing, deleted. */
export function patched(under: Snapshot, patch: ReadonlyMap<string, ListedEntry | undefined>): Snapshot {
  const written = listedSnapshot(new Map([...patch].flatMap(([path, entry]) => (entry ? [[path, entry]] : []))));
  const touched = listedSnapshot(
    new Map([...patch.keys()].map((path) => [path, { mode: '100644', read: async () => Buffer.alloc(0) }])),
  );
  const kept = (paths: readonly string[]): string[] => paths.filter((path) => !patch.has(path));
  const holder = (path: string): Snapshot => (patch.has(path) ? written : under);

  async function kind(path: string): Promise<EntryKind | undefined> {
    const own = await written.kind(path);
    if (own || patch.has(path)) return own;
    const found = await under.kind(path);
    const mayBeEmptied = found === 'directory' && (await touched.kind(path));
    return mayBeEmptied && (await children(path)).length === 0 ? undefined : found;
  }

  async function children(folder: string): Promise<string[]> {
    const names = [...new Set([...(await under.children(folder)), ...(await written.children(folder))])];
    const kinds = await Promise.all(names.map((name) => kind(posix.join(folder, name))));
    return names.filter((_, at) => kinds[at]).sort();
  }

  return {
    list: once(async () => [...kept(await under.list()), ...(await written.list())].sort()),
    links: async () => [...kept((await under.links?.()) ?? []), ...((await written.links?.()) ?? [])],
    search: async (words, scope) => withPaths(await under.search?.(words, scope), patch.keys()),
    isMetered: under.isMetered,
    kind,
    children,
    read: (path) => holder(path).read(path),
    isExecutable: (path) => holder(path).isExecutable(path),
    isTracked: (path) => holder(path).isTracked(path),
  };
}
