import { posix } from 'node:path';
import valueParser from 'postcss-value-parser';
import type { Files } from '../../core/files.js';
import type { Source } from '../../core/source.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { parsePreprocessed } from '../../syntax/preprocessed-style.js';
import { projectSearch } from '../project/word-search.js';

const preprocessedIn = projectSearch((path) => legacyKindOf(path) === 'compiled-style');

/** The names that a Sass or Less file imports. One with the ending `.css` is left for the browser to load. */
export const importsOf = ({ path, text }: Source): string[] =>
  parsePreprocessed(text, posix.extname(path).slice(1)).imports.flatMap((parameters) =>
    valueParser(parameters).nodes.flatMap(({ type, value }) => (type === 'string' ? value : [])),
  );

export const isImportedAs = (path: string, name: string): boolean =>
  `/${path.replace(/(^|\/)_?([^/]+)\.css$/i, '$1$2')}`.endsWith(`/${name.replace(/^(\.+\/)+/, '')}`);

/** The Sass or Less file that takes a `.css` file in. */
export async function importerOf(files: Files, path: string): Promise<{ path: string; line: number } | undefined> {
  for (const { source } of await preprocessedIn(files).holding(posix.basename(path, '.css').replace(/^_/, ''))) {
    const name = importsOf(source).find((one) => isImportedAs(path, one));
    if (name) return { path: source.path, line: source.position(source.text.indexOf(name)).line };
  }
  return undefined;
}
