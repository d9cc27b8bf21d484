import { memoize, memoizeWeakly, once } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { isNamedAsTestOrTool } from '../../policy/groups.js';
import { isInCopy, type LegacyGroup } from '../../policy/policy.js';
import { holdsScripts, legacyKindOf } from '../../syntax/file-kinds.js';
import { type Links, linksOf } from '../links.js';
import { type Outline, outlineOf } from '../outline.js';
import { mayBeTemplated } from '../pieces.js';
import { aliasesIn } from './symlinks.js';
import { type NamedSource, nearestIfMetered, readableAmong, WordSearch } from './word-search.js';

/** The scripts and pages of a project, in a group or not, as they are for that group's targets. */
export class ProjectScripts {
  readonly search: WordSearch;

  constructor(
    readonly files: Files,
    readonly group: LegacyGroup,
  ) {
    this.search = new WordSearch(
      files,
      once(async () => {
        const paths = await this.paths();
        const others = paths.filter((path) => !group.contains(path));
        return [...(await this.ownPaths()), ...nearestIfMetered(files, others)];
      }),
    );
  }

  readonly paths = once(async (): Promise<string[]> => {
    const [listed, aliases] = [await this.files.snapshot.list(), await aliasesIn(this.files)];
    const all = aliases.size > 0 ? [...new Set([...listed, ...aliases.keys()])] : listed;
    return all.filter((path) => holdsScripts(path) && !isInCopy(path));
  });

  /** Those of the group, ignored or not. */
  readonly ownPaths = once(async () => (await this.paths()).filter(this.group.contains));
  readonly ownSources = once(async () => readableAmong(this.files, await this.ownPaths()));

  /** Whether its name says that it is for a test runner or a tool. A page that a server fills in is for visitors. */
  isNamedAsTestOrTool({ path, source }: NamedSource): boolean {
    return (
      isNamedAsTestOrTool(path, this.group.paths) && !(legacyKindOf(path) === 'template' && mayBeTemplated(source.text))
    );
  }

  /** Nothing for a file that cannot be read. If it is guarded, its own check says so. */
  readonly outlineOf = memoize((path: string): Promise<Outline | undefined> => this.#summarize(path, outlineOf));
  readonly linksOf = memoize((path: string): Promise<Links | undefined> => this.#summarize(path, linksOf));

  async #summarize<Summary>(
    path: string,
    summarize: (path: string, text: string, group: LegacyGroup) => Promise<Summary>,
  ): Promise<Summary | undefined> {
    try {
      const source = holdsScripts(path) ? await this.files.text(path) : undefined;
      return source && (await summarize(path, source.text, this.group));
    } catch (error) {
      if (asUncheckable(error, path)) return undefined;
      throw error;
    }
  }

  async lineAt(path: string, offset: number): Promise<number> {
    return (await this.files.textIfReadable(path))?.position(offset).line ?? 1;
  }
}

const known = memoizeWeakly((files: Files) => memoizeWeakly((group: LegacyGroup) => new ProjectScripts(files, group)));

export const scriptsOf = (files: Files, group: LegacyGroup): ProjectScripts => known(files)(group);
