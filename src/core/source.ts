export interface Span {
  start: number;
  end: number;
}

export type Encoding = 'utf8' | 'utf8-bom' | 'utf16le' | 'utf16be' | 'latin1';

export interface Position {
  line: number;
  column: number;
}

/** A decoded file. Only LF ends a line, as in git, so that line numbers agree with a diff. */
export class Source {
  #lineStarts: number[] | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    readonly encoding: Encoding = 'utf8',
  ) {}

  get lineCount(): number {
    return this.#starts().length - (this.text === '' || this.text.endsWith('\n') ? 1 : 0);
  }

  position(offset: number): Position {
    const starts = this.#starts();
    const index = Math.max(0, firstIndexAbove(starts, offset) - 1);
    return { line: index + 1, column: offset - (starts[index] ?? 0) + 1 };
  }

  /** A line without its line end. */
  lineSpan(line: number): Span {
    const starts = this.#starts();
    const start = starts[line - 1] ?? this.text.length;
    const end = (starts[line] ?? this.text.length + 1) - 1;
    return { start, end: end > start && this.text[end - 1] === '\r' ? end - 1 : end };
  }

  #starts(): number[] {
    if (!this.#lineStarts) {
      this.#lineStarts = [0];
      for (let at = this.text.indexOf('\n'); at !== -1; at = this.text.indexOf('\n', at + 1)) {
        this.#lineStarts.push(at + 1);
      }
    }
    return this.#lineStarts;
  }
}

/** Binary search in ascending numbers. */
export function firstIndexAbove(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? Infinity) > value) high = middle;
    else low = middle + 1;
  }
  return low;
}
