import { memoize, once } from '../core/collections.js';
import { assertWithinSize } from '../core/files.js';
import { LIMITS } from '../core/limits.js';
import type { Snapshot } from '../core/snapshot.js';
import { kindOfMode, LINK_MODE } from './memory.js';
import type { ObjectReader } from './object-reader.js';

interface TreeEntry {
  mode: string;
  id: string;
}

export type Objects = Pick<ObjectReader, 'read'>;

/** The parts of a record of `git ls-tree`: `mode type id`, a tab, and the path. */
export const pathInRecord = (record: string): string => record.slice(record.indexOf('\t') + 1);
export const idInRecord = (record: string): string => record.slice(record.indexOf(' ', 7) + 1, record.indexOf('\t'));

/** A commit's blobs. Trees are read on demand, so a small change costs little in a large repository. */
export function commitSnapshot(commit: string, objects: Objects, records: () => Promise<readonly string[]>): Snapshot {
  const children = memoize(async (folder: string): Promise<Map<string, TreeEntry>> => {
    const tree = folder === '' ? { mode: '40000', id: `${commit}^{tree}` } : await entry(folder);
    if (!tree || kindOfMode(tree.mode) !== 'directory') return new Map();
    return parseTree((await objects.read(tree.id)).bytes, commit.length / 2);
  });
  const entry = async (path: string): Promise<TreeEntry | undefined> => {
    const slash = path.lastIndexOf('/');
    return (await children(path.slice(0, Math.max(0, slash)))).get(path.slice(slash + 1));
  };
  return {
    list: once(async () => (await records()).map(pathInRecord)),
    links: async () => (await records()).filter((record) => record.startsWith(LINK_MODE)).map(pathInRecord),
    children: async (folder) => [...(await children(folder)).keys()],
    kind: async (path) => {
      const found = await entry(path);
      return found && kindOfMode(found.mode);
    },
    read: async (path) => {
      const found = await entry(path);
      if (!found) throw new Error(`${path} is not in commit ${commit}`);
      return readBlob(objects, found.id, path);
    },
    isExecutable: async (path) => (await entry(path))?.mode === '100755',
    isTracked: async (path) => (await entry(path)) !== undefined,
  };
}

export async function readBlob(objects: Objects, id: string, path: string): Promise<Buffer> {
  const { size, bytes } = await objects.read(id, LIMITS.fileBytes);
  assertWithinSize(path, size);
  return bytes;
}

/** A tree object is a run of `mode SP name NUL id`, with the id in binary. */
export function parseTree(bytes: Buffer, idLength: number): Map<string, TreeEntry> {
  const entries = new Map<string, TreeEntry>();
  for (let at = 0; at < bytes.length;) {
    const space = bytes.indexOf(0x20, at);
    const idStart = bytes.indexOf(0, space) + 1;
    entries.set(bytes.toString('utf8', space + 1, idStart - 1), {
      mode: bytes.toString('latin1', at, space),
      id: bytes.toString('hex', idStart, idStart + idLength),
    });
    at = idStart + idLength;
  }
  return entries;
}
