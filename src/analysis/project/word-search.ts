import { posix } from 'node:path';
import { memoize, memoizeWeakly, once } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import type { SearchScope } from '../../core/snapshot.js';
import type { Source } from '../../core/source.js';
import { aliasesIn } from './links.js';

/** Fewer files are read sooner than a search has started. */
const FEW_FILES = 1000;
/** Reading every file costs about as much as this many searches. */
const MAX_SEARCHES = 8;

export interface NamedSource {
  /** Behind a symlink, the source has another path. */
  path: string;
  source: Source;
}

export async function readableAmong(files: Files, paths: readonly string[]): Promise<NamedSource[]> {
  const sources = await Promise.all(paths.map((path) => files.textIfReadable(path)));
  return sources.flatMap((source, at) => (source ? { path: paths[at] ?? '', source } : []));
}

/** Finds the files of a list that hold a word. Where the list is long and the snapshot can search, few are read. */
export class WordSearch {
  readonly #candidates = new Map<string, Promise<readonly string[]>>();
  #searches = 0;

  constructor(
    private readonly files: Files,
    private readonly paths: () => Promise<readonly string[]>,
  ) {}

  async all(): Promise<NamedSource[]> {
    return this.#read(await this.paths());
  }

  /** One search serves all the words that are announced together. */
  expect(words: readonly string[]): void {
    const unknown = [...new Set(words)].filter((word) => !this.#candidates.has(word));
    if (unknown.length === 0) return;
    const found = this.#search(unknown);
    // A failure belongs to whoever asks for the word.
    found.catch(() => undefined);
    for (const word of unknown) this.#candidates.set(word, found);
  }

  async holding(word: string): Promise<NamedSource[]> {
    this.expect([word]);
    const read = await this.#read((await this.#candidates.get(word)) ?? []);
    return read.filter(({ source }) => source.text.includes(word));
  }

  /** Every file that holds one of the words, and maybe others. */
  async mayHoldAny(words: readonly string[]): Promise<NamedSource[]> {
    return this.#read(await this.#search(words));
  }

  async #search(words: readonly string[]): Promise<readonly string[]> {
    const paths = await this.paths();
    // Other text has other bytes in each encoding.
    const isPlain = words.every((word) => /^[ -~]+$/.test(word));
    if (paths.length < FEW_FILES || !isPlain || ++this.#searches > MAX_SEARCHES) return paths;
    const found = await this.files.snapshot.search?.(words, await this.#scope());
    if (!found) return paths;
    const candidates = new Set([...found, ...(await aliasesIn(this.files)).keys()]);
    return candidates.size === 0 ? [] : paths.filter((path) => candidates.has(path));
  }

  readonly #scope = once(async (): Promise<SearchScope> => {
    const paths = await this.paths();
    let folder = posix.dirname(paths[0] ?? '');
    let prefix = `${folder}/`;
    const endings = new Set<string>();
    for (const path of paths) {
      while (folder !== '.' && !path.startsWith(prefix)) prefix = `${(folder = posix.dirname(folder))}/`;
      endings.add(path.slice(path.lastIndexOf('.')));
    }
    return { prefix: folder === '.' ? '' : prefix, endings: [...endings].sort() };
  });

  readonly #read = memoize((paths: readonly string[]) => readableAmong(this.files, paths));
}

/** What one search of the whole project may read where each file is a request. */
const MOST_METERED = 100;

/** Searches the files of one kind, wherever in the project they are. Where reads are metered, those nearest the root. */
export const projectSearch = (accepts: (path: string) => boolean): ((files: Files) => WordSearch) =>
  memoizeWeakly(
    (files: Files) =>
      new WordSearch(
        files,
        once(async () => {
          const paths = (await files.snapshot.list()).filter(accepts);
          const depthOf = (path: string): number => path.split('/').length;
          return files.snapshot.isMetered
            ? paths.sort((a, b) => depthOf(a) - depthOf(b)).slice(0, MOST_METERED)
            : paths;
        }),
      ),
  );
