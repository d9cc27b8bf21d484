import { firstIndexAbove } from '../core/source.js';

/** Where a finding stands in a script or a style sheet, in terms that outlast formatting. */
export interface Place {
  /** The name of its function, or its selector. It is empty at the top of a file. */
  scope: string;
  /** Its statement or declaration, without the statements inside that. */
  exact: string;
  /** The same without the names of variables. */
  shape: string;
  /** The shape of its whole function, or its rule's declarations. */
  owner?: string;
  /** What stands before it and after it, and the variable that it declares. */
  neighbours: (string | undefined)[];
}

/** Keeps, for each of some offsets, the narrowest place that holds it. */
export class PlaceFinder {
  readonly #offsets: number[];
  readonly #found = new Map<number, { width: number; place: () => Place }>();

  constructor(offsets: readonly number[]) {
    this.#offsets = offsets.toSorted((a, b) => a - b);
  }

  offer(start: number, end: number, place: () => Place): void {
    for (const offset of this.#offsets.slice(
      firstIndexAbove(this.#offsets, start - 1),
      firstIndexAbove(this.#offsets, end - 1),
    ))
      if ((this.#found.get(offset)?.width ?? Infinity) >= end - start)
        this.#found.set(offset, { width: end - start, place });
  }

  at(offset: number): Place | undefined {
    return this.#found.get(offset)?.place();
  }
}
