import { packageNamed } from '../../analysis/scripts/packages.js';
import type { Files } from '../../core/files.js';
import { escapeGlob } from '../../core/globs.js';
import { LATEST_EDITION } from '../../policy/groups.js';
import { get, stringOf } from '../../syntax/data.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { parseScript } from '../../syntax/javascript.js';
import { parseJson } from '../../syntax/json.js';
import { parseMarkdown } from '../../syntax/markdown.js';

/** The first run of comments, which a short statement may precede. */
const BANNER = /^[^/]{0,100}(\s*(\/\/.*|\/\*[^]*?\*\/))+/;
const SMALLEST_LIBRARY = 20_000;
const OWN_BUNDLE =
  /(^|[/._-])(app(lication)?|all|bundle|chunk|index|legacy|main|scripts?|site)([._-][^/]*)?\.js$|(^|\/)(dist|build)\/[^/]+$/i;
/** What Browserify and webpack put in front of the modules. */
const MODULE_LOADER = /MODULE_NOT_FOUND|__webpack_require__/;

const isMinified = (text: string): boolean => text.length / text.split('\n').length > 500;

/**
 * The copies of other people's libraries that lie among the project's own scripts, as globs. A page calls only a part of
 * each, so what the rest uses says nothing. One is known by its size, and by a banner with a version and an owner or
 * by being a bundle under a name of its own.
 */
export async function copiedLibraries(files: Files, paths: readonly string[]): Promise<string[]> {
  const ownName = stringOf(get(await manifestOf(files), 'name'))?.replace(/^@.*\//, '');
  const copies: string[] = [];
  for (const path of paths.filter((one) => legacyKindOf(one) === 'script')) {
    const { text = '' } = (await files.textIfReadable(path)) ?? {};
    const banner = BANNER.exec(text.slice(0, 3000))?.[0].toLowerCase() ?? '';
    const isOwn = ownName !== undefined && `${path} ${banner}`.toLowerCase().includes(ownName.toLowerCase());
    const hasOwner = /copyright|licen[cs]e|\(c\)|https?:|^\/\*!/.test(banner);
    const isPublished =
      (hasOwner && /(?<![\w-])v?\d+\.\d+\.\d+\b/.test(banner)) ||
      (!OWN_BUNDLE.test(path) && (isMinified(text) || (hasOwner && MODULE_LOADER.test(text.slice(0, 6000)))));
    if (text.length >= SMALLEST_LIBRARY && isPublished && !isOwn && !isSource(text)) copies.push(escapeGlob(path));
  }
  return copies;
}

/** What is published is a bundle, and loads nothing. */
const isSource = (text: string): boolean =>
  parseScript(text, LATEST_EDITION).program.body.some(({ type }) => type === 'ImportDeclaration');

/** A library leaves its polyfills to the page, and its README says which: as packages, or as `Object.assign`. */
export async function polyfillsInReadme(files: Files): Promise<string[]> {
  const manifest = await manifestOf(files);
  if (!['main', 'module', 'exports'].some((key) => get(manifest, key))) return [];
  const { prose } = parseMarkdown((await files.textIfReadable('README.md'))?.text ?? '');
  const names = new Set<string>();
  let isOnTopic = false;
  for (const { kind, text } of prose) {
    // A list goes on with the sentence before it.
    isOnTopic = /polyfills?\b/i.test(text) || (isOnTopic && kind === 'item');
    for (const word of isOnTopic ? (text.match(/[\w@][\w@/.-]*\w/g) ?? []) : [])
      if (/[-./]/.test(word) ? packageNamed(word)?.length || STATIC.test(word) : GLOBAL.test(word)) names.add(word);
  }
  return [...names];
}

const STATIC = /^(Array|Object|String|Number|Math|Element|NodeList)(\.prototype)?\.[a-z]\w+$/;
const GLOBAL = /^(Promise|Symbol|WeakMap|WeakSet|CustomEvent|URLSearchParams|\w+Observer)$/;

const manifestOf = async (files: Files) => parseJson((await files.textIfReadable('package.json'))?.text ?? '{}').root;
