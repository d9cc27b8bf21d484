import { lstatSync, readdirSync, readFileSync, readlinkSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { memoize, once } from '../core/collections.js';
import { messageOf, UncheckableError } from '../core/errors.js';
import { assertWithinSize } from '../core/files.js';
import type { Cache } from '../core/host.js';
import type { EntryKind, Snapshot } from '../core/snapshot.js';
import { EMPTY_SNAPSHOT, LINK_MODE, type ListedEntry, listedSnapshot, withPaths } from './memory.js';
import { isRepository } from './root.js';

interface Listing {
  paths: string[];
  /** The mode that git records, for tracked files. */
  modes: Map<string, string>;
  /** The start of the id of each tracked file's content, unless the file differs from the index. */
  ids: Map<string, string>;
  /** Tracked files that differ from the index, and so may have become symlinks. */
  retyped: Set<string>;
  /** The files that a sparse checkout leaves off the disk. */
  sparse: Snapshot;
  /** Whether git looks at every tracked file on disk, and at none in the index instead. */
  isPlain: boolean;
}

/** The files on disk. git is asked only when a rule needs the listing or a mode. */
export function workTree(root: string, cache?: Cache, maxBytes?: number): Snapshot {
  const listing = once(async (): Promise<Listing> =>
    isRepository(root)
      ? listWithGit(root)
      : {
          paths: walk(root, ''),
          modes: new Map(),
          ids: new Map(),
          retyped: new Set(),
          sparse: EMPTY_SNAPSHOT,
          isPlain: false,
        },
  );
  const stat = memoize((path: string): Stats | undefined => {
    try {
      return lstatSync(`${root}/${path}`, { throwIfNoEntry: false });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EACCES') throw new UncheckableError(messageOf(error), path);
      return undefined;
    }
  });
  const searcher = once(async () => {
    const [{ paths, modes, ids }, { DiskSearch, grep }] = [await listing(), await import('./search.js')];
    const kept = cache && new DiskSearch(root, ids, cache);
    return {
      search: kept ? kept.search.bind(kept) : grep.bind(undefined, root),
      unsearched: paths.filter((path) => !(kept ? ids : modes).has(path)),
    };
  });
  let isListed = false;
  const offDisk = async (): Promise<Snapshot> =>
    isListed || stat('.git/info/sparse-checkout') ? (await listing()).sparse : EMPTY_SNAPSHOT;
  return {
    list: async () => {
      isListed = true;
      return (await listing()).paths;
    },
    links: async () => {
      const { paths, modes, retyped } = await listing();
      const mayBeLink = (path: string): boolean => (modes.get(path) ?? LINK_MODE) === LINK_MODE || retyped.has(path);
      return paths.filter((path) => mayBeLink(path) && stat(path)?.isSymbolicLink());
    },
    children: async (folder) => {
      const onDisk = stat(folder)?.isDirectory() ? readdirSync(join(root, folder)) : [];
      return [...new Set([...onDisk, ...(await (await offDisk()).children(folder))])];
    },
    kind: async (path): Promise<EntryKind | undefined> => {
      const stats = stat(path);
      if (stats?.isFile()) return 'file';
      if (stats?.isSymbolicLink()) return 'symlink';
      if (!stats?.isDirectory()) return (await offDisk()).kind(path);
      const isSubmodule =
        stat(`${path}/.git`) ?? (stat('.gitmodules') && (await listing()).modes.get(path) === '160000');
      return isSubmodule ? 'submodule' : 'directory';
    },
    read: async (path) => {
      const stats = stat(path);
      if (!stats) return (await offDisk()).read(path);
      assertWithinSize(path, stats.size, maxBytes);
      try {
        return stats.isSymbolicLink() ? readlinkSync(join(root, path), 'buffer') : readFileSync(`${root}/${path}`);
      } catch (error) {
        throw new UncheckableError(messageOf(error), path);
      }
    },
    isExecutable: async (path) => {
      const mode = (await listing()).modes.get(path);
      if (mode) return mode === '100755';
      return process.platform === 'win32' || ((stat(path)?.mode ?? 0) & 0o100) !== 0;
    },
    isTracked: async (path) => (await listing()).modes.has(path),
    search: async (words, scope) => {
      const { isPlain } = await listing();
      if (!isPlain) return undefined;
      const { search, unsearched } = await searcher();
      return withPaths(await search(words, scope), unsearched);
    },
    keepsSearches: cache !== undefined,
  };
}

async function listWithGit(root: string): Promise<Listing> {
  const { gitBytes, gitRecords } = await import('./git-process.js');
  const paths = new Set<string>();
  const modes = new Map<string, string>();
  const ids = new Map<string, string>();
  const retyped = new Set<string>();
  const sparse = new Map<string, ListedEntry>();
  // Each record starts with a tag: `?` untracked, `R` deleted from the disk, `C` changed, `S` left out by a sparse checkout.
  // It is in lower case for a file that git assumes to be unchanged.
  let isPlain = true;
  for (const record of await gitRecords(root, [
    'ls-files',
    '-z',
    '-t',
    '-v',
    '--stage',
    '--deleted',
    '--modified',
    '--others',
    '--exclude-standard',
  ])) {
    const tag = record.charAt(0).toUpperCase();
    if (tag === 'S' || !record.startsWith(tag)) isPlain = false;
    if (tag === '?') {
      paths.add(record.slice(2).replace(/\/$/, ''));
      continue;
    }
    const path = record.slice(record.indexOf('\t') + 1);
    const mode = record.slice(2, 8);
    modes.set(path, mode);
    if (tag === 'H') ids.set(path, record.slice(9, 21));
    else ids.delete(path);
    if (tag === 'C') retyped.add(path);
    else if (tag === 'R') paths.delete(path);
    else paths.add(path);
    if (tag === 'S')
      sparse.set(path, { mode, read: () => gitBytes(root, ['cat-file', 'blob', record.split(' ')[2] ?? '']) });
  }
  return { paths: [...paths], modes, ids, retyped, sparse: listedSnapshot(sparse), isPlain };
}

/** The files at or below a path on disk, whatever git makes of them. */
export function filesOnDisk(root: string, path: string): string[] {
  const stats = path.split('/').includes('.git') ? undefined : lstatSync(join(root, path), { throwIfNoEntry: false });
  return stats?.isDirectory() ? walk(root, `${path}/`) : stats ? [path] : [];
}

function walk(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    if (entry.name === 'node_modules' || entry.name === '.git') return [];
    return entry.isDirectory() ? walk(root, `${folder}${entry.name}/`) : [folder + entry.name];
  });
}
