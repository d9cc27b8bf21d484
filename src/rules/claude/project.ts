import { posix } from 'node:path';
import ignore from 'ignore';
import { memoize } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import type { Problem, Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import type { Policy } from '../../policy/policy.js';

/** Reports a `claude/` rule, named without its family, in one file. */
export type Flag = (rule: string, span: Span, message: string, more?: Partial<Problem>) => void;

/** A file that Claude Code would read. */
export interface ConfigFile {
  /** Where Claude Code finds it. Behind a symlink, the source has another path. */
  path: string;
  /** The folder that holds its `.claude`, which is the project root when Claude starts there. */
  home: string;
  source: Source;
  flag: Flag;
}

export const FILE_START: Span = { start: 0, end: 0 };

/** The repository, as the `claude/` rules see it. */
export class Project {
  readonly opened = new Set<string>();
  readonly #listed: Set<string>;

  constructor(
    readonly context: Context<Policy>,
    readonly paths: readonly string[],
  ) {
    this.#listed = new Set(paths.filter((path) => /\.(md|mdc|txt|jsonc?|ya?ml)$/i.test(path)));
  }

  flagIn(source: Source): Flag {
    return (rule, { start, end }, message, more) =>
      this.context.report(source, { rule: `claude/${rule}`, start, end, message, ...more });
  }

  /** Runs `check` on a file, unless it is absent, ignored by git or ignored by the policy. */
  async open<Result>(
    path: string,
    home: string,
    check: (file: ConfigFile) => Result | Promise<Result>,
  ): Promise<Result | undefined> {
    const { files, policy } = this.context;
    const real = await files.resolve(path);
    if (real.kind !== 'file' || !this.#listed.has(real.path) || policy.ignores(path) || policy.ignores(real.path))
      return undefined;
    return this.context.attempt('claude/', real.path, async () => {
      const source = await files.text(path);
      if (!source) return undefined;
      this.opened.add(source.path);
      const flag = this.flagIn(source);
      if (source.encoding.startsWith('utf16'))
        flag(
          'encoding',
          FILE_START,
          'This file is saved as UTF-16. Claude Code reads UTF-8, so it makes nothing of it.',
        );
      return check({ path, home, source, flag });
    });
  }

  /** Whether each path leads nowhere in every checkout. */
  async areMissing(paths: readonly string[]): Promise<boolean> {
    return (await Promise.all(paths.map((path) => this.#isMissing(path)))).every(Boolean);
  }

  /** What git ignores, or a package manager installs, may be there. */
  async #isMissing(path: string): Promise<boolean> {
    const resolved = await this.context.files.resolve(path);
    if (resolved.kind !== 'missing' || /(^|\/)(node_modules|\.?venv)\//.test(resolved.path)) return false;
    return !(await this.isIgnoredByGit(resolved.path));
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
    const source = await this.context.files.textIfReadable(posix.join(folder, '.gitignore'));
    return source && ignore({ ignorecase: false }).add(source.text);
  });
}

/** About four characters make a token in English prose. */
export function estimateTokens(text: string): number {
  return Math.ceil(text.length / 4);
}

export const HOME_FOLDER =
  /^(\/home\/|\/Users\/|\/root\/|\/mnt\/[a-z]\/Users\/|\/[a-z]\/Users\/|[A-Za-z]:[\\/]+Users[\\/])/;
