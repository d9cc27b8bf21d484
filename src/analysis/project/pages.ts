import { posix } from 'node:path';
import { memoizeWeakly } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { mayBeTest } from '../../policy/groups.js';
import { isInCopy } from '../../policy/policy.js';
import { isTest, legacyKindOf } from '../../syntax/file-kinds.js';
import { scriptAddressesIn, type ScriptTag, scriptTagsIn } from '../pieces.js';
import { projectSearch } from './word-search.js';

/** A script's address, and the page or server file that names it. */
export interface Load {
  page: string;
  address: string;
}

const TEST_RUNNER = /\b(qunit|mocha|jasmine|testharness|testem)\b/i;

export async function runsTests(path: string, text: string): Promise<boolean> {
  return isTest(path) || (await scriptAddressesIn(path, text)).some((address) => TEST_RUNNER.test(address));
}

/** The scripts that a page has for its visitors. A page that cannot be read has none. */
async function scriptsOfPage(files: Files, page: string): Promise<ScriptTag[]> {
  try {
    const { text = '' } = (legacyKindOf(page) === 'template' && (await files.text(page))) || {};
    return text === '' || mayBeTest(page, []) || (await runsTests(page, text)) ? [] : await scriptTagsIn(page, text);
  } catch (error) {
    if (asUncheckable(error, page)) return [];
    throw error;
  }
}

/** The addresses of those that it gives to every browser. */
export async function scriptsLoadedBy(files: Files, page: string): Promise<string[]> {
  return (await scriptsOfPage(files, page)).flatMap(({ address, hasFallback }) => (hasFallback ? [] : (address ?? [])));
}

/** The module scripts, in any page, that leave older browsers to a fallback. */
export const modulesWithFallback = memoizeWeakly(
  async (files: Files): Promise<{ page: string; address?: string }[]> => {
    const modules: { page: string; address?: string }[] = [];
    for (const page of await pagesHolding(files, ['nomodule']))
      for (const { address, hasFallback } of await scriptsOfPage(files, page))
        if (hasFallback) modules.push({ page, address });
    return modules;
  },
);

/** The part of an address that is written out, unless it leads to another site. */
export const scriptPathIn = (address: string): string | undefined =>
  /^(\w+:)?\/\//.test(address) ? undefined : address.split(/[\s'"{}<>()?#]/).find((part) => /\.m?js$/.test(part));

/**
 * How surely an address in a page means a file. Where a server or a template tag supplies the start of the address,
 * only its end can be compared, and a build's output may end the same.
 */
export function matchOf(address: string, page: string, path: string): 'exact' | 'likely' | undefined {
  const written = scriptPathIn(address);
  if (!written) return undefined;
  if (address.startsWith(written) && posix.join(posix.dirname(page), written) === path) return 'exact';
  return `/${path}`.endsWith(`/${written.replace(/^(\.*\/)+/, '')}`) ? 'likely' : undefined;
}

const pagesOf = projectSearch((path) => legacyKindOf(path) === 'template' && !isInCopy(path));

/** Server code, and the template languages that are not read. */
const SERVER_SOURCE = /\.(php|inc|module|py|rb|pm|java|cs|go|haml|slim|pug|jade|libraries\.yml)$/;

const serverSourceOf = projectSearch(
  (path) => SERVER_SOURCE.test(path) && !mayBeTest(path, []) && !/(^|\/)(vendor|node_modules)\//.test(path),
);

/** The addresses of scripts, with a word in them, that server code spells out. No parser here can tell what it does with them. */
async function addressesOnServer(files: Files, word: string): Promise<Load[]> {
  return (await serverSourceOf(files).holding(word)).flatMap(({ path, source }) =>
    source.text
      .split(/[\s'"`()<>]+/)
      .filter((token) => token.includes(word) && /\.js($|[?:])/.test(token))
      .map((address) => ({ page: path, address: address.replace(/:$/, '') })),
  );
}

export async function pagesHolding(files: Files, words: readonly string[]): Promise<string[]> {
  const search = pagesOf(files);
  search.expect(words);
  const found = await Promise.all(words.map((word) => search.holding(word)));
  return [...new Set(found.flat().map(({ path }) => path))];
}

/** What server code names with `word` in it, and all that the pages load which hold that word or one of `others`. */
export async function loadsNear(files: Files, word: string, others: readonly string[] = []): Promise<Load[]> {
  const loads = await addressesOnServer(files, word);
  for (const page of await pagesHolding(files, [word, ...others]))
    loads.push(...(await scriptsLoadedBy(files, page)).map((address) => ({ page, address })));
  return loads;
}

/** The pages, in a legacy group or not, that load a script. */
export async function pagesLoading(files: Files, path: string): Promise<{ page: string; isExact: boolean }[]> {
  const loading: { page: string; isExact: boolean }[] = [];
  for (const page of await pagesHolding(files, [posix.basename(path)])) {
    const matches = (await scriptsLoadedBy(files, page)).flatMap((address) => matchOf(address, page, path) ?? []);
    if (matches.length > 0) loading.push({ page, isExact: matches.includes('exact') });
  }
  return loading;
}
