import { isLeftOut } from '../analysis/project/left-out.js';
import { chunks } from '../core/collections.js';
import type { Source } from '../core/source.js';
import { groupsFor, isLegacy } from '../policy/groups.js';
import type { Family } from '../rules/family.js';
import { holdsScripts, legacyKindOf } from '../syntax/file-kinds.js';
import type { CheckedSide, FixTaker } from './side.js';

export interface FileRun {
  families: readonly Family[];
  /** A file's text in the base, where the check has one and this is the head. */
  textBefore?(path: string): Promise<string>;
  onFix?: FixTaker;
}

const READ_AHEAD = 32;

/** Runs the checks that look at one file at a time. */
export async function checkFiles(side: CheckedSide, paths: readonly string[], run: FileRun): Promise<void> {
  const { files, policy } = side;
  const { families, textBefore, onFix } = run;
  side.beside =
    paths.length <= READ_AHEAD ? paths.filter((path) => holdsScripts(path) && isLegacy(policy, path)) : undefined;
  for (const batch of chunks(
    paths.filter((path) => !policy.ignores(path)),
    READ_AHEAD,
  )) {
    // Asked for together, so that git streams the next blobs while one is parsed.
    const reads = batch.map((path) => {
      const readers = families.filter((family) => family.reads?.(path, policy));
      return { path, readers, reading: readers[0] && side.attempt(readers[0].name, path, () => files.text(path)) };
    });
    for (const { reading } of reads) reading?.catch(() => undefined);
    for (const { path, readers, reading } of reads) {
      for (const { name, checkPath } of families)
        if (checkPath) await side.attempt(name, path, () => checkPath(side, path));
      const source = await reading;
      if (!source || isCheckedElsewhere(side, path, source)) continue;
      if (await isLeftOut(side, { path, source })) {
        side.leftOut.add(path);
        continue;
      }
      const file = { path, source, before: textBefore && (() => textBefore(path)) };
      for (const { name, checkFile } of readers) await side.attempt(name, path, () => checkFile?.(side, file));
      await side.releaseFixes(path, onFix);
    }
  }
}

/** The target of a symlink is checked, or ignored, under its own name if its groups cover that. A package is not ours. */
function isCheckedElsewhere({ policy }: CheckedSide, path: string, { path: real }: Source): boolean {
  if (real === path) return false;
  const isCovered = groupsFor(policy.legacy, path).every((group) => group.contains(real));
  return (
    real.includes('node_modules/') || (isCovered && legacyKindOf(real) === legacyKindOf(path) && !policy.ignores(real))
  );
}
