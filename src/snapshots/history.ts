import { CheckError } from '../core/errors.js';
import type { Change, Snapshot } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { changesAt, RAW_CHANGES } from './changes.js';
import { type Objects, parseTree } from './commit.js';
import { kindOfMode } from './memory.js';
import type { GitObject } from './object-reader.js';
import { withRetries } from './partial-clone.js';
import type { Repository } from './repository.js';

export interface Commit {
  commit: string;
  parent?: string;
  date: string;
  subject: string;
  changes: Change[];
}

const ROOM_FOR_OBJECTS = 64 * 2 ** 20;
const ROOM_FOR_RECORDS = 1_000_000;

/** The commits that are no merges, oldest first, from one `git log`. */
export async function commitsSince(repository: Repository, since: string): Promise<Commit[]> {
  const head = await repository.findCommit('HEAD');
  const isDate = /^\d{4}-\d\d-\d\d([T ].+)?$/.test(since) && !Number.isNaN(Date.parse(since));
  const ref = isDate ? undefined : await repository.findCommit(since);
  // git takes any text for a date, and a misspelt ref would quietly mean "now".
  if (!ref && !isDate && !/^(\d+[ .](hour|day|week|month|year)s?[ .]ago|yesterday)$/.test(since)) {
    throw new CheckError(`${code(since)} is neither a commit nor a date such as \`2026-01-01\` or \`3 months ago\`.`);
  }
  if (!head) return [];
  const range = ref
    ? [`${ref}..${head}`]
    : [`--since=${isDate && since.length === 10 ? `${since} 00:00` : since}`, head];
  const flags = ['--reverse', '--no-merges', '--root', '--no-show-signature', '--no-notes', '--format=%H%n%P%n%cs%n%s'];
  const fields = (await withRetries(() => repository.run('log', ...RAW_CHANGES, ...flags, ...range, '--'))).split('\0');
  const commits: Commit[] = [];
  for (let at = 0; at < fields.length - 1;) {
    const [commit = '', parent, date = '', subject = ''] = (fields[at++] ?? '').split('\n');
    const { changes, next } = changesAt(fields, at);
    at = next;
    commits.push({ commit, parent: parent || undefined, date, subject, changes });
  }
  return commits;
}

/** Snapshots of commits that follow each other. They share most trees and files, and each is read once. */
export class History {
  readonly #objects = new Map<string, Promise<GitObject>>();
  readonly #listings = new Map<string, Promise<string[]>>();
  #bytes = 0;
  #records = 0;
  #last: { commit: string; snapshot: Snapshot } | undefined;

  constructor(private readonly repository: Repository) {}

  /** The head of one step is the base of the next, so what was worked out for it still holds. */
  snapshot(commit: string): Snapshot {
    if (this.#last?.commit === commit) return this.#last.snapshot;
    const records = (): Promise<string[]> => this.#listing(`${commit}^{tree}`, '', commit.length / 2);
    return (this.#last = { commit, snapshot: this.repository.commit(commit, this.#reader, records) }).snapshot;
  }

  readonly #reader: Objects = {
    read: (id, limit) => {
      if (this.#bytes > ROOM_FOR_OBJECTS) {
        this.#objects.clear();
        this.#bytes = 0;
      }
      const object =
        this.#objects.get(id) ??
        this.repository.objects.read(id, limit).then((read) => ((this.#bytes += read.bytes.length), read));
      this.#objects.set(id, object);
      return object;
    },
  };

  /** A tree's records, as `git ls-tree -r` gives them. */
  #listing(tree: string, prefix: string, idLength: number): Promise<string[]> {
    if (this.#records > ROOM_FOR_RECORDS) {
      this.#listings.clear();
      this.#records = 0;
    }
    const list = async (): Promise<string[]> => {
      const entries = [...parseTree((await this.#reader.read(tree)).bytes, idLength)];
      const parts = entries.map(async ([name, { mode, id }]) =>
        kindOfMode(mode) === 'directory'
          ? this.#listing(id, `${prefix}${name}/`, idLength)
          : [`${mode} blob ${id}\t${prefix}${name}`],
      );
      const records = (await Promise.all(parts)).flat();
      this.#records += records.length;
      return records;
    };
    const listing = this.#listings.get(tree + prefix) ?? list();
    this.#listings.set(tree + prefix, listing);
    return listing;
  }
}
