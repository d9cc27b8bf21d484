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
