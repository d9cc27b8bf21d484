import { keysOfCoreJs } from '../../../compat/core-js.js';
import { COMMON_DOM, ES2015, PACKAGE_NAMES, PACKAGES, PONYFILLS } from '../../../compat/polyfill-packages.js';
import { memoize, own, words } from '../../../core/collections.js';
import { polyfillStemOf } from '../../../syntax/file-kinds.js';
import { isFunction, stringValue } from '../../../syntax/javascript.js';
import { declaredKeys, holdsAny, loadKey } from './keys.js';
import type { ScriptFacts } from '../script-facts.js';
import type { Script } from '../script.js';

const keysOfList = (apis: string): string[] =>
  words(apis).flatMap((api) =>
    api.startsWith('core-js/') ? keysOfCoreJs(api.slice('core-js/'.length)) : declaredKeys(api),
  );

const keysOfPackage = memoize((name: string): string[] => keysOfList(own(PACKAGES, name) ?? ''));

/** What a module such as `core-js/es/map` or `whatwg-fetch` installs. Nothing for one that is no known polyfill. */
export function packageNamed(module: string): string[] | undefined {
  const [, name = '', entry = ''] =
    /^((?:@[^/]+\/)?[^/@]+)(?:@[^/]*)?\/?(.*)$/.exec(module.replace(/^.*node_modules\//, '')) ?? [];
  if (name === 'core-js') return /^(library|internals)\b/.test(entry) ? [] : keysOfCoreJs(entry || 'full');
  if (name === 'mdn-polyfills' && entry) return declaredKeys(entry.replace(/^Node\./, 'Element.').replace(/\.js$/, ''));
  if (name === 'react-app-polyfill' && /^ie/.test(entry))
    return keysOfList('Promise fetch Object.assign Symbol Array.from Map Set');
  // A fork of a polyfill keeps its name under another scope.
  const known = [name, /^@.*\/(.*polyfill.*)/.exec(name)?.[1]].find((one) => one && Object.hasOwn(PACKAGES, one));
  return known ? keysOfPackage(known) : undefined;
}

/** The keys for an entry under `polyfills:`, which names an API or a package. */
export const keysOfEntry = (entry: string): string[] => packageNamed(entry) ?? declaredKeys(entry);

/** What the script at an address installs, going by the package that the address names. */
export function keysOfAddress(address: string): string[] {
  const [path = '', query = ''] = address.split('?');
  if (/polyfill[\w.-]*\.io\/|\/polyfill\/v\d\//.test(path))
    return keysOfService(new URLSearchParams(query).get('features'));
  // A collection of polyfills is laid out by the names of the APIs.
  const api = /polyfills?\/((?:[A-Z]\w+\/)(?:prototype\/)?\w+|[A-Z]\w+)(?:\/polyfill)?(?:\.m?js)?$/.exec(path)?.[1];
  if (api) return api.endsWith('/classList') ? keysOfPackage('classlist.js') : declaredKeys(api.replaceAll('/', '.'));
  const isThirdParty = /\/\/|(^|[/'"])(node_modules|bower_components|vendors?|libs?|third[-_]?party|polyfills?)\//.test(
    path,
  );
  const parts = path
    .toLowerCase()
    .replace(/@babel\//, 'babel-')
    .split(/[/'"\s]/);
  return parts.flatMap((part) => {
    const stem = part.replace(/[@-]v?\d.*|(\.(min|umd|auto|global|bundle|js))+$/, '');
    const name = [stem, `${stem}.js`].find((one) => PACKAGE_NAMES.includes(one));
    // A project's own `intersection-observer.js` may well be the code that uses one.
    return name && (isThirdParty || /polyfill|shim|es6|core-js|mootools/.test(name)) ? (packageNamed(name) ?? []) : [];
  });
}

/** A polyfill service, which is told the features in its address. */
function keysOfService(features: string | null): string[] {
  return (features ?? 'default').split(',').flatMap((feature) => {
    const name = feature.replace(/\|.*/, '');
    if (/^default(-[\d.]+)?$/.test(name)) return keysOfList(`${ES2015} ${COMMON_DOM} Symbol URL URLSearchParams`);
    if (/^es(6|2015)$/.test(name)) return keysOfList(`${ES2015} Symbol`);
    return /^es\d+$/.test(name) ? keysOfCoreJs('es') : declaredKeys(name);
  });
}

/** What a bundle of polyfills that cannot be read is likely to hold. */
export const keysOfUnknownBundle = (): string[] => keysOfList(`core-js/stable fetch URL URL.* ${COMMON_DOM}`);

const CORE_JS_MARK = '__core-js_shared__';
const SPROCKETS_DIRECTIVE = /^\s*\/\/ ?=\s*require(?:_tree|_directory)?\s+['"]?([^\s'"]+)/gm;

/** What the packages that a script loads install. */
export function keysOfLoads(script: Script): string[] {
  const { text, facts } = script;
  return [
    ...loadKeys(namesLoadedBy(script)),
    ...facts.loads.flatMap(({ name, isAddress }) => {
      if (isAddress || name.startsWith('.')) return keysOfAddress(name);
      return PONYFILLS.has(name) && !installs(facts)
        ? []
        : (packageNamed(name) ?? keysOfAddress(name.includes('/polyfills/') ? name : ''));
    }),
    ...requiredBySprockets(text).flatMap((name) => packageNamed(name) ?? keysOfAddress(name)),
    // Closure Compiler names each polyfill that it adds: `$jscomp.polyfill('Array.from', …)`.
    ...facts
      .callsTo('polyfill')
      .flatMap(({ arguments: [name, make] }) =>
        isFunction(make) && stringValue(name) ? declaredKeys(stringValue(name) ?? '') : [],
      ),
    // core-js finds these interfaces through a list that another of its modules holds.
    ...(text.includes(CORE_JS_MARK) && text.includes('CSSValueList') ? keysOfCoreJs('web/dom-collections') : []),
  ];
}

export const requiredBySprockets = (text: string): string[] =>
  [...text.slice(0, 10_000).matchAll(SPROCKETS_DIRECTIVE)].map(([, name = '']) => name);

export const namesLoadedBy = ({ text, facts }: Script): string[] => [
  ...facts.loads.map(({ name }) => name),
  ...requiredBySprockets(text),
];

const installs = (facts: ScriptFacts): boolean => facts.callsTo('polyfill').length > 0;

/** A copy of the whole of core-js, as it is published. A bundle that holds a part of it is read like any script. */
export function keysOfCopy(path: string, text: string): string[] {
  const isNamed = /core-?js|(^|\/)(core|shim|minified|(babel-|browser-)?polyfill)([.-][\w.-]*)?\.js$/i.test(path);
  return isNamed && text.includes(CORE_JS_MARK) && text.includes('getOwnPropertyDescriptors') && text.includes('acosh')
    ? keysOfCoreJs('stable')
    : [];
}

export const packagesProviding = (keys: readonly string[]): string[] =>
  PACKAGE_NAMES.filter((name) => holdsAny(providedBy(name), keys));

/** Words of which a file must hold one to load a package that provides one of these keys. */
export function mentionsOfPackages(keys: readonly string[]): string[] {
  return [
    ...packagesProviding(keys).map((name) => name.replace(/\.js$/, '')),
    'polyfill.min.js',
    'polyfill.js',
    'polyfills/',
  ];
}

const providedBy = memoize((name: string) => new Set(packageNamed(name)));

export const loadKeys = (addresses: readonly string[]): string[] =>
  addresses.flatMap((address) => polyfillStemOf(address) ?? []).map(loadKey);

/** Build tools that add polyfills by themselves. */
const INJECTORS: Record<string, string[]> = {
  next: ['core-js', 'whatwg-fetch'],
  nuxt: ['core-js', 'whatwg-fetch'],
  gatsby: ['core-js', 'whatwg-fetch'],
  '@vitejs/plugin-legacy': ['core-js'],
  'laravel-mix-polyfill': ['core-js'],
  '@rails/webpacker': ['core-js'],
  '@babel/runtime-corejs2': ['core-js'],
  '@babel/runtime-corejs3': ['core-js'],
  'babel-plugin-transform-runtime': ['core-js'],
};

/** What the dependencies of a project could provide. */
export function keysOfDependencies(names: readonly string[]): string[] {
  return names.flatMap((name) => own(INJECTORS, name) ?? name).flatMap((name) => packageNamed(name) ?? []);
}
