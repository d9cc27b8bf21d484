import { assertWithinSize } from '../core/files.js';
import type { Snapshot } from '../core/snapshot.js';
import { namesIn, withPaths } from './memory.js';

/** `under`, with some files written anew. An existing file keeps its mode. */
export function overlay(under: Snapshot, written: ReadonlyMap<string, Buffer>): Snapshot {
  const isParent = (path: string): boolean => [...written.keys()].some((file) => file.startsWith(`${path}/`));
  return {
    list: async () => [...new Set([...(await under.list()), ...written.keys()])],
    children: async (folder) => [
      ...new Set([...(await under.children(folder)), ...namesIn(folder, [...written.keys()])]),
    ],
    kind: async (path) =>
      written.has(path) ? 'file' : ((await under.kind(path)) ?? (isParent(path) ? 'directory' : undefined)),
    read: async (path) => {
      const bytes = written.get(path);
      if (!bytes) return under.read(path);
      assertWithinSize(path, bytes.length);
      return bytes;
    },
    keepsSearches: under.keepsSearches,
    search: async (words, scope) => withPaths(await under.search?.(words, scope), written.keys()),
    isExecutable: (path) => under.isExecutable(path),
    isTracked: (path) => under.isTracked(path),
  };
}
