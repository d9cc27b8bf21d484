import { posix } from 'node:path';
import ignore from 'ignore';
import { memoize, once } from '../../core/collections.js';
import { asBug, asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import type { Source } from '../../core/source.js';
import { isInCopy, type Policy } from '../../policy/policy.js';

/** A file that Claude Code would read. */
export interface ConfigFile {
  /** Where Claude Code finds it. Behind a symlink, the source has another path. */
  path: string;
  /** The folder that holds its `.claude`, which is the project root when Claude starts there. */
  home: string;
  source: Source;
  /** The plugin that ships it. */
  plugin?: PluginContext;
}

export interface PluginContext {
  root: string;
  name: string;
  /** The names of its MCP servers. */
  servers: string[];
}

const BUILD_FOLDER = /(^|\/)(node_modules|\.?venv|vendor|dist|_?\.?build|out|target|bin|lib|\.?generated|\.cache)\//;

/** A repository, as Claude Code reads it. */
export class Project {
  /** The paths of the files that were read. */
  readonly opened = new Set<string>();
  readonly unreadable: { path: string; reason: string }[] = [];
  readonly #listed: Set<string>;

  constructor(
    readonly files: Files,
    readonly policy: Policy,
    readonly paths: readonly string[],
    private readonly deleted: ReadonlySet<string> = new Set(),
  ) {
    this.#listed = new Set(paths.filter((path) => /\.(md|mdc|txt|jsonc?|ya?ml)$/i.test(path)));
  }

  readonly #all = once(() => new Set(this.paths));
  readonly has = (path: string): boolean => this.#all().has(path);

  /** Gives a file to `read`, unless it is absent, ignored by git or ignored by the policy. */
  async open<Result>(
    path: string,
    home: string,
    read: (file: ConfigFile) => Result | Promise<Result>,
  ): Promise<Result | undefined> {
    const { files, policy } = this;
    const real = await files.resolve(path);
    if (real.kind !== 'file' || !this.#listed.has(real.path) || policy.ignores(path) || policy.ignores(real.path))
      return undefined;
    return this.reading(real.path, async () => {
      const source = await files.text(path);
      if (!source) return undefined;
      this.opened.add(source.path);
      return read({ path, home, source });
    });
  }

  /** A file past a limit is noted as unreadable, and the rest go on. */
  async reading<Result>(path: string, read: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await read();
    } catch (error) {
      const unreadable = asUncheckable(error, path);
      if (!unreadable) throw asBug(error, 'claude', path);
      this.unreadable.push(unreadable);
      return undefined;
    }
  }

  /** Whether each path leads nowhere in every checkout. */
  async areMissing(paths: readonly string[]): Promise<boolean> {
    return (await Promise.all(paths.map((path) => this.#isMissing(path)))).every(Boolean);
  }

  /** What git ignores, or a package manager installs, may be there. What a change deletes is gone, unless it is built. */
  async #isMissing(path: string): Promise<boolean> {
    const resolved = await this.files.resolve(path);
    if (resolved.kind !== 'missing' || /(^|\/)(node_modules|\.?venv)\//.test(resolved.path)) return false;
    if (this.deleted.has(resolved.path) && !this.isBuildOutput(resolved.path)) return true;
    return !(await this.isIgnoredByGit(resolved.path));
  }

  /** Whether a build or an install evidently writes it: by its folder, as a program, or from a source beside it. */
  isBuildOutput(path: string): boolean {
    if (isInCopy(path)) return false;
    const source = path.replace(/\.([cm]?)js$/, '.$1ts');
    return (
      BUILD_FOLDER.test(path) || /(^|\/)[^./]+(\.exe)?$/.test(path) || (source !== path && this.paths.includes(source))
    );
  }

  async isIgnoredByGit(path: string): Promise<boolean> {
    const names = path.split('/');
    let isIgnored = false;
    for (let depth = 0; depth < names.length; depth++) {
      const rules = await this.#gitignore(names.slice(0, depth).join('/'));
      const below = names.slice(depth).join('/');
      const verdict = ignore.isPathValid(below) ? rules?.test(below) : undefined;
      if (verdict?.ignored || verdict?.unignored) isIgnored = verdict.ignored;
    }
    return isIgnored;
  }

  readonly #gitignore = memoize(async (folder: string) => {
    const source = await this.files.textIfReadable(posix.join(folder, '.gitignore'));
    return source && ignore({ ignorecase: false }).add(source.text);
  });
}

/** About four characters make a token in English prose. */
export function estimateTokens(text: string): number {
  return Math.ceil(text.length / 4);
}

export const HOME_FOLDER =
  /^(\/home\/|\/Users\/|\/root\/|\/mnt\/[a-z]\/Users\/|\/[a-z]\/Users\/|[A-Za-z]:[\\/]+Users[\\/])/;
