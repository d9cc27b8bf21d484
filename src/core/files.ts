import { posix } from 'node:path';
import { memoize, memoizeWeakly } from './collections.js';
import { decode, isBinary } from './encoding.js';
import { UncheckableError } from './errors.js';
import { LIMITS } from './limits.js';
import type { EntryKind, Snapshot } from './snapshot.js';
import type { Source } from './source.js';

/** `outside` is what this snapshot cannot see: beyond the repository, or inside a submodule. */
export type Resolved = { kind: 'file' | 'directory'; path: string } | { kind: 'missing' | 'outside'; path: string };

export class BinaryFileError extends UncheckableError {}

/** Reads a snapshot as text, following symlinks only while they stay inside the repository. */
export class Files {
  constructor(readonly snapshot: Snapshot) {}

  readonly resolve = memoize(async (path: string): Promise<Resolved> => {
    // Most paths are a plain name in a folder that is already known.
    const cut = path.lastIndexOf('/');
    const folder = cut > 0 ? await this.resolve(path.slice(0, cut)) : undefined;
    const isKnown = folder?.kind === 'directory';
    const pending = isKnown ? [path.slice(cut + 1)] : path.split('/');
    let current = isKnown ? folder.path : '';
    let kind: 'file' | 'directory' = 'directory';
    let hops = 0;
    for (let name = pending.shift(); name !== undefined; name = pending.shift()) {
      if (name === '' || name === '.') continue;
      if (name === '..' && current === '') return { kind: 'outside', path };
      const next = name === '..' ? current.replace(/\/?[^/]+$/, '') : current ? `${current}/${name}` : name;
      const found: EntryKind | undefined =
        name === '..' ? 'directory' : kind === 'file' ? undefined : await this.snapshot.kind(next);
      if (!found) return { kind: 'missing', path: posix.join(next, ...pending) };
      if (found === 'submodule' || name === '.git') return { kind: 'outside', path };
      if (found === 'symlink') {
        const target = (await this.snapshot.read(next)).toString();
        if (/^(\/|[a-z]:[\\/])/i.test(target)) return { kind: 'outside', path };
        if (++hops > LIMITS.symlinkHops) return { kind: 'missing', path };
        pending.unshift(...target.split('/'));
      } else {
        current = next;
        kind = found;
      }
    }
    return { kind, path: current };
  });

  /** The text at a path, or nothing where no file is. The source bears the path of the real file. */
  async text(path: string): Promise<Source | undefined> {
    const resolved = await this.resolve(path);
    return resolved.kind === 'file' ? this.#decode(resolved.path) : undefined;
  }

  /** The files below a folder, by the names that they have there, symlinked folders included. */
  async below(folder: string, visited: readonly string[] = []): Promise<string[]> {
    const real = await this.resolve(folder);
    if (real.kind !== 'directory' || visited.includes(real.path)) return [];
    const paths: string[] = [];
    for (const name of await this.snapshot.children(real.path)) {
      const path = `${folder}/${name}`;
      if (name === 'node_modules') continue;
      if ((await this.resolve(path)).kind === 'file') paths.push(path);
      else paths.push(...(await this.below(path, [...visited, real.path])));
    }
    return paths;
  }

  /** For a file that is read only to judge another one. */
  async textIfReadable(path: string): Promise<Source | undefined> {
    try {
      return await this.text(path);
    } catch (error) {
      if (error instanceof UncheckableError) return undefined;
      throw error;
    }
  }

  readonly #decode = memoize(async (path: string): Promise<Source> => {
    const source = decode(path, await this.snapshot.read(path));
    if (isBinary(source)) throw new BinaryFileError('it is binary, or UTF-16 without a byte-order mark', path);
    if (/^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\noid /.test(source.text)) {
      throw new UncheckableError('git holds only a Git LFS pointer to it', path);
    }
    return source;
  });
}

export function assertWithinSize(path: string, bytes: number, limit: number = LIMITS.fileBytes): void {
  if (bytes <= limit) return;
  const megabytes = (size: number): string => `${+(size / 2 ** 20).toFixed(2)} MB`;
  throw new UncheckableError(`it is ${megabytes(bytes)}, over the limit of ${megabytes(limit)}`, path);
}

/** One reader a snapshot, so that a file is decoded once whoever asks. */
export const filesOf = memoizeWeakly((snapshot: Snapshot) => new Files(snapshot));
