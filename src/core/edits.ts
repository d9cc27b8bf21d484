import type { Edit, Span } from './rule.js';

/**
 * Applies every fix that overlaps no earlier one. A fix is applied whole or not at all. Findings in one construct may
 * share a fix, which is applied once.
 */
export function applyFixes(text: string, fixes: readonly (readonly Edit[])[]): { text: string; applied: number } {
  const taken = new Uint8Array(text.length + 1);
  const known = new Set<string>();
  const accepted: Placed[] = [];
  let applied = 0;
  for (const fix of fixes) {
    const key = JSON.stringify(fix);
    if (!known.has(key)) {
      const edits = place(fix);
      if (edits.some((edit) => clashes(edit, taken))) continue;
      for (const edit of edits) take(edit, taken);
      for (const edit of edits) accepted.push(edit);
      known.add(key);
    }
    applied++;
  }
  let result = '';
  let position = 0;
  for (const edit of accepted.sort((a, b) => a.start - b.start || a.end - b.end || b.closes - a.closes)) {
    result += text.slice(position, edit.start) + edit.text;
    position = Math.max(position, edit.end);
  }
  return { text: result + text.slice(position), applied };
}

interface Placed extends Edit {
  /** Where the fix's edit before this one starts, or -1. Of two brackets at one offset, the later opened closes first. */
  closes: number;
}

function place(fix: readonly Edit[]): Placed[] {
  const edits = fix.toSorted((a, b) => a.start - b.start);
  let before = -1;
  return edits.map((edit, at) => {
    const previous = edits[at - 1]?.start ?? -1;
    if (previous < edit.start) before = previous;
    return { ...edit, closes: before };
  });
}

const REPLACED = 1;
/** An insertion may stand in front of a replaced span, but not inside it. */
const INSIDE = 2;
const INSERTED = 4;
/** The order of two insertions that open something cannot be told. */
const OPENED = 8;

function clashes({ start, end, closes }: Placed, taken: Uint8Array): boolean {
  if (start === end) return ((taken[start] ?? 0) & (closes < 0 ? INSIDE | OPENED : INSIDE)) !== 0;
  return taken.subarray(start, end).some((marks, at) => marks & (at === 0 ? REPLACED : REPLACED | INSERTED));
}

function take({ start, end, closes }: Placed, taken: Uint8Array): void {
  const first = start < end ? REPLACED : closes < 0 ? INSERTED | OPENED : INSERTED;
  taken.fill(REPLACED | INSIDE, start + 1, end)[start] = (taken[start] ?? 0) | first;
}

/** From the start of the first edit to the end of the last. */
export const hullOf = (edits: readonly Edit[]): Span => ({
  start: edits.reduce((least, { start }) => Math.min(least, start), Infinity),
  end: edits.reduce((most, { end }) => Math.max(most, end), 0),
});
