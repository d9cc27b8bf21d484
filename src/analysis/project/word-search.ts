import { posix } from 'node:path';
import { append, memoize, memoizeWeakly, once } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import type { SearchScope } from '../../core/snapshot.js';
import type { Source } from '../../core/source.js';
import { escapeRegExp } from '../../core/wording.js';
import { aliasesIn } from './symlinks.js';

/** Fewer files are read sooner than a search has started. */
const FEW_FILES = 1000;
/** Reading every file costs about as much as this many searches. */
const MAX_SEARCHES = 8;
/** How much cheaper a search is whose result is kept. */
const EASE_OF_KEPT = 10;
/** And an index of their words as much as this many looks through them all. */
const MAX_SCANS = 100;
/** From here on, one look for all the words is quicker than one for each. */
const MANY_WORDS = 3;
const TOKEN = /\w+/g;
const ANYWHERE: readonly string[] = [''];

/** A word, and the same with what must stand in front of it. */
interface Spelling {
  word: string;
  text: string;
}

const spellingsOf = (words: readonly string[], after: readonly string[]): Spelling[] =>
  words.flatMap((word) => after.map((start) => ({ word, text: start + word })));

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
  readonly #foreseen: Spelling[] = [];
  #searches = 0;
  #scans = 0;

  constructor(
    private readonly files: Files,
    private readonly paths: () => Promise<readonly string[]>,
  ) {}

  async all(): Promise<NamedSource[]> {
    return this.#read(await this.paths());
  }

  /** One search serves all the words that are announced together. Each may be wanted only `after` one of some texts. */
  expect(words: readonly string[], after = ANYWHERE): void {
    const isUnknown = ({ text }: Spelling): boolean => !this.#candidates.has(text);
    const asked = spellingsOf(words, after).filter(isUnknown);
    if (asked.length === 0) return;
    const unknown = [...asked, ...this.#foreseen.splice(0).filter(isUnknown)];
    const found = this.#search(unknown);
    // A failure belongs to whoever asks for the word.
    found.catch(() => undefined);
    for (const { text } of unknown) this.#candidates.set(text, found);
  }

  /** For words that may be asked for: they join the next search, and start none. */
  foresee(words: readonly string[], after = ANYWHERE): void {
    this.#foreseen.push(...spellingsOf(words, after));
  }

  /** The files that hold it as a whole word, or as a run of whole words. */
  readonly holding = memoize((word: string) => this.holdingAfter(ANYWHERE, word));

  async holdingAfter(after: readonly string[], word: string): Promise<NamedSource[]> {
    this.expect([word], after);
    const lists = new Set(
      await Promise.all(spellingsOf([word], after).flatMap(({ text }) => this.#candidates.get(text) ?? [])),
    );
    const [candidates = []] = lists.size > 1 ? [[...new Set([...lists].flat())]] : lists;
    const [token] = word.match(TOKEN)?.sort((a, b) => b.length - a.length) ?? [];
    const isIndexed = token && candidates === (await this.paths()) && ++this.#scans > MAX_SCANS;
    const read = isIndexed ? ((await this.#index()).get(token) ?? []) : await this.#read(candidates);
    if (isIndexed && token === word && after === ANYWHERE) return read;
    const [start, end] = [/^\w/, /\w$/].map((edge) => (edge.test(word) ? '\\b' : ''));
    // A pattern that starts with plain text is found several times sooner.
    const whole = new RegExp(
      `${escapeRegExp(word)}(?<=(?:${after.map(escapeRegExp).join('|')})${start}.{${word.length}})${end}`,
      's',
    );
    return read.filter(({ source }) => source.text.includes(word) && whole.test(source.text));
  }

  readonly #index = once(async () => {
    const index = new Map<string, NamedSource[]>();
    for (const file of await this.#read(await this.paths()))
      for (const token of new Set(file.source.text.match(TOKEN))) append(index, token, file);
    return index;
  });

  /** Every file that holds one of the words, and maybe others. */
  async mayHoldAny(words: readonly string[]): Promise<NamedSource[]> {
    return this.#read(await this.#search(spellingsOf(words, ANYWHERE)));
  }

  async #search(spellings: readonly Spelling[]): Promise<readonly string[]> {
    const [words = [], texts = []] = (['word', 'text'] as const).map((key) => [
      ...new Set(spellings.map((one) => one[key])),
    ]);
    const paths = await this.paths();
    // Other text has other bytes in each encoding.
    const isPlain = words.every((word) => /^[ -~]+$/.test(word));
    const ease = this.files.snapshot.keepsSearches ? EASE_OF_KEPT : 1;
    const isWorth = paths.length * ease >= FEW_FILES && isPlain && ++this.#searches <= MAX_SEARCHES * ease;
    const found = isWorth ? await this.files.snapshot.search?.(texts, await this.#scope()) : undefined;
    if (!found) return words.length < MANY_WORDS || this.#scans > MAX_SCANS ? paths : this.#holdingAny(words, paths);
    const candidates = new Set([...found, ...(await aliasesIn(this.files)).keys()]);
    return candidates.size === 0 ? [] : paths.filter((path) => candidates.has(path));
  }

  async #holdingAny(words: readonly string[], paths: readonly string[]): Promise<string[]> {
    const any = new RegExp(words.map(escapeRegExp).join('|'));
    this.#scans++;
    return (await this.#read(paths)).flatMap(({ path, source }) => (any.test(source.text) ? path : []));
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
export const MOST_METERED = 100;

/** Where each read is a request, only the files nearest the root. */
export function nearestIfMetered({ snapshot }: Files, paths: string[]): string[] {
  const depthOf = (path: string): number => path.split('/').length;
  return snapshot.isMetered ? paths.sort((a, b) => depthOf(a) - depthOf(b)).slice(0, MOST_METERED) : paths;
}

/** Searches the files of one kind, wherever in the project they are. */
export const projectSearch = (accepts: (path: string) => boolean): ((files: Files) => WordSearch) =>
  memoizeWeakly(
    (files: Files) =>
      new WordSearch(
        files,
        once(async () => nearestIfMetered(files, (await files.snapshot.list()).filter(accepts))),
      ),
  );
