// A quick look at a script's text that rules most files out as loaders of another, so that they need no parse.
import { escapeRegExp } from '../../core/wording.js';

export interface Mention {
  path: string;
  /** Set where it stands in an import of these names and no others. One of types alone has none. */
  imports?: string[];
}

const IN_PATH = /[\w@~#$./:?=&+[\]()-]/;
const IS_QUOTE = /['"`]/;
const MAX_PATH = 300;
const NAMED_IMPORT = /^import\s*(?:type\s+(?!from\b)[^'";]*|\{([^{}'";]*)\}\s*from\s*)['"]$/;

function mentionAt(text: string, start: number, end: number): Mention {
  const before = text.slice(Math.max(0, start - 2000), start);
  const statement = NAMED_IMPORT.exec(before.slice(before.lastIndexOf('\nimport') + 1));
  return { path: text.slice(start, end), imports: statement ? (statement[1]?.match(/[\w$]+/g) ?? []) : undefined };
}

/** The quoted texts that could be paths, and hold one of the words. Dots and slashes alone can name an `index`. */
export function mentionsIn(text: string, words: readonly string[]): Mention[] {
  const mentions = [...(words.includes('index') ? text.matchAll(/['"`]\.[./]*(?=['"`])/g) : [])].map(
    ({ index, 0: { length } }) => mentionAt(text, index + 1, index + length),
  );
  for (const word of words.filter(Boolean)) {
    for (let at = text.indexOf(word), end; at !== -1; at = text.indexOf(word, end)) {
      let start = at;
      for (end = at + word.length; end - at < MAX_PATH && IN_PATH.test(text.charAt(end));) end++;
      while (at - start < MAX_PATH && IN_PATH.test(text.charAt(start - 1))) start--;
      if (IS_QUOTE.test(text.charAt(start - 1)) && IS_QUOTE.test(text.charAt(end)))
        mentions.push(mentionAt(text, start, end));
    }
  }
  return mentions;
}

/** Whether a script may write a tag that loads a file with one of these names. */
export const mayWriteTag = (text: string, words: readonly string[]): boolean =>
  text.includes('<script') && new RegExp(`<script\\s[^>]{0,1000}(${words.map(escapeRegExp).join('|')})`).test(text);
