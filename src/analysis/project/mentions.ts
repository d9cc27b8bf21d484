// A quick look at a script's text that rules most files out as loaders of another, so that they need no parse.
import { memoize } from '../../core/collections.js';
import { escapeRegExp } from '../../core/wording.js';

export interface Mention {
  path: string;
  /** Set where it stands in an import of these names and no others. */
  imports?: string[];
}

const PATH = String.raw`[\w@~#$./:?=&+[\]()-]{0,300}`;
/** The word where a part of a path starts, up to the closing quote. It captures what stands between it and the opening one. */
const mentionOf = memoize((word: string) => {
  const text = escapeRegExp(word);
  return new RegExp(`${text}(?<=['"\`/=]${text})(?<=['"\`](${PATH})${text})${PATH}(?=['"\`])`, 'g');
});
const NAMED_IMPORT = /^import\s*(?:type\s+(?!from\b)[^'";]*|\{([^{}'";]*)\}\s*from\s*)['"]$/;

/** An import of types alone loads nothing. */
function mentionAt(text: string, start: number, end: number): Mention | [] {
  const before = text.slice(Math.max(0, start - 2000), start);
  const statement = NAMED_IMPORT.exec(before.slice(before.lastIndexOf('\nimport') + 1));
  if (statement && statement[1] === undefined) return [];
  return { path: text.slice(start, end), imports: statement ? (statement[1]?.match(/[\w$]+/g) ?? []) : undefined };
}

/** Dots and slashes alone can name an `index`. */
export const bareDotsIn = (text: string): Mention[] =>
  [...text.matchAll(/['"`]\.[./]*(?=['"`])/g)].flatMap(({ index, 0: { length } }) =>
    mentionAt(text, index + 1, index + length),
  );

/** The quoted texts that could be paths, and have a part that starts with one of the words. */
export function mentionsIn(text: string, words: readonly string[]): Mention[] {
  const named = words.filter(Boolean).flatMap((word) => [...text.matchAll(mentionOf(word))]);
  return [
    ...(words.includes('index') ? bareDotsIn(text) : []),
    ...named.flatMap(({ index, 0: rest, 1: start = '' }) => mentionAt(text, index - start.length, index + rest.length)),
  ];
}

/** Whether a script may write a tag that loads a file with one of these names. */
export const mayWriteTag = (text: string, words: readonly string[]): boolean =>
  text.includes('<script') && new RegExp(`<script\\s[^>]{0,1000}(${words.map(escapeRegExp).join('|')})`).test(text);
