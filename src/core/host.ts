/** Bytes that are kept between runs of one build. An entry may be gone at any time, but is never read damaged. */
export interface Cache {
  read(name: string): Buffer | undefined;
  write(name: string, bytes: Buffer): void;
}

/** What the launcher knows of where Guardrails runs. */
export interface Host {
  /** The package's folder, which holds action.yml and dist/. */
  home: string;
  cache?: Cache;
}

/** Where each file of the bundle stands in a pack, counted from the end of this table. */
export type PackEntries = Record<string, [offset: number, length: number, isDeflated: boolean]>;
