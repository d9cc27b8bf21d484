import { assertWithinSize } from '../core/files.js';
import type { EntryKind, Snapshot } from '../core/snapshot.js';

export interface ListedEntry {
  /** git's mode: 100644, 100755, 120000 (symlink) or 160000 (submodule). */
  mode: string;
  read(): Promise<Buffer>;
}

export const LINK_MODE = '120000';

export function kindOfMode(mode: string): EntryKind {
  if (mode === LINK_MODE) return 'symlink';
  if (mode === '160000') return 'submodule';
  return mode.endsWith('40000') ? 'directory' : 'file';
}

/** A snapshot whose whole listing is known. */
export function listedSnapshot(entries: ReadonlyMap<string, ListedEntry>): Snapshot {
  const directories = new Set<string>();
  for (const path of entries.keys()) {
    for (let at = path.lastIndexOf('/'); at > 0; at = path.lastIndexOf('/', at - 1)) {
      if (directories.has(path.slice(0, at))) break;
      directories.add(path.slice(0, at));
    }
  }
  const paths = [...entries.keys()];
  return {
    list: async () => paths,
    links: async () => paths.filter((path) => entries.get(path)?.mode === LINK_MODE),
    children: async (folder) => namesIn(folder, paths),
    kind: async (path) => {
      const entry = entries.get(path);
      return entry ? kindOfMode(entry.mode) : directories.has(path) ? 'directory' : undefined;
    },
    read: async (path) => {
      const entry = entries.get(path);
      if (!entry) throw new Error(`${path} is not in this snapshot`);
      const bytes = await entry.read();
      assertWithinSize(path, bytes.length);
      return bytes;
    },
    isExecutable: async (path) => entries.get(path)?.mode === '100755',
    isTracked: async (path) => entries.has(path),
  };
}

/** The names directly in a folder, among whole paths. */
export function namesIn(folder: string, paths: readonly string[]): string[] {
  const prefix = folder === '' ? '' : `${folder}/`;
  return [
    ...new Set(
      paths.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length).replace(/\/.*/s, '')),
    ),
  ];
}

export const EMPTY_SNAPSHOT = listedSnapshot(new Map());

/** The result of a search, with files that it could not see. */
export const withPaths = (found: readonly string[] | undefined, unseen: Iterable<string>): string[] | undefined =>
  found && [...found, ...unseen];
