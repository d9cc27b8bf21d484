import { groupBy, memoize } from '../core/collections.js';
import { assertWithinSize } from '../core/files.js';
import type { Change, Snapshot } from '../core/snapshot.js';
import { type ListedEntry, listedSnapshot } from '../snapshots/memory.js';
import type { Fork } from '../snapshots/merge.js';
import type { GitHub } from './client.js';
import { withSimilarAsRenamed } from './renames.js';

interface TreeEntry {
  path: string;
  mode: string;
  type: string;
  sha: string;
  size?: number;
}

export interface Compared {
  merge_base_commit: { sha: string };
  base_commit?: { sha: string };
  /** At most 300. */
  files?: { filename: string; previous_filename?: string; status: string }[];
}

export const refInUrl = (ref: string): string => ref.split('/').map(encodeURIComponent).join('/');

export function compare(github: GitHub, base: string, head: string): Promise<Compared> {
  return github.get(`/compare/${refInUrl(base)}...${refInUrl(head)}?per_page=1`);
}

/** Where the commits of an event are read from. */
export interface CommitSource {
  snapshot(commit: string): Promise<Snapshot>;
  /** `base` is the merge base of the head and the target branch's `tip`. */
  fork(base: string, head: string, tip?: string): Promise<Fork>;
  /** Hears of the change before any file of it is read. */
  prepare?(fork: Fork): Promise<void>;
}

const COMPARED_FILES = 300;

/** For a job with no repository on disk. The changes come from the trees, so no limit on a diff can hide one. */
export function apiSource(github: GitHub): CommitSource {
  const blob = memoize(async (sha: string) =>
    Buffer.from((await github.get<{ content: string }>(`/git/blobs/${sha}`)).content, 'base64'),
  );
  const entries = memoize((commit: string) => entriesAt(github, commit, ''));
  const snapshot = memoize(async (commit: string): Promise<Snapshot> => {
    const listed = (await entries(commit)).map(({ path, mode, sha, size = 0 }): [string, ListedEntry] => [
      path,
      { mode, read: async () => (assertWithinSize(path, size), blob(sha)) },
    ]);
    return { ...listedSnapshot(new Map(listed)), isMetered: true };
  });
  const changes = async (from: string, to: string): Promise<Change[]> => {
    let isCut = false;
    const found = await changesBetween(await entries(from), await entries(to), async () => {
      const { files = [] } = await compare(github, from, to);
      isCut = files.length >= COMPARED_FILES;
      return files;
    });
    return isCut ? withSimilarAsRenamed(found, await snapshot(from), await snapshot(to)) : found;
  };
  return {
    snapshot,
    fork: async (base, head, tip = base) => ({
      ancestor: await snapshot(base),
      head: await snapshot(head),
      changes: await changes(base, head),
      target: tip === base ? undefined : { tip: await snapshot(tip), changes: await changes(base, tip) },
    }),
  };
}

async function entriesAt(github: GitHub, tree: string, prefix: string): Promise<TreeEntry[]> {
  const read = (query: string): Promise<{ tree: TreeEntry[]; truncated: boolean }> =>
    github.get(`/git/trees/${tree}${query}`);
  const placed = (entries: TreeEntry[]): TreeEntry[] =>
    entries.filter(({ type }) => type !== 'tree').map((entry) => ({ ...entry, path: prefix + entry.path }));
  const whole = await read('?recursive=1');
  if (!whole.truncated) return placed(whole.tree);
  const level = await read('');
  if (level.truncated)
    throw new Error(`GitHub cannot list the folder ${prefix || '/'} whole. Add actions/checkout to the job`);
  const below = await Promise.all(
    level.tree
      .filter(({ type }) => type === 'tree')
      .map(({ sha, path }) => entriesAt(github, sha, `${prefix}${path}/`)),
  );
  return [...placed(level.tree), ...below.flat()];
}

async function changesBetween(
  before: readonly TreeEntry[],
  after: readonly TreeEntry[],
  listed: () => Promise<NonNullable<Compared['files']>>,
): Promise<Change[]> {
  const gone = new Map(before.map((entry) => [entry.path, entry]));
  const changes: Change[] = [];
  const added = after.filter(({ path, sha, mode }) => {
    const old = gone.get(path);
    gone.delete(path);
    if (old && (old.sha !== sha || old.mode !== mode))
      changes.push({ before: path, after: path, sameContent: old.sha === sha });
    return !old;
  });
  const renames = new Map(
    (added.length > 0 && gone.size > 0 ? await listed() : []).map((file) => [file.filename, file.previous_filename]),
  );
  const byContent = groupBy(gone.values(), ({ sha }) => sha);
  for (const { path, sha } of added) {
    const old = gone.get(renames.get(path) ?? '') ?? byContent.get(sha)?.find((entry) => gone.has(entry.path));
    if (old) gone.delete(old.path);
    changes.push({ before: old?.path, after: path, sameContent: old?.sha === sha });
  }
  return [...changes, ...[...gone.keys()].map((path) => ({ before: path }))];
}
