import { posix } from 'node:path';
import { isClaudePath } from '../analysis/paths.js';
import { append } from '../core/collections.js';
import { filesOf } from '../core/files.js';
import type { Change, Snapshot } from '../core/snapshot.js';
import { legacyKindOf } from '../syntax/file-kinds.js';

/** As in git: a deleted and an added file are one if they share half of their text. */
const SIMILARITY = 0.5;

/** Finds the renames with edits that GitHub does not list. Each file costs a request, so only those that rules read. */
export async function withSimilarAsRenamed(
  changes: readonly Change[],
  from: Snapshot,
  to: Snapshot,
): Promise<Change[]> {
  const isRead = (path: string): boolean => legacyKindOf(path) !== undefined || isClaudePath(path);
  const gone = changes.flatMap(({ before, after }) => (before && !after && isRead(before) ? before : []));
  const extensions = new Set(gone.map((path) => posix.extname(path)));
  const added = changes.flatMap(({ before, after }) =>
    after && !before && isRead(after) && extensions.has(posix.extname(after)) ? after : [],
  );
  if (added.length === 0) return [...changes];

  const [olds, news] = await Promise.all([linesOf(gone, from), linesOf(added, to)]);
  const holders = new Map<string, Lines[]>();
  for (const old of olds) for (const line of old.lines) append(holders, line, old);
  const pairs = news.flatMap((file) => {
    const shared = new Map<Lines, number>();
    for (const line of file.lines)
      for (const old of holders.get(line) ?? []) shared.set(old, (shared.get(old) ?? 0) + line.length);
    return [...shared].map(([old, size]) => ({
      before: old.path,
      after: file.path,
      score: size / Math.max(old.size, file.size),
    }));
  });
  const paired = new Set<string | undefined>();
  const renames: Change[] = [];
  for (const { before, after } of pairs.filter(({ score }) => score >= SIMILARITY).sort((a, b) => b.score - a.score)) {
    if (paired.has(before) || paired.has(after)) continue;
    paired.add(before).add(after);
    renames.push({ before, after });
  }
  return [...changes.filter(({ before, after }) => !paired.has(before) && !paired.has(after)), ...renames];
}

interface Lines {
  path: string;
  lines: Set<string>;
  size: number;
}

function linesOf(paths: readonly string[], snapshot: Snapshot): Promise<Lines[]> {
  return Promise.all(
    paths.map(async (path) => {
      const lines = new Set((await filesOf(snapshot).textIfReadable(path))?.text.split(/(?<=\n)/));
      return { path, lines, size: [...lines].reduce((sum, line) => sum + line.length, 0) };
    }),
  );
}
