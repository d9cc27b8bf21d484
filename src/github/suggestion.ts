import { applyFixes } from '../core/edits.js';
import type { Finding } from '../core/report.js';
import type { Source } from '../core/source.js';
import { fitsOneHunk, type Hunk } from './hunks.js';

/** A replacement for whole lines. */
export interface Suggestion {
  lastLine: number;
  text: string;
  /** Whether it mends every finding of its line. */
  isWhole: boolean;
}

const MAX_CHARACTERS = 4000;

/** One suggestion with every fix of a line's findings that GitHub can apply. */
export function suggestionFor(
  findings: readonly Finding[],
  source: Source,
  hunks: readonly Hunk[] | undefined,
): Suggestion | undefined {
  const line = findings[0]?.line ?? 1;
  const lastLineOf = ({ fix = [] }: Finding): number =>
    Math.max(line, ...fix.map(({ end }) => source.position(end).line));
  const usable = findings.filter(
    (finding) =>
      finding.fix?.every(({ start }) => source.position(start).line >= line) &&
      fitsOneHunk(hunks, line, lastLineOf(finding)),
  );
  const lastLine = Math.max(line, ...usable.map(lastLineOf));
  const { start } = source.lineSpan(line);
  const current = source.text.slice(start, source.lineSpan(lastLine).end);
  if (usable.length === 0 || current.length > MAX_CHARACTERS) return undefined;
  // GitHub would write the lines back as UTF-8, and without a byte-order mark.
  if (source.encoding === 'utf8-bom' ? line === 1 : source.encoding !== 'utf8') return undefined;
  const fixes = usable.map(({ fix = [] }) =>
    fix.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start })),
  );
  const { text, applied } = applyFixes(current, fixes);
  const replacement = text.replaceAll('\r\n', '\n');
  return text === current || /[^\P{Cc}\t\n]|<!--/u.test(replacement)
    ? undefined
    : { lastLine, text: replacement, isWhole: applied === findings.length };
}
