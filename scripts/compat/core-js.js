// What each entry of core-js provides, from core-js-compat, in the keys of src/analysis/js/polyfills/keys.ts.
import { createRequire } from 'node:module';

const entries = createRequire(import.meta.url)('core-js-compat/entries.json');

const byVersion = createRequire(import.meta.url)('core-js-compat/modules-by-versions.json');

const iterable = (names) => ['nodelist', 'domtokenlist'].flatMap((owner) => names.map((name) => `${owner}.${name}`));

/** The modules that provide more than their name says. */
const MORE = {
  'es.symbol': ['window.symbol', 'object.getownpropertysymbols', 'symbol.for', 'symbol.keyfor'],
  'es.promise': [
    'window.promise',
    ...['all', 'race', 'resolve', 'reject', 'then', 'catch'].map((name) => `promise.${name}`),
  ],
  'es.array.iterator': ['array.keys', 'array.values', 'array.entries'],
  'es.number.constructor': [],
  'es.regexp.constructor': ['regexp.constructor'],
  'es.reflect.apply': ['reflect.apply', 'window.reflect'],
  'es.reflect.construct': ['reflect.construct', 'window.reflect'],
  'web.immediate': ['window.setimmediate', 'window.clearimmediate'],
  'web.dom-collections.for-each': iterable(['foreach']),
  'web.dom-collections.iterator': iterable(['keys', 'values', 'entries']),
  'web.url': ['window.url', 'url.*', 'window.urlsearchparams'],
  'web.url-search-params': ['window.urlsearchparams', 'urlsearchparams.*'],
};

export function keysOfModule(name) {
  if (MORE[name]) return MORE[name];
  const [, owner, member] = name
    .replace(/\.(v2|constructor)$|-alternative$/, '')
    .replaceAll('-', '')
    .split('.');
  if (!member) return [`window.${owner}`, ...(/^(weak)?(map|set)$/.test(owner) ? [`${owner}.*`] : [])];
  if (owner === 'typedarray' && member.endsWith('array')) return [`window.${member}`];
  return [`${owner}.${member}`, ...(owner === 'reflect' ? ['window.reflect'] : [])];
}

/** An entry lists its modules by number, as runs. Entries that are one module are found by that name. */
export function coreJsTable() {
  const modules = entries['core-js'];
  const runsOf = (names) => {
    const runs = [];
    for (const at of names
      .map((name) => modules.indexOf(name))
      .filter((index) => index !== -1)
      .sort((a, b) => a - b)) {
      if (runs.at(-1)?.[1] === at - 1) runs.at(-1)[1] = at;
      else runs.push([at, at]);
    }
    return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join();
  };
  const listed = Object.entries(entries).filter(([name]) => !/^core-js\/(modules|features)(\/|$)/.test(name));
  return {
    modules: modules.map((name) => [name, ...keysOfModule(name)].join(' ')),
    // The minor version of core-js 3 that brought each module.
    since: modules.map((name) =>
      Number(
        Object.keys(byVersion)
          .find((one) => byVersion[one].includes(name))
          ?.slice(2) ?? 0,
      ),
    ),
    entries: Object.fromEntries(listed.map(([name, names]) => [name.replace(/^core-js\/?/, ''), runsOf(names)])),
  };
}
