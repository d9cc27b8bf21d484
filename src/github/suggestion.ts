import { applyFixes } from '../core/edits.js';
import type { Finding } from '../core/report.js';
import type { Edit } from '../core/rule.js';
import { Source } from '../core/source.js';
import { fitsOneHunk, type Hunk } from './hunks.js';

/** A replacement for whole lines. */
export interface Suggestion {
  firstLine: number;
  lastLine: number;
  text: string;
  /** Whether it fixes every finding of its comment. */
  isWhole: boolean;
  /** What the reader must check first. */
  unproven: string[];
}

export const editsOf = ({ fix, suggestion }: Finding): Edit[] | undefined => fix ?? suggestion?.edits;

const MAX_CHARACTERS = 12_000;

/**
 * The suggestions for the comments on one file. Two that share a line cannot be applied together, so the one that
 * starts first takes in the fixes of the comments on its lines.
 */
export function suggestionsFor(
  comments: readonly (readonly Finding[])[],
  source: Source,
  hunks: readonly Hunk[] | undefined,
): Map<readonly Finding[], Suggestion> {
  const linesOf = (finding: Finding): [number, number] => {
    const edits = editsOf(finding) ?? [];
    return [
      edits.reduce((first, { start }) => Math.min(first, source.position(start).line), finding.line),
      edits.reduce((last, { end }) => Math.max(last, source.position(end).line), finding.line),
    ];
  };
  const isUsable = (finding: Finding): boolean => {
    const [first, last] = linesOf(finding);
    const length = source.lineSpan(last).end - source.lineSpan(first).start;
    return (
      editsOf(finding) !== undefined &&
      finding.path === source.path &&
      length <= MAX_CHARACTERS &&
      fitsOneHunk(hunks, first, last)
    );
  };
  const usable = comments.flatMap((comment) =>
    comment.filter(isUsable).map((finding) => ({ comment, finding, lines: linesOf(finding) })),
  );
  usable.sort((a, b) => a.lines[0] - b.lines[0] || b.lines[1] - a.lines[1]);

  const clusters: { comment: readonly Finding[]; firstLine: number; lastLine: number; findings: Finding[] }[] = [];
  for (const {
    comment,
    finding,
    lines: [firstLine, lastLine],
  } of usable) {
    const current = clusters.at(-1);
    if (!current || firstLine > current.lastLine) clusters.push({ comment, firstLine, lastLine, findings: [finding] });
    else Object.assign(current, { lastLine: Math.max(current.lastLine, lastLine) }).findings.push(finding);
  }
  return new Map(
    clusters.flatMap(({ comment, firstLine, lastLine, findings }) => {
      const own = findings.filter((finding) => comment.includes(finding));
      const text = replacementOf(source, firstLine, lastLine, [
        ...own,
        ...findings.filter((one) => !own.includes(one)),
      ]);
      const isWhole =
        applyFixes(
          source.text,
          own.map((finding) => editsOf(finding) ?? []),
        ).applied === comment.length;
      const unproven = [...new Set(findings.flatMap(({ suggestion }) => suggestion?.unproven ?? []))];
      return text === undefined ? [] : [[comment, { firstLine, lastLine, text, isWhole, unproven }]];
    }),
  );
}

function replacementOf(
  source: Source,
  firstLine: number,
  lastLine: number,
  findings: readonly Finding[],
): string | undefined {
  // GitHub would write the lines back as UTF-8, and without a byte-order mark.
  if (source.encoding === 'utf8-bom' ? firstLine === 1 : source.encoding !== 'utf8') return undefined;
  const { start } = source.lineSpan(firstLine);
  const current = source.text.slice(start, source.lineSpan(lastLine).end);
  const fixes = findings.map((finding) =>
    (editsOf(finding) ?? []).map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start })),
  );
  // It cannot change line ends either.
  const text = applyFixes(current, fixes).text.replaceAll('\r\n', '\n');
  const isExpressible = text !== current.replaceAll('\r\n', '\n') && !/[^\P{Cc}\t\n]|<!--/u.test(text);
  return isExpressible && text.length <= 2 * MAX_CHARACTERS ? text : undefined;
}
