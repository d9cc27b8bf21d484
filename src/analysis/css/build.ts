import { posix } from 'node:path';
import valueParser from 'postcss-value-parser';
import { memoizeWeakly, once } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { parsePreprocessed } from '../../syntax/preprocessed-style.js';
import { dependenciesAbove, parentOf } from '../project/manifests.js';
import { WordSearch } from '../project/word-search.js';

const FLATTENS_NESTING = /^(postcss-(nested|nesting|preset-env|cssnext)|cssnext|precss|lightningcss|css-crush)$/;

const preprocessedIn = memoizeWeakly(
  (files: Files) =>
    new WordSearch(
      files,
      once(async () => (await files.snapshot.list()).filter((path) => legacyKindOf(path) === 'compiled-style')),
    ),
);

/** What may flatten the nested rules of a `.css` file: a dependency, or a Sass or Less file that takes it in. */
export async function flattenerOf(files: Files, path: string): Promise<string | undefined> {
  const dependency = (await dependenciesAbove(files, parentOf(path))).find((name) => FLATTENS_NESTING.test(name));
  if (dependency) return dependency;
  const stem = path.replace(/(^|\/)_?([^/]+)\.css$/i, '$1$2');
  const importers = await preprocessedIn(files).holding(posix.basename(stem));
  return importers.find(({ path: importer, source }) =>
    parsePreprocessed(source.text, posix.extname(importer).slice(1)).imports.some((parameters) =>
      // With its ending, the name is left for the browser to load.
      valueParser(parameters).nodes.some(
        ({ type, value }) => type === 'string' && `/${stem}`.endsWith(`/${value.replace(/^(\.+\/)+/, '')}`),
      ),
    ),
  )?.path;
}
