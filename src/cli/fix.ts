import { chmodSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../core/collections.js';
import { applyFixes } from '../core/edits.js';
import { decode, encode } from '../core/encoding.js';
import type { Report } from '../core/report.js';
import type { Edit } from '../core/rule.js';
import { gitBytes, gitRecords } from '../snapshots/git-process.js';
import { isRepository } from '../snapshots/root.js';
import { writeAtomically } from './write-file.js';

/** One fix can make room for another, as a parent class does for its child. */
const MAX_PASSES = 10;

/** Fixes the counted errors and warnings that have a fix, and gives the report on what is left. */
export async function fixAll(
  root: string,
  check: () => Promise<Report>,
): Promise<{ report: Report; fixed: number; files: number }> {
  const written = new Set<string>();
  let fixed = 0;
  for (let pass = 0; ; pass++) {
    const report = await check();
    const before = fixed;
    const counted =
      pass < MAX_PASSES ? report.findings.filter(({ counted, severity }) => counted && severity !== 'notice') : [];
    const note = (path: string, count: number): void => {
      fixed += count;
      if (count > 0) written.add(path);
    };
    for (const [path, findings] of groupBy(
      counted.filter(({ fix }) => fix),
      (finding) => finding.path,
    ))
      note(
        path,
        edit(
          root,
          path,
          findings.map(({ fix }) => fix ?? []),
        ),
      );
    for (const path of new Set(counted.flatMap(({ makeExecutable }) => makeExecutable ?? []))) {
      await giveRunBit(root, path);
      note(path, 1);
    }
    if (fixed === before) return { report, fixed, files: written.size };
  }
}

/** Gives the number of fixes that were applied. */
function edit(root: string, path: string, fixes: readonly Edit[][]): number {
  const bytes = readFileSync(join(root, path));
  const source = decode(path, bytes);
  // A file with damaged characters would lose them on the way back.
  if (!encode(source.text, source.encoding).equals(bytes)) return 0;
  const { text, applied } = applyFixes(source.text, fixes);
  writeAtomically(join(root, path), encode(text, source.encoding));
  return applied;
}

/** Other checkouts get the mode that git records, so the index changes too. What is staged there stays as it is. */
async function giveRunBit(root: string, path: string): Promise<void> {
  const { mode } = statSync(join(root, path));
  chmodSync(join(root, path), mode | ((mode & 0o444) >> 2));
  if (!isRepository(root)) return;
  const [, blob] =
    /^100644 (\w+) 0\t/.exec(
      (await gitRecords(root, ['ls-files', '-z', '--stage', '--', `:(literal)${path}`]))[0] ?? '',
    ) ?? [];
  if (blob) await gitBytes(root, ['update-index', '--cacheinfo', '100755', blob, path]);
}
