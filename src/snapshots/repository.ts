import { CheckError } from '../core/errors.js';
import type { Change, Snapshot } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { commitSnapshot, readBlob } from './commit.js';
import { gitBytes, GitError, gitRecords } from './git-process.js';
import { type ListedEntry, listedSnapshot } from './memory.js';
import { ObjectReader } from './object-reader.js';

export function isObjectId(text: string): boolean {
  return /^([0-9a-f]{40}|[0-9a-f]{64})$/.test(text);
}

/** A git repository on disk: its refs, its differences and its snapshots. Close it after use. */
export class Repository {
  readonly #objects: ObjectReader;

  constructor(
    readonly root: string,
    private readonly env: NodeJS.ProcessEnv = process.env,
  ) {
    this.#objects = new ObjectReader(root, env);
  }

  close(): void {
    this.#objects.close();
  }

  async run(...args: string[]): Promise<string> {
    return (await gitBytes(this.root, args, this.env)).toString();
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
    const flags = [
      '--raw',
      '-z',
      '--no-abbrev',
      '--find-renames',
      '-l20000',
      '--no-ext-diff',
      '--ignore-submodules=dirty',
    ];
    const fields = await gitRecords(this.root, ['diff', ...flags, ...sides, '--'], this.env);
    const changes: Change[] = [];
    for (let at = 0; at + 1 < fields.length;) {
      const [, , oldId, newId, status = ''] = (fields[at++] ?? '').split(' ');
      const path = fields[at++];
      if (status === 'A') changes.push({ after: path });
      else if (status === 'D') changes.push({ before: path });
      else
        changes.push({
          before: path,
          after: status.startsWith('R') ? fields[at++] : path,
          sameContent: oldId === newId || status === 'R100',
        });
    }
    return changes;
  }

  commit(id: string): Snapshot {
    return commitSnapshot(id, this.#objects, () =>
      gitRecords(this.root, ['ls-tree', '-r', '-z', '--name-only', id], this.env),
    );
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
