import type { Edit } from './rule.js';

/** Applies every fix that overlaps no earlier one. A fix is applied whole or not at all. */
export function applyFixes(text: string, fixes: readonly (readonly Edit[])[]): { text: string; applied: number } {
  const taken = new Uint8Array(text.length);
  const accepted = fixes.filter((edits) => {
    const clashes = edits.some(({ start, end }) =>
      start === end ? taken[start] === INSIDE : taken.subarray(start, end).some(Boolean),
    );
    if (clashes) return false;
    for (const { start, end } of edits) taken.fill(INSIDE, start, end).fill(FIRST, start, Math.min(start + 1, end));
    return true;
  });
  let result = '';
  let position = 0;
  for (const edit of accepted.flat().sort((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(position, edit.start) + edit.text;
    position = Math.max(position, edit.end);
  }
  return { text: result + text.slice(position), applied: accepted.length };
}

// An insertion may stand in front of a replaced span, but not inside it.
const FIRST = 1;
const INSIDE = 2;
