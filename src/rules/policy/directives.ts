import { distance } from 'fastest-levenshtein';
import type { Comment } from '../../core/suppressions.js';

/** A comment, and the text that it stands in. */
export interface Placed {
  comment: Comment;
  text: string;
}

/** The line that another linter's comment covers, or else the lines around it. */
function codeAround({ comment: { start, end, text: content }, text }: Placed): string[] {
  const before = text.slice(Math.max(0, start - 400), start).split('\n');
  const after = text.slice(end, end + 400).split('\n');
  const firstFilled = (lines: string[]): string => lines.find((line) => line.trim() !== '') ?? '';
  const lines = content.includes('-next-line')
    ? [after[1] ?? '']
    : content.includes('-line')
      ? [`${before.at(-1)}${after[0]}`]
      : [firstFilled(before.reverse()), firstFilled(after)];
  return lines.map((line) => line.replace(/\s+/g, '').slice(0, 200));
}

/** Whether a directive still stands where it stood. Its line may have been edited, but not replaced. */
export function coversSameCode(old: Placed, now: Placed): boolean {
  const [olds, news] = [codeAround(old), codeAround(now)];
  return olds.some((line, at) => {
    const other = news[at] ?? '';
    return distance(line, other) <= Math.max(line.length, other.length) / 3;
  });
}
