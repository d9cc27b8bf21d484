import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { once } from '../core/collections.js';
import { CheckError } from '../core/errors.js';
import type { Cache } from '../core/host.js';
import type { Change, Snapshot } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { changesAt, RAW_CHANGES } from './changes.js';
import { commitSnapshot, idInRecord, type Objects, pathInRecord, readBlob } from './commit.js';
import { gitBytes, GitError, gitRecords } from './git-process.js';
import { type ListedEntry, listedSnapshot } from './memory.js';
import { ObjectReader } from './object-reader.js';
import { MissingBlobs, withRetries } from './partial-clone.js';
import { CommitSearch } from './search.js';

export function isObjectId(text: string): boolean {
  return /^([0-9a-f]{40}|[0-9a-f]{64})$/.test(text);
}

/** A git repository on disk: its refs, its differences and its snapshots. Close it after use. */
export class Repository {
  readonly #objects: ObjectReader;
  readonly #search: CommitSearch;
  #missing: MissingBlobs | undefined;

  constructor(
    readonly root: string,
    private readonly env: NodeJS.ProcessEnv = process.env,
    cache?: Cache,
  ) {
    this.#search = new CommitSearch(root, env, cache);
    this.#objects = new ObjectReader(root, env);
  }

  close(): void {
    this.#objects.close();
  }

  async run(...args: string[]): Promise<string> {
    return (await gitBytes(this.root, args, this.env)).toString();
  }

  async fetch(args: readonly string[], settings: string[] = [], input?: string): Promise<void> {
    const { fetchInto } = await import('./git-client.js');
    await fetchInto(this.root, settings, ['--no-tags', '--no-recurse-submodules', ...args], { env: this.env, input });
  }

  /** For a command whose exit code 1 means "no". */
  async ask(...args: string[]): Promise<string | undefined> {
    try {
      return (await this.run(...args)).trim();
    } catch (error) {
      if (error instanceof GitError && error.status === 1) return undefined;
      throw error;
    }
  }

  async findCommit(ref: string): Promise<string | undefined> {
    if (ref.startsWith('-')) return undefined;
    const id = await this.ask('rev-parse', '--quiet', '--verify', `${ref}^{commit}`);
    return id && isObjectId(id) ? id : undefined;
  }

  async commitOf(ref: string): Promise<string> {
    const id = await this.findCommit(ref);
    if (!id)
      throw new CheckError(`${code(ref)} is not a commit in this repository. Check its spelling, or fetch it first.`);
    return id;
  }

  mergeBase(one: string, other: string): Promise<string | undefined> {
    return this.ask('merge-base', one, other);
  }

  async isShallow(): Promise<boolean> {
    return (await this.run('rev-parse', '--is-shallow-repository')).trim() === 'true';
  }

  /** `sides` are git diff's: two commits, one commit against the work tree, or `--cached`. */
  async changes(...sides: string[]): Promise<Change[]> {
    // In a partial clone, finding renames fetches blobs.
    const fields = await withRetries(() => gitRecords(this.root, ['diff', ...RAW_CHANGES, ...sides, '--'], this.env));
    return changesAt(fields, 0).changes;
  }

  /** `records` stands in for `git ls-tree`. */
  commit(id: string, objects = this.objects, records = () => this.#records(id)): Snapshot {
    return {
      ...commitSnapshot(id, objects, once(records)),
      search: (words, scope) => this.#search.search(id, words, scope),
    };
  }

  readonly objects: Objects = {
    read: async (object, limit) => {
      await this.#missing?.ensure(object);
      return this.#objects.read(object, limit);
    },
  };

  #records(commit: string): Promise<string[]> {
    return withRetries(() => gitRecords(this.root, ['ls-tree', '-r', '-z', commit], this.env));
  }

  /** In a partial clone, makes reads from these commits fetch in batches. `isWanted` names the first batch. */
  async batchFetches(commits: readonly string[], isWanted: (path: string) => boolean): Promise<void> {
    if ((await this.ask('config', '--get', 'remote.origin.promisor')) !== 'true') return;
    const records = (await Promise.all(commits.map((commit) => this.#records(commit)))).flat();
    const listed = await this.run(
      'rev-list',
      '--objects',
      '--no-object-names',
      '--no-walk',
      '--missing=print',
      ...commits,
    );
    const absent = new Set(listed.split('\n').flatMap((line) => (line.startsWith('?') ? line.slice(1) : [])));
    const missing = records.filter((record) => absent.has(idInRecord(record)));
    const flags = ['--no-write-fetch-head', '--filter=blob:none', '--stdin', 'origin'];
    const fetch = (ids: readonly string[]): Promise<void> =>
      this.fetch(flags, ['fetch.negotiationAlgorithm=noop'], `${ids.join('\n')}\n`);
    this.#missing = new MissingBlobs(
      new Map(missing.map((record) => [idInRecord(record), pathInRecord(record)])),
      fetch,
    );
    this.#missing.expect(isWanted);
  }

  /** The commits that are being merged into HEAD. */
  async mergeHeads(): Promise<string[]> {
    const file = resolve(this.root, (await this.run('rev-parse', '--git-path', 'MERGE_HEAD')).trim());
    return existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(isObjectId) : [];
  }

  async index(): Promise<Snapshot> {
    const entries = new Map<string, ListedEntry>();
    for (const record of await gitRecords(this.root, ['ls-files', '-z', '--stage'], this.env)) {
      const tab = record.indexOf('\t');
      const [mode = '', id = '', stage] = record.slice(0, tab).split(' ');
      const path = record.slice(tab + 1);
      if (stage !== '0') throw new CheckError(`${code(path)} has a merge conflict. Resolve and stage it first.`);
      entries.set(path, { mode, read: () => readBlob(this.#objects, id, path) });
    }
    return listedSnapshot(entries);
  }
}
