import { CacheEntry } from '../core/cache-entry.js';
import { append, memoize, once } from '../core/collections.js';
import type { Cache } from '../core/host.js';
import type { SearchScope } from '../core/snapshot.js';
import { gitBytes, GitError, gitRecords } from './git-process.js';

/** A file with one of these is UTF-16, whose words git cannot find. */
const BYTE_ORDER_MARKS = '\xFF\xFE\n\xFE\xFF\n';

/** The files that hold one of the words: a commit's, or the tracked ones on disk. Nothing if git cannot tell. */
export async function grep(
  root: string,
  words: readonly string[],
  { prefix, endings }: SearchScope,
  commit?: string,
  env = process.env,
): Promise<string[] | undefined> {
  const literal = (text: string): string => text.replace(/[*?[\]\\]/g, '\\$&');
  const pathspecs = endings.map((ending) => `:(top,glob)${literal(prefix)}**/*${literal(ending)}`);
  const flags = ['-l', '-z', '-a', '-F', '--no-color', '--no-textconv', '--no-recurse-submodules', '-f', '-'];
  try {
    const records = await gitRecords(
      root,
      ['grep', ...flags, ...(commit ? [commit] : []), '--', ...pathspecs],
      { ...env, LC_ALL: 'C', GIT_LITERAL_PATHSPECS: '0' },
      Buffer.from(`${BYTE_ORDER_MARKS}${words.join('\n')}\n`, 'latin1'),
    );
    return commit ? records.map((record) => record.slice(commit.length + 1)) : records;
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    return error.status === 1 ? [] : undefined;
  }
}

/** What was found in one commit. In any other, the same holds but for the files that differ. */
interface Index {
  commit: string;
  found: [word: string, paths: string[]][];
}

/** Past these, an index is made anew. */
const MAX_DIFFERING = 300;
const MAX_FRESH = 50;
const MAX_WORDS = 500;

/** Searches the commits of one repository, each word once. */
export class CommitSearch {
  readonly #indexes = new Map<string, Index>();

  constructor(
    private readonly root: string,
    private readonly env: NodeJS.ProcessEnv,
    private readonly cache?: Cache,
  ) {}

  async search(commit: string, words: readonly string[], scope: SearchScope): Promise<string[] | undefined> {
    const key = JSON.stringify([this.root, scope]);
    const entry = this.cache && new CacheEntry<Index>(this.cache, 'words', key);
    const known = this.#indexes.get(key) ?? entry?.read();
    const differing = known && (await this.#differing(`${known.commit} ${commit}`));
    const isNear = known && differing && differing.length <= MAX_DIFFERING && known.found.length <= MAX_WORDS;
    const index = isNear ? known : { commit, found: [] };
    const found = new Map(index.found);
    const unknown = words.filter((word) => !found.has(word));
    if (unknown.length > 0) {
      const paths = (await this.#isPartial())
        ? undefined
        : await grep(this.root, unknown, scope, index.commit, this.env);
      if (!paths) return undefined;
      for (const word of unknown) found.set(word, paths);
      index.found = [...found];
      entry?.write(index);
    }
    this.#indexes.set(key, index);
    return [...new Set([...words.flatMap((word) => found.get(word) ?? []), ...(isNear ? differing : [])])];
  }

  /** Nothing where one of the two commits is gone. */
  readonly #differing = memoize(async (pair: string): Promise<string[] | undefined> => {
    const commits = pair.split(' ');
    if (commits[0] === commits[1]) return [];
    if (await this.#isPartial()) return undefined;
    const args = ['diff-tree', '-r', '-z', '--name-only', '--no-renames', ...commits, '--'];
    return gitRecords(this.root, args, this.env).catch(() => undefined);
  });

  /** In a partial clone, git would fetch every file that it searches, one at a time. */
  readonly #isPartial = once(() =>
    gitBytes(
      this.root,
      ['config', '--get-regexp', String.raw`^remote\..*\.promisor$|^extensions\.partialclone$`],
      this.env,
    ).then(
      () => true,
      () => false,
    ),
  );
}

/** What was found on disk, by the ids of the files' content. `searched` are those that every word was looked for in. */
interface DiskIndex {
  searched: string[];
  found: [word: string, ids: string[]][];
}

/** Searches the tracked files on disk, each content once for each word. `unchanged` gives the id that git holds for each. */
export class DiskSearch {
  constructor(
    private readonly root: string,
    private readonly unchanged: ReadonlyMap<string, string>,
    private readonly cache: Cache,
  ) {}

  /** It leaves the changed files to the caller. */
  async search(words: readonly string[], scope: SearchScope): Promise<string[] | undefined> {
    const { entry, pathsById, searched, fresh, found } = this.#indexOf(JSON.stringify(scope));
    const unknown = words.filter((word) => !found.has(word));
    if (unknown.length > 0) {
      const ids = (await grep(this.root, unknown, scope))?.flatMap((path) => this.unchanged.get(path) ?? []);
      if (!ids) return undefined;
      for (const word of unknown) found.set(word, ids);
      entry.write({ searched, found: [...found] });
    }
    const ids = new Set([...words.flatMap((word) => found.get(word) ?? []), ...fresh]);
    return [...ids].flatMap((id) => pathsById.get(id) ?? []);
  }

  readonly #indexOf = memoize((key: string) => {
    const { prefix, endings } = JSON.parse(key) as SearchScope;
    const pathsById = new Map<string, string[]>();
    for (const [path, id] of this.unchanged)
      if (path.startsWith(prefix) && endings.includes(path.slice(path.lastIndexOf('.')))) append(pathsById, id, path);
    const entry = new CacheEntry<DiskIndex>(this.cache, 'disk-words', this.root + key);
    const known = entry.read();
    const old = new Set(known?.searched);
    const ids = [...pathsById.keys()];
    const fresh = ids.filter((id) => !old.has(id));
    return known && fresh.length <= MAX_FRESH && known.found.length <= MAX_WORDS
      ? { entry, pathsById, searched: ids.filter((id) => old.has(id)), fresh, found: new Map(known.found) }
      : { entry, pathsById, searched: ids, fresh: [], found: new Map<string, string[]>() };
  });
}
