import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { UncheckableError } from '../core/errors.js';
import type { Change, Range, Snapshot } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { gitBytes, GitError } from './git-process.js';
import { LINK_MODE, type ListedEntry } from './memory.js';
import { patched } from './patched.js';

/** Two lines of work that started from one snapshot. */
export interface Fork {
  ancestor: Snapshot;
  head: Snapshot;
  /** From the ancestor to the head. */
  changes: readonly Change[];
  /** The target branch, where it has moved on, and how. */
  target?: { tip: Snapshot; changes: readonly Change[] };
}

class Conflict extends Error {}

/**
 * What merging the head would do to the target branch. It merges snapshots and not commits, so the answer is the same
 * in a shallow clone, through GitHub's API and for a work tree, and no merge driver or attribute has a say.
 */
export async function mergedRange({ ancestor, head, changes, target }: Fork): Promise<Range> {
  const proposed = { head, base: { snapshot: ancestor, changes } };
  if (!target) return proposed;
  const merge = new Merge(ancestor, head, changes, target.tip, target.changes);
  try {
    const { snapshot, landed } = await merge.run();
    const proposal = { ...proposed, pathOf: (path: string) => merge.pathsInHead.get(path) ?? path };
    return { head: snapshot, base: { snapshot: target.tip, changes: landed }, proposal };
  } catch (error) {
    if (!(error instanceof Conflict)) throw error;
    const note = `There is no clean merge with the target branch, because of a conflict in ${code(error.message, 200)}. The head was compared with the merge base instead.`;
    return { head, base: { ...proposed.base, tip: target.tip }, notes: [note] };
  }
}

class Merge {
  readonly pathsInHead = new Map<string, string>();
  /** What the merge writes over the tip. Nothing stands for a deletion. */
  readonly #written = new Map<string, ListedEntry | undefined>();
  readonly #onTip: Map<string | undefined, Change>;
  /** The tip's paths that the head deletes or moves away. */
  readonly #vacated = new Set<string>();

  constructor(
    private readonly ancestor: Snapshot,
    private readonly head: Snapshot,
    private readonly changes: readonly Change[],
    private readonly tip: Snapshot,
    tipChanges: readonly Change[],
  ) {
    this.#onTip = new Map(tipChanges.filter(({ before }) => before).map((change) => [change.before, change]));
    for (const { before, after } of tipChanges) if (before && after) this.pathsInHead.set(after, before);
    for (const { before, after } of changes) {
      const path = before && before !== after ? this.#pathOnTip(before) : undefined;
      if (path && path !== after) this.#vacated.add(path);
    }
  }

