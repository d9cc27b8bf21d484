import { chunks } from '../core/collections.js';
import type { Change } from '../core/snapshot.js';
import { isGuarded } from '../policy/policy.js';
import { holdsScripts } from '../rules/legacy/files.js';
import type { Sides } from './change-checks.js';
import { checkFile } from './file-checks.js';
import type { Side } from './side.js';

interface Selection {
  /** Unchanged files too. */
  everything: boolean;
  includes(path: string): boolean;
  /** Nobody asks what was fixed, so the base matters only where the head has problems. */
  onlyNew?: boolean;
}

/** Runs the rules that look at one file at a time. Gives the files that needed no look at the base. */
export async function checkFiles(
  head: Side,
  base: Side | undefined,
  changes: readonly Change[],
  { everything, includes, onlyNew }: Selection,
): Promise<Set<string>> {
  const earlierPath = new Map(changes.flatMap(({ before, after }) => (after ? [[after, before]] : [])));
  const textBefore = (path: string) => async (): Promise<string> => {
    const before = earlierPath.has(path) ? earlierPath.get(path) : path;
    return (before ? await base?.files.textIfReadable(before) : undefined)?.text ?? '';
  };
  const checkAll = async (side: Side, paths: readonly string[]): Promise<void> => {
    const wanted = paths.filter((path) => isGuarded(side.policy, path) && (side === base || includes(path)));
    // Several at a time, so that git streams the next blobs while one is parsed.
    for (const batch of chunks(wanted, 32))
      await Promise.all(
        batch.map((path) => checkFile(side, path, base && side === head ? textBefore(path) : undefined)),
      );
  };

  const paths = everything ? await head.files.snapshot.list() : [...earlierPath.keys()];
  await checkAll(head, paths);
  if (!base) return new Set();
  if (!onlyNew || head.problems.size > 0)
    await checkAll(
      base,
      changes.flatMap(({ before }) => before ?? []),
    );
  const affected = new Set(
    (await affectedByPolyfills({ base, head, changes })).filter((path) => !earlierPath.has(path)),
  );
  if (!everything) await checkAll(head, [...affected]);
  await checkAll(base, [...affected]);
  return new Set(paths.filter((path) => !earlierPath.has(path) && !affected.has(path)));
}

/** The unchanged files whose findings may differ all the same, because a polyfill came or went. */
async function affectedByPolyfills({ base, head, changes }: Sides): Promise<string[]> {
  const affected: string[] = [];
  for (const group of head.policy.legacy) {
    const definitionsOf = async (side: Side, paths: (string | undefined)[]): Promise<Set<string>> => {
      const scripts = paths
        .filter((path) => path !== undefined)
        .filter((path) => holdsScripts(path) && group.contains(path));
      const sets = await Promise.all(
        scripts.map((path) => side.attempt('api/', path, () => side.group(group).definitionsIn(path))),
      );
      return new Set(sets.flatMap((keys) => [...(keys ?? [])]));
    };
    const before = await definitionsOf(
      base,
      changes.map((change) => change.before),
    );
    const after = await definitionsOf(
      head,
      changes.map((change) => change.after),
    );
    const names = [...before, ...after]
      .filter((key) => before.has(key) !== after.has(key))
      .map((key) => key.slice(key.indexOf('.') + 1));
    if (names.length === 0) continue;
    // Code that leans on these two names neither of them.
    const wanted = names.map((name) => (name === 'intl' ? 'intl|locale' : name === 'pointerevent' ? 'pointer' : name));
    const mentions = new RegExp([...new Set(wanted)].join('|'), 'i');
    affected.push(...(await head.group(group).mentioning(({ text }) => mentions.test(text))));
  }
  return affected;
}
