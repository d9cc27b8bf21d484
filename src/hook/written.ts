import { posix } from 'node:path';
import { own, words } from '../core/collections.js';
import { filesOf } from '../core/files.js';
import type { Finding } from '../core/report.js';
import { type Change, pathsOf, type Snapshot } from '../core/snapshot.js';
import { policiesOf } from '../engine/policies.js';
import type { Policy } from '../policy/policy.js';
import { EMPTY_SNAPSHOT, LINK_MODE, type ListedEntry } from '../snapshots/memory.js';
import { overlay } from '../snapshots/overlay.js';
import { patched } from '../snapshots/patched.js';
import { Repository } from '../snapshots/repository.js';
import { isRepository } from '../snapshots/root.js';
import { workTree } from '../snapshots/work-tree.js';
import {
  ABSENT,
  type Baseline,
  guardedAmong,
  LOCAL_SETTINGS,
  movesOfHead,
  stampOf,
  type TreeState,
} from './baseline.js';
import { type Conversation, nameFor } from './conversation.js';
import { newFindings } from './new-findings.js';

/** One earlier state of the work tree. */
interface Earlier {
  snapshot: Snapshot;
  /** The guarded paths in which it may differ from the disk. */
  paths: string[];
}

/** The findings that are on disk, and neither in the baseline nor in a commit that came from elsewhere. */
export async function findingsSince(
  baseline: Baseline,
  state: TreeState,
  conversation: Conversation,
  root: string,
  policy: Policy | undefined,
  isStopping: boolean,
): Promise<Finding[]> {
  const repository = isRepository(root) ? new Repository(root) : undefined;
  const disk = workTree(root);
  const atCommit = async (commit: string | undefined): Promise<Earlier> => {
    if (!repository || !state.commit) return { snapshot: EMPTY_SNAPSHOT, paths: state.dirty };
    const moved =
      commit === state.commit
        ? []
        : commit
          ? pathsOf(await repository.changes(commit, state.commit))
          : await disk.list();
    const snapshot = commit ? repository.commit(commit) : EMPTY_SNAPSHOT;
    return { snapshot, paths: [...state.dirty, ...(await guardedAmong(moved, filesOf(disk), policy))] };
  };
  try {
    // A commit that was rewritten and pruned is no baseline any more.
    const start = baseline.commit && ((await repository?.findCommit(baseline.commit)) ?? state.commit);
    const saved = Object.entries(baseline.dirty).map(([path, stamp]): [string, ListedEntry | undefined] => {
      const read = async (): Promise<Buffer> =>
        conversation.read(nameFor(path)) ?? disk.read(path).catch(() => Buffer.alloc(0));
      return [path, stamp === ABSENT ? undefined : { mode: '100644', read }];
    });
    const atStart = await atCommit(start);
    const isUntouched = (path: string): boolean => own(baseline.dirty, path) === stampOf(root, path);
    const begun = {
      snapshot: patched(atStart.snapshot, new Map(saved)),
      paths: [...atStart.paths, ...Object.keys(baseline.dirty)].filter((path) => !isUntouched(path)),
    };
    const others =
      repository && state.commit
        ? await commitsFromElsewhere(
            repository,
            state.commit,
            start,
            state.commit === start ? [] : await movesSince(baseline, root),
          )
        : [];

    let findings: Finding[] | undefined;
    // After a switch of branch the other commit is the nearer one, and usually settles it.
    for (const earlier of [...(await Promise.all(others.map(atCommit))), begun]) {
      const fresh = await newSince(earlier, disk, isStopping);
      const places = new Set(fresh.map(placeOf));
      findings = findings?.filter((finding) => places.has(placeOf(finding))) ?? fresh;
      if (findings.length === 0) break;
    }
    return findings ?? [];
  } finally {
    repository?.close();
  }
}

const placeOf = ({ rule, path, line, column }: Finding): string => `${rule} ${line} ${column} ${path}`;

async function movesSince({ time, lastMove }: Baseline, root: string): Promise<string[]> {
  const moves = await movesOfHead(root, 1000);
  const end = moves.findIndex((move) => move === lastMove || Number(/\d+/.exec(move)?.[0]) < Math.floor(time / 1000));
  return end === -1 ? moves : moves.slice(0, end);
}

/** The nearest ancestors of the head, and of a merge under way, that this work tree has not made in these moves. */
async function commitsFromElsewhere(
  repository: Repository,
  head: string,
  start: string | undefined,
  moves: readonly string[],
): Promise<string[]> {
  const parentsOfOwn = new Map<string, string[]>();
  for (const [, commits = '', action = ''] of moves.map((line) => line.split('\t'))) {
    const [commit = '', ...parents] = words(commits);
    const isMade = /^(commit|revert)|^[^:]*\((pick|continue|squash|fixup|reword)\)|: Merge made by/.test(action);
    if (isMade && commit !== start) parentsOfOwn.set(commit, parents);
  }
  const reached = new Set([head, ...(await repository.mergeHeads())]);
  for (const commit of reached) for (const parent of parentsOfOwn.get(commit) ?? []) reached.add(parent);
  return [...reached].filter((commit) => commit !== start && !parentsOfOwn.has(commit));
}

/** The base is the disk with these paths as they were, so nothing else is read twice. */
async function newSince({ snapshot, paths }: Earlier, disk: Snapshot, isStopping: boolean): Promise<Finding[]> {
  const bytesIn = async (side: Snapshot, path: string): Promise<Buffer | undefined> =>
    /^(file|symlink)$/.test((await side.kind(path)) ?? '')
      ? side.read(path).catch(() => Buffer.from(String(side === disk)))
      : undefined;
  const patch = new Map<string, ListedEntry | undefined>();
  const [edited, added, deleted]: [Change[], [string, Buffer][], [string, Buffer][]] = [[], [], []];
  for (const path of new Set(paths)) {
    const [before, after] = [await bytesIn(snapshot, path), await bytesIn(disk, path)];
    if (before && after ? before.equals(after) : before === after) continue;
    const mode =
      (await snapshot.kind(path)) === 'symlink' ? LINK_MODE : (await snapshot.isExecutable(path)) ? '100755' : '100644';
    patch.set(path, before && { mode, read: () => snapshot.read(path) });
    if (before && after) edited.push({ before: path, after: path });
    else (before ? deleted : added).push([path, (before ?? after) as Buffer]);
  }
  if (patch.size === 0) return [];
  // A moved file keeps its old findings.
  const arrivals = added.map(([after, bytes]): Change => {
    const from = deleted.findIndex(
      ([before, old]) => old.equals(bytes) || posix.basename(before) === posix.basename(after),
    );
    return { before: from === -1 ? undefined : deleted.splice(from, 1)[0]?.[0], after };
  });
  const changes = [...edited, ...arrivals, ...deleted.map(([before]) => ({ before }))];
  const local = patch.has(LOCAL_SETTINGS) ? await bytesIn(disk, LOCAL_SETTINGS) : undefined;
  const head = overlay(disk, new Map(local ? [[LOCAL_SETTINGS, local]] : []));
  const range = { head, base: { snapshot: { ...patched(head, patch), links: undefined }, changes } };
  return newFindings({ ...range, policies: await policiesOf(range) }, { isStopping });
}
