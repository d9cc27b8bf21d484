import { posix } from 'node:path';
import { mayBeTemplated, type Piece } from '../../analysis/pieces.js';
import { type GlobalNames, globalNamesOf } from './global-names.js';
import { scriptsOf } from '../../analysis/project/scripts.js';
import { scriptsIn } from '../../analysis/js/script.js';
import { type NamedSource, readableAmong } from '../../analysis/project/word-search.js';
import { memoize, memoizeWeakly, once } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import type { Source } from '../../core/source.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { holdsScripts, legacyKindOf } from '../../syntax/file-kinds.js';
import type { Assumption } from '../draft.js';

const CONTRADICTS: Record<Assumption['is'], (other: GlobalNames, name: string) => boolean> = {
  unknown: ({ properties, variables }, name) => properties.has(name) || variables.has(name),
  'not-on-window': ({ properties }, name) => properties.has(name),
  constant: ({ variables, assigned }, name) => variables.has(name) && assigned.has(name),
  unassigned: ({ assigned }, name) => assigned.has(name),
  'not-listed': ({ variables, listsInherited }, name) => listsInherited && variables.has(name),
};

/** Two of these are never parts of one page. */
const isWholePage = memoizeWeakly(
  ({ path, text }: Source): boolean =>
    /\.html?$/i.test(path) && /^\s*<!doctype html/i.test(text) && !mayBeTemplated(text),
);

interface Use extends GlobalNames {
  path: string;
  /** Tells the scripts of a page apart. The renderings of one share it. */
  start?: number;
}

/** The scripts that can share a page with those of a group: its own, and those that its pages load. */
class Neighbours {
  constructor(
    private readonly files: Files,
    private readonly group: LegacyGroup,
  ) {}

  /** Whether another script than this piece of `source` does what the assumption rules out. */
  async contradict({ name, is }: Assumption, source: Source, { fragment }: Piece): Promise<boolean> {
    const isOther = ({ path, start }: Use): boolean => path !== source.path || start !== fragment?.locate(0);
    for (const { path, source: other } of await this.#sources()) {
      if (other === source ? !fragment : (isWholePage(source) && isWholePage(other)) || !this.#wordsIn(other).has(name))
        continue;
      if (is === 'not-on-window' && !this.#keysIn(other).has(name)) continue;
      const uses = await this.#usesIn(path);
      if (!uses || uses.some((use) => isOther(use) && CONTRADICTS[is](use, name))) return true;
    }
    return false;
  }

  // These two only decide which files need no parse.
  readonly #wordsIn = memoize(({ text }: Source) => new Set(text.match(/[\p{ID_Continue}$]+/gu)));
  readonly #keysIn = memoize(({ text }: Source) => new Set(text.match(/(?<=[.'"]\s?)[\p{ID_Continue}$]+/gu)));

  readonly #sources = once(async (): Promise<NamedSource[]> => {
    const own = await scriptsOf(this.files, this.group).ownSources();
    // An address may be built by a template's tags, so a page is taken to load any script whose name it has.
    const pages = own.filter(({ path }) => legacyKindOf(path) === 'template');
    const named = new Set(pages.flatMap(({ source }) => source.text.match(/(?<![\w.@-])[\w.@-]{1,200}\.js\b/g) ?? []));
    const outside = (await this.files.snapshot.list()).filter(
      (path) => named.has(posix.basename(path)) && !this.group.contains(path),
    );
    return [...own, ...(await readableAmong(this.files, outside.filter(holdsScripts)))];
  });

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
