import { posix } from 'node:path';
import { scriptsIn } from '../../analysis/js/script.js';
import { mayBeTemplated, type Piece } from '../../analysis/pieces.js';
import { scriptsOf } from '../../analysis/project/scripts.js';
import type { NamedSource } from '../../analysis/project/word-search.js';
import { memoize, memoizeWeakly } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import type { Source } from '../../core/source.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { type Assumption, kindOf } from '../assumptions.js';
import { type GlobalNames, globalNamesOf } from './global-names.js';

/** One fix is not worth parsing more files outside the group. */
const MAX_OUTSIDERS = 100;

/** Two of these are never parts of one page. */
export const isWholePage = memoizeWeakly(
  ({ path, text }: Source): boolean =>
    /\.html?$/i.test(path) && /^\s*<!doctype html/i.test(text) && !mayBeTemplated(text),
);

interface Use extends GlobalNames {
  path: string;
  /** Tells the scripts of a page apart. The renderings of one share it. */
  start?: number;
}

/** The scripts that may share a page with those of a group: any in the project, unless a whole page shows otherwise. */
class Neighbours {
  constructor(
    private readonly files: Files,
    private readonly group: LegacyGroup,
  ) {}

  /** Whether all scripts but this piece of `source` bear the assumption out. Nothing where not all could be read. */
  async confirm(assumption: Assumption, source: Source, { fragment }: Piece): Promise<boolean | undefined> {
    const { name } = assumption;
    const { isDisprovedBy } = kindOf(assumption);
    const isOther = ({ path, start }: Use): boolean => path !== source.path || start !== fragment?.locate(0);
    const holders = (await scriptsOf(this.files, this.group).search.holding(name)).filter((file) =>
      file.source === source ? fragment : this.#maySharePage(source, file),
    );
    const own = holders.filter(({ path }) => this.group.contains(path));
    const isRead = holders.length - own.length <= MAX_OUTSIDERS;
    for (const { path } of isRead ? holders : own) {
      const uses = await this.#usesIn(path);
      if (!uses || uses.some((use) => isOther(use) && isDisprovedBy(use, name))) return false;
    }
    return isRead && !this.files.snapshot.isMetered ? true : undefined;
  }

  #maySharePage(source: Source, other: NamedSource): boolean {
    if (isWholePage(source) && isWholePage(other.source)) return false;
    if (this.group.contains(other.path)) return true;
    return isWholePage(source)
      ? source.text.includes(posix.basename(other.path))
      : !scriptsOf(this.files, this.group).isNamedAsTestOrTool(other);
  }

  /** Nothing for a file that cannot be analysed, which may know any name. */
  readonly #usesIn = memoize(async (name: string): Promise<Use[] | undefined> => {
    try {
      const { path = name, text = '' } = (await this.files.text(name)) ?? {};
      const pieces = await scriptsIn(name, text, this.group);
      return pieces.map(({ script, fragment }) => ({ ...globalNamesOf(script), path, start: fragment?.locate(0) }));
    } catch (error) {
      if (asUncheckable(error, name)) return undefined;
      throw error;
    }
  });
}

export const neighboursOf = memoizeWeakly((files: Files) =>
  memoizeWeakly((group: LegacyGroup) => new Neighbours(files, group)),
);
