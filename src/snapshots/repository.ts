import { type SimpleGit, simpleGit } from 'simple-git';
import { CheckError, messageOf } from '../core/errors.js';
import type { Change, Snapshot } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { commitSnapshot, readBlob } from './commit.js';
import { gitRecords, gitSettings } from './git-process.js';
import { type ListedEntry, listedSnapshot } from './memory.js';
import { ObjectReader } from './object-reader.js';

export function isObjectId(text: string): boolean {
  return /^([0-9a-f]{40}|[0-9a-f]{64})$/.test(text);
}

/** A git repository on disk: its refs, its differences and its snapshots. Close it after use. */
export class Repository {
  readonly #git: SimpleGit;
  readonly #objects: ObjectReader;

  constructor(
    readonly root: string,
    private readonly env: NodeJS.ProcessEnv = process.env,
  ) {
    this.#objects = new ObjectReader(root, env);
    // The environment is the user's own: a git hook, for one, names its index in GIT_INDEX_FILE.
    this.#git = simpleGit({
      baseDir: root,
      config: gitSettings(root),
      allowConfig: ['*'],
      allowEnvironment: Object.keys(env),
      unsafe: { allowUnsafeConfigEnvCount: true },
      // Its default waits another 50 ms after git has exited.
      completion: { onClose: true, onExit: false },
    }).env(env);
  }

  close(): void {
    this.#objects.close();
  }

  /** simple-git answers with empty text when git fails silently, so callers check what they get. */
  async run(...args: string[]): Promise<string> {
    try {
      return await this.#git.raw(args);
    } catch (error) {
      throw new CheckError(`git ${args[0]} failed: ${messageOf(error).trim()}`);
    }
  }

  async findCommit(ref: string): Promise<string | undefined> {
    if (ref.startsWith('-')) return undefined;
    const id = (await this.run('rev-parse', '--quiet', '--verify', `${ref}^{commit}`)).trim();
    return isObjectId(id) ? id : undefined;
  }

  async commitOf(ref: string): Promise<string> {
    const id = await this.findCommit(ref);
    if (!id)
      throw new CheckError(`${code(ref)} is not a commit in this repository. Check its spelling, or fetch it first.`);
    return id;
  }

  async mergeBase(one: string, other: string): Promise<string | undefined> {
    const id = (await this.run('merge-base', one, other)).trim();
    return isObjectId(id) ? id : undefined;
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