  async run(): Promise<{ snapshot: Snapshot; landed: Change[] }> {
    for (const path of this.#vacated) this.#written.set(path, undefined);
    // Settled together, so that the conflict named is the first and no read is left running.
    const outcomes = await Promise.allSettled(this.changes.map((change) => this.#land(change)));
    const landed = outcomes.flatMap((outcome) => {
      if (outcome.status === 'rejected') throw outcome.reason;
      return outcome.value ?? [];
    });
    return { snapshot: patched(this.tip, this.#written), landed };
  }

  #pathOnTip(path: string): string | undefined {
    return this.#onTip.has(path) ? this.#onTip.get(path)?.after : path;
  }

  /** The change as it reaches the tip. Nothing where the tip has it already. */
  async #land({ before, after, sameContent }: Change): Promise<Change | undefined> {
    if (before === undefined) return this.#add(after ?? '');
    const theirs = this.#onTip.get(before);
    const onTip = this.#pathOnTip(before);
    if (after === undefined) {
      if (theirs?.after) throw new Conflict(before);
      return onTip ? { before } : undefined;
    }
    const isRenamedApart = after !== before && onTip !== before && onTip !== after;
    if (onTip === undefined || isRenamedApart) throw new Conflict(before);
    const path = after === before ? onTip : after;
    if (path !== onTip && (await this.#isTaken(path))) throw new Conflict(path);
    this.pathsInHead.set(path, after);

    const ours = await entryAt(this.head, after);
    if (!theirs) {
      this.#written.set(path, ours);
      return { before: onTip, after: path, sameContent };
    }
    const [old, current] = [await entryAt(this.ancestor, before), await entryAt(this.tip, onTip)];
    const mode = ours.mode === old.mode ? current.mode : ours.mode;
    const { read } = sameContent
      ? current
      : theirs.sameContent
        ? ours
        : await mergeContents(before, old, current, ours);
    this.#written.set(path, { mode, read });
    const isSame = read === current.read;
    return isSame && path === onTip && mode === current.mode
      ? undefined
      : { before: onTip, after: path, sameContent: isSame };
  }

  async #add(path: string): Promise<Change | undefined> {
    const ours = await entryAt(this.head, path);
    this.pathsInHead.delete(path);
    if (!(await this.#isTaken(path))) {
      this.#written.set(path, ours);
      return { after: path };
    }
    const isOnTip = /^(file|symlink)$/.test((await this.tip.kind(path)) ?? '');
    const [mine, theirs] = isOnTip ? await readAll([ours, await entryAt(this.tip, path)]) : [];
    if (!mine || !theirs?.equals(mine)) throw new Conflict(path);
    return undefined;
  }

  /** Whether the tip keeps something at a path, or a file in the place of one of its folders. */
  async #isTaken(path: string): Promise<boolean> {
    const stays = (other: string): boolean => !this.#vacated.has(other);
    const kind = await this.tip.kind(path);
    if (kind === 'directory')
      return (await this.tip.list()).some((other) => other.startsWith(`${path}/`) && stays(other));
    if (kind) return stays(path);
    for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder)) {
      const above = await this.tip.kind(folder);
      if (above) return above !== 'directory' && stays(folder);
    }
    return false;
  }
}

async function entryAt(snapshot: Snapshot, path: string): Promise<ListedEntry> {
  const kind = await snapshot.kind(path);
  const fileMode = async (): Promise<string> => ((await snapshot.isExecutable(path)) ? '100755' : '100644');
  const mode = kind === 'symlink' ? LINK_MODE : kind === 'submodule' ? '160000' : await fileMode();
  return { mode, read: () => snapshot.read(path) };
}

/** Nothing where one of them is past the size limit. */
async function readAll(entries: readonly ListedEntry[]): Promise<Buffer[]> {
  try {
    return await Promise.all(entries.map(({ read }) => read()));
  } catch (error) {
    if (error instanceof UncheckableError) return [];
    throw error;
  }
}

async function mergeContents(
  path: string,
  old: ListedEntry,
  current: ListedEntry,
  ours: ListedEntry,
): Promise<Pick<ListedEntry, 'read'>> {
  const entries = [current, old, ours];
  const [theirs, start, mine] = entries.some(({ mode }) => mode === '160000') ? [] : await readAll(entries);
  // No rule reads a submodule or a file past the limit, so either version gives the same verdict.
  if (!theirs || !start || !mine) return ours;
  if (mine.equals(theirs) || mine.equals(start)) return current;
  const merged = entries.some(({ mode }) => mode === LINK_MODE) ? undefined : await mergeLines([theirs, start, mine]);
  if (!merged) throw new Conflict(path);
  return merged.equals(theirs) ? current : { read: async () => merged };
}

let lastMerge: Promise<unknown> = Promise.resolve();

/** git's own three-way merge, one process at a time. Nothing where it finds a conflict. */
function mergeLines(versions: readonly Buffer[]): Promise<Buffer | undefined> {
  const merge = async (): Promise<Buffer | undefined> => {
    const folder = mkdtempSync(join(tmpdir(), 'guardrails-'));
    try {
      const names = versions.map((bytes, at) => (writeFileSync(join(folder, String(at)), bytes), String(at)));
      const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
      return await gitBytes(folder, ['merge-file', '--stdout', '--quiet', ...names], env);
    } catch (error) {
      if (error instanceof GitError) return undefined;
      throw error;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  };
  const result = lastMerge.then(merge, merge);
  lastMerge = result;
  return result;
}
