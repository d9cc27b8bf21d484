import { posix } from 'node:path';
import { once } from '../core/collections.js';
import { ContentMemory, ROOM_FOR_TREES } from '../core/remember.js';
import type { Component } from '../syntax/component.js';
import type { MarkupBinding } from '../syntax/markup-bindings.js';
import type { MarkupExpression } from '../syntax/markup-conditions.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import type { Fragment } from '../syntax/template.js';

/** Code that a parser can take: a whole file, a block of a component, or one rendering of a fragment of a template. */
export interface Piece {
  text: string;
  fragment?: Fragment;
  /** Set where it is written in a language that a build translates, such as `ts` or `scss`. */
  extension?: string;
  /** For the `style` attributes of a component. */
  isInline?: true;
  /** In a component, the expressions of the markup. */
  markup?: MarkupExpression[];
  bindings?: MarkupBinding[];
}

const templates = once(() => import('./templates.js'));
const components = new ContentMemory<Promise<Component>>(ROOM_FOR_TREES);

export function componentOf(path: string, text: string): Promise<Component> {
  const isSvelte = /\.svelte$/i.test(path);
  return components.get(text, String(isSvelte), async () =>
    (await import('../syntax/component.js')).parseComponent(text, isSvelte),
  );
}

/** What a server fills in. None of it is CSS. */
const OPENS_TAG = /\{\{|\{%|<%|<\?(php|=)/;
export const mayBeTemplated = (text: string): boolean => OPENS_TAG.test(text);

export async function templatedPieces(
  path: string,
  text: string,
  languages: readonly Fragment['language'][],
): Promise<Piece[]> {
  return (await templates()).piecesOfTemplate(path, text, languages);
}

/** The caller has seen, by the path, that the file can hold these languages. */
export async function piecesIn(
  path: string,
  text: string,
  languages: readonly Fragment['language'][],
): Promise<Piece[]> {
  const kind = legacyKindOf(path);
  if (kind === 'script' || (kind === 'style' && !mayBeTemplated(text))) return [{ text }];
  // Qt keeps its translations in XML files that end in `.ts`.
  if (kind === 'compiled-script' && text.startsWith('<?xml')) return [];
  if (kind?.startsWith('compiled')) return [{ text, extension: posix.extname(path).slice(1).toLowerCase() }];
  if (kind !== 'component') return templatedPieces(path, text, languages);
  const { script, styles } = await componentOf(path, text);
  return languages.includes('style') ? styles : [script];
}
