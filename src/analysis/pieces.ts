import { once } from '../core/collections.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import type { Fragment } from '../syntax/template.js';

/** Code that a parser can take: a whole file, or one rendering of a fragment of a template. */
export interface Piece {
  text: string;
  fragment?: Fragment;
}

const templates = once(() => import('./templates.js'));

/** The caller has seen, by the path, that the file can hold these languages. */
export async function piecesIn(
  path: string,
  text: string,
  languages: readonly Fragment['language'][],
): Promise<Piece[]> {
  const kind = legacyKindOf(path);
  return kind === 'script' || kind === 'style'
    ? [{ text }]
    : (await templates()).piecesOfTemplate(path, text, languages);
}
