import { copyFileSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { once } from '../core/collections.js';
import { CheckError } from '../core/errors.js';
import type { Base, Change, Range, Snapshot } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { gitRecords } from './git-process.js';
import { EMPTY_SNAPSHOT } from './memory.js';
import { type Fork, mergedRange } from './merge.js';
import { Repository } from './repository.js';
import { workTree } from './work-tree.js';

async function targetOf(repository: Repository, base: string, tip: string): Promise<Fork['target']> {
  return tip === base ? undefined : { tip: repository.commit(tip), changes: await repository.changes(base, tip) };
}

/** `base` is the merge base of the head and the target branch's `tip`. */
export async function commitFork(repository: Repository, base: string, head: string, tip = base): Promise<Fork> {
  const [changes, target] = await Promise.all([repository.changes(base, head), targetOf(repository, base, tip)]);
  const after = repository.commit(head);
  return { ancestor: listedFrom(repository.commit(base), after, changes), head: after, changes, target };
}

/** In a large repository, a second listing costs more than working it out from the first. */
function listedFrom(before: Snapshot, after: Snapshot, changes: readonly Change[]): Snapshot {
  const old = changes.flatMap((change) => change.before ?? []);
  const changed = new Set(changes.flatMap((change) => change.after ?? []));
  const kept = (paths: readonly string[]): string[] => paths.filter((path) => !changed.has(path));
  const hasSameNames = changes.every((change) => change.before === change.after);
  return {
    ...before,
    list: once(async () => (hasSameNames ? after.list() : [...kept(await after.list()), ...old].sort())),
    links: async () => {
      const kinds = await Promise.all(old.map((path) => before.kind(path)));
      return [...kept((await after.links?.()) ?? []), ...old.filter((_, at) => kinds[at] === 'symlink')].sort();
    },
  };
}

async function stagedRange(repository: Repository): Promise<Range> {
  const [commit, head, merging] = await Promise.all([
    repository.findCommit('HEAD'),
    repository.index(),
    repository.mergeHeads(),
  ]);
  const baseAt = async (id: string): Promise<Base> => ({
    snapshot: repository.commit(id),
    changes: await repository.changes('--cached', id),
  });
  return {
    head,
    base: commit ? await baseAt(commit) : { snapshot: EMPTY_SNAPSHOT, changes: await repository.changes('--cached') },
    alsoFrom: await Promise.all(merging.map(baseAt)),
  };
}

/** The sides for `--staged`, `--base` and `--head`. */
export async function localRange(
  repository: Repository,
  refs: { base?: string; head?: string; staged?: boolean },
): Promise<Range> {
  if (refs.staged) return stagedRange(repository);
  const [tip, head] = await Promise.all([
    repository.commitOf(refs.base ?? 'HEAD'),
    repository.commitOf(refs.head ?? 'HEAD'),
  ]);
  const base = await repository.mergeBase(tip, head);
  if (!base) {
    const hint = (await repository.isShallow()) ? ' This clone is shallow: run `git fetch --unshallow`.' : '';
    throw new CheckError(
      `${code(refs.base ?? '')} and ${code(refs.head ?? 'HEAD')} have no common ancestor here.${hint}`,
    );
  }
  if (refs.head) return mergedRange(await commitFork(repository, base, head, tip));
  const [changes, target] = await Promise.all([workTreeChanges(repository, base), targetOf(repository, base, tip)]);
  return mergedRange({ ancestor: repository.commit(base), head: workTree(repository.root), changes, target });
}

async function workTreeChanges(repository: Repository, base: string): Promise<Change[]> {
  const { root } = repository;
  const [changes, untracked] = await Promise.all([
    repository.changes(base),
    gitRecords(root, ['ls-files', '-z', '--others', '--exclude-standard']),
  ]);
  const added = untracked.filter((path) => !path.endsWith('/'));
  if (added.length === 0 || changes.every(({ after }) => after))
    return [...changes, ...added.map((after) => ({ after }))];

  // A file moved without `git mv` is a rename only to an index that knows of it. A copy keeps the user's own as it is.
  const folder = mkdtempSync(join(tmpdir(), 'guardrails-'));
  try {
    const index = resolve(root, (await repository.run('rev-parse', '--git-path', 'index')).trim());
    const env = { ...process.env, GIT_INDEX_FILE: join(folder, 'index') };
    if (existsSync(index)) copyFileSync(index, env.GIT_INDEX_FILE);
    await gitRecords(root, ['add', '--intent-to-add', '--ignore-removal', '.'], env);
    return await new Repository(root, env).changes(base);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
