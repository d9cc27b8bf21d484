import type { CssSyntaxError, Root } from 'postcss';
import parse from 'postcss/lib/parse';
import parseSafely from 'postcss-safe-parser';

export interface ParsedStyle {
  root: Root;
  /** The first fault. The tree then holds what a browser would recover. */
  fault?: { offset: number; reason: string };
}

// Without `map: false`, postcss would read the source map that a comment names from the disk.
const OPTIONS = { map: false } as const;

export function parseStyle(original: string): ParsedStyle {
  // CSS allows the marks of an HTML comment around a style sheet, and postcss does not.
  const text = original.replace(/^\s*<!--|-->\s*$/g, (mark) => ' '.repeat(mark.length));
  try {
    return { root: (parse as unknown as typeof parseSafely)(text, OPTIONS) as Root };
  } catch (error) {
    if ((error as Error).name !== 'CssSyntaxError') throw error;
    const { input, reason } = error as CssSyntaxError;
    return { root: parseSafely(text, OPTIONS) as Root, fault: { offset: input?.offset ?? 0, reason } };
  }
}
