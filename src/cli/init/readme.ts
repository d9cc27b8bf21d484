import type { Files } from '../../core/files.js';
import { manifestAt } from '../../policy/packages.js';
import { packageNamed } from '../../analysis/js/polyfills/packages.js';

/**
 * A library leaves its polyfills to the page, and its README says which: as packages, or as `Object.assign`.
 * Nothing where it asks for none, and an empty list where it asks without naming one that is known.
 */
export async function polyfillsInReadme(files: Files): Promise<string[] | undefined> {
  const { main, module, exports } = (await manifestAt(files, ''))?.fields ?? {};
  if (!(main ?? module ?? exports)) return undefined;
  const { text: readme = '' } = (await files.textIfReadable('README.md')) ?? {};
  const { prose } = TOPIC.test(readme)
    ? (await import('../../syntax/markdown.js')).parseMarkdown(readme)
    : { prose: [] };
  if (!prose.some(({ text }) => TOPIC.test(text) && !DENIAL.test(text))) return undefined;
  const names = new Set<string>();
  let isOnTopic = false;
  for (const { kind, text } of prose) {
    // A list goes on with the sentence before it.
    isOnTopic = TOPIC.test(text) || (isOnTopic && kind === 'item');
    for (const word of isOnTopic ? (text.match(/[\w@][\w@/.-]*\w/g) ?? []) : [])
      if (/[-./]/.test(word) ? packageNamed(word)?.length || STATIC.test(word) : GLOBAL.test(word)) names.add(word);
  }
  // To mention core-js is no promise of all that it has.
  return [...names].filter((name) => !/core-js|babel/.test(name));
}

const TOPIC = /polyfills?\b/i;
const DENIAL = /\b(no|without|zero)( \w+){0,3} polyfill/i;
const STATIC = /^(Array|Object|String|Number|Math|Element|NodeList)(\.prototype)?\.[a-z]\w+$/;
const GLOBAL = /^(Promise|Symbol|WeakMap|WeakSet|CustomEvent|URLSearchParams|\w+Observer)$/;
