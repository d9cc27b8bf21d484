/** Lines of the new file, from `first` to `last`. */
export interface Hunk {
  first: number;
  last: number;
}

/** The lines that take a comment: added lines and their context. No line of content can start with `@@`. */
export function hunksOf(patch: string): Hunk[] {
  return patch.split('\n').flatMap((line) => {
    const [, start, count = '1'] = /^@@ -\d+(?:,\d+)? \+(\d+)(?:,(\d+))? @@/.exec(line) ?? [];
    return start === undefined || count === '0'
      ? []
      : { first: Number(start), last: Number(start) + Number(count) - 1 };
  });
}

/** GitHub refuses a range whose ends lie in different hunks. */
export function fitsOneHunk(hunks: readonly Hunk[] | undefined, first: number, last = first): boolean {
  return hunks?.some((hunk) => hunk.first <= first && last <= hunk.last) ?? false;
}
