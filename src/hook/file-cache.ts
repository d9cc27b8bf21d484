import { CacheEntry } from '../core/cache-entry.js';
import type { Cache } from '../core/host.js';
import { summaries, type SummaryStore } from '../core/remember.js';

type Known = Record<string, unknown>;

/** Two a file: an edit's old text is the last call's new one, or its old one if that call was blocked. */
const VERSIONS = [0, 1];

/** Keeps what is known of each text that a call reads, the edited file's or a provider's, for the next call. */
export class FileCache implements SummaryStore {
  readonly #read: { path: string; text: string; version?: number; size: number }[] = [];

  constructor(
    private readonly cache: Cache,
    private readonly root: string,
  ) {}

  load(path: string, text: string): Known | undefined {
    for (const version of VERSIONS) {
      const known = this.#entry(path, text, version).read();
      if (!known) continue;
      this.#read.push({ path, text, version, size: Object.keys(known).length });
      return known;
    }
    this.#read.push({ path, text, size: 0 });
    return undefined;
  }

  /** `refused` is a text that will not be written, and so not be asked for again. */
  save(refused?: string): void {
    const taken = new Set(
      this.#read.flatMap(({ path, text, version }) =>
        version === undefined ? [] : this.#entry(path, text, version).name,
      ),
    );
    for (const file of this.#read.filter(({ text }) => text !== refused)) {
      const { path, text, size } = file;
      // Another version of the file may hold a slot, and so may another file.
      file.version ??= VERSIONS.find((version) => !taken.has(this.#entry(path, text, version).name)) ?? 0;
      taken.add(this.#entry(path, text, file.version).name);
      const known = summaries.of(text);
      if (Object.keys(known).length > size) this.#entry(path, text, file.version).write(known);
    }
  }

  #entry(path: string, text: string, version: number): CacheEntry<Known> {
    return new CacheEntry(this.cache, `file-${version}`, text, `${this.root}/${path}`);
  }
}
