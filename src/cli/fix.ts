import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../core/collections.js';
import { applyFixes } from '../core/edits.js';
import { decode, encode } from '../core/encoding.js';
import type { Report } from '../core/report.js';
import { writeAtomically } from './write-file.js';

/** One fix can make room for another, as in a template inside a template. */
const MAX_PASSES = 10;

/** Mends the counted findings that have a fix, and gives the report on what is left. */
export async function fixAll(
  root: string,
  check: () => Promise<Report>,
): Promise<{ report: Report; mended: number; files: number }> {
  const written = new Set<string>();
  let mended = 0;
  for (let pass = 0; ; pass++) {
    const report = await check();
    const before = mended;
    for (const [path, findings] of pass < MAX_PASSES
      ? groupBy(
          report.findings.filter(({ counted, fix }) => counted && fix),
          (finding) => finding.path,
        )
      : []) {
      const bytes = readFileSync(join(root, path));
      const source = decode(path, bytes);
      // A file with damaged characters would lose them on the way back.
      if (!encode(source.text, source.encoding).equals(bytes)) continue;
      const { text, applied } = applyFixes(
        source.text,
        findings.map(({ fix }) => fix ?? []),
      );
      writeAtomically(join(root, path), encode(text, source.encoding));
      mended += applied;
      written.add(path);
    }
    if (mended === before) return { report, mended, files: written.size };
  }
}
