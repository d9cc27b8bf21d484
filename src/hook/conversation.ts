import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { stateFolder } from './log.js';

const KEPT_MILLISECONDS = 14 * 24 * 60 * 60 * 1000;
const CALLS_KEPT_MILLISECONDS = 60 * 60 * 1000;

/** FNV-1a, as a name for a file. Loading `node:crypto` would cost the hook more than all its own work. */
export function nameFor(text: string): string {
  let [low, high] = [0x811c9dc5, 0x050c5d1f];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ low, 0x01000193) ^ (high >>> 15);
  }
  return `${(low >>> 0).toString(36)}-${(high >>> 0).toString(36)}`;
}

/** Creates a file unless it is there. Where nothing can be written it says yes, since twice is better than never. */
function createOnce(path: string, content: string | Buffer): boolean {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(path, content, { flag: 'wx' });
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'EEXIST' || !existsSync(path);
  }
}

function readIfThere(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

const namesIn = (folder: string): string[] =>
  statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];

function removeOlder(folder: string, age: number): void {
  for (const path of namesIn(folder).map((name) => join(folder, name))) {
    if (Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > age)
      rmSync(path, { recursive: true, force: true });
  }
}

/** Whether no other copy of Guardrails has answered this very call. */
export function isFirstToAnswer(root: string, input: string, copy: string): boolean {
  const path = join(stateFolder(root), 'calls', nameFor(input));
  return createOnce(path, copy) || readIfThere(path)?.toString() === copy;
}

/** What the hook remembers of one conversation in one work tree. Each item is a file, so parallel hooks need no lock. */
export class Conversation {
  readonly #folder: string;
  readonly #tree: string;

  constructor(
    private readonly root: string,
    session = '',
  ) {
    this.#tree = nameFor(realpathSync.native(root));
    this.#folder = join(stateFolder(root), 'conversations', `${this.#tree}.${nameFor(session)}`);
  }

  hasBegun(): boolean {
    return existsSync(join(this.#folder, 'baseline'));
  }

  read(name: string): Buffer | undefined {
    return readIfThere(join(this.#folder, name));
  }

  write(name: string, content: string | Buffer): void {
    const path = join(this.#folder, name);
    try {
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      writeFileSync(`${path}.${process.pid}`, content);
      renameSync(`${path}.${process.pid}`, path);
    } catch {
      // Without a memory, the last commit is the baseline.
    }
  }

  /** True for the first caller alone. */
  claim(kind: string, subject: string): boolean {
    return createOnce(join(this.#folder, kind, nameFor(subject)), '');
  }

  hasClaimed(kind: string, subject: string): boolean {
    return existsSync(join(this.#folder, kind, nameFor(subject)));
  }

  /** Forgets the claims whose subjects are gone, so that they count anew if they come back. */
  keepOnly(kind: string, subjects: readonly string[]): void {
    const kept = new Set(subjects.map(nameFor));
    for (const name of namesIn(join(this.#folder, kind)))
      if (!kept.has(name)) rmSync(join(this.#folder, kind, name), { force: true });
  }

  /** Whether another conversation in this work tree has claimed it since a time, and this one has not. */
  isOthers(kind: string, subject: string, since: number): boolean {
    const claimedAt = (folder: string): number =>
      statSync(join(folder, kind, nameFor(subject)), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const parent = dirname(this.#folder);
    return (
      claimedAt(this.#folder) === 0 &&
      namesIn(parent).some((name) => name.startsWith(`${this.#tree}.`) && claimedAt(join(parent, name)) > since)
    );
  }

  removeStale(): void {
    removeOlder(dirname(this.#folder), KEPT_MILLISECONDS);
    removeOlder(join(stateFolder(this.root), 'calls'), CALLS_KEPT_MILLISECONDS);
  }
}
