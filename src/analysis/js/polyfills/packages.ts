import { keysOfCoreJs } from '../../../compat/core-js.js';
import { COMMON_DOM, ES2015, PACKAGE_NAMES, PACKAGES, PONYFILLS } from '../../../compat/polyfill-packages.js';
import { memoize, own, words } from '../../../core/collections.js';
import type { Load } from '../../steps.js';
import { declaredKeys, holdsAny } from './keys.js';

const keysOfEntryOfCoreJs = memoize((entry: string) => keysOfCoreJs(entry));
const keysOfList = (apis: string): string[] =>
  words(apis).flatMap((api) =>
    api.startsWith('core-js/') ? keysOfEntryOfCoreJs(api.slice('core-js/'.length)) : declaredKeys(api),
  );

const keysOfPackage = memoize((name: string): string[] => keysOfList(own(PACKAGES, name) ?? ''));

/** What a module such as `core-js/es/map` or `whatwg-fetch` installs. Nothing for one that is no known polyfill. */
export function packageNamed(module: string, coreJs?: string): string[] | undefined {
  const [, name = '', entry = ''] =
    /^((?:@[^/]+\/)?[^/@]+)(?:@[^/]*)?\/?(.*)$/.exec(module.replace(/^.*node_modules\//, '')) ?? [];
  if (name === 'core-js') return /^(library|internals)\b/.test(entry) ? [] : keysOfCoreJs(entry || 'full', coreJs);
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

export const CORE_JS_MARK = '__core-js_shared__';
const SPROCKETS_DIRECTIVE = /^[ \t]*\/\/ ?=\s*require(_tree|_directory)?\s+['"]?([^\s'"]+)/gm;

/** The files that a script's directives name, each with its offset. A folder ends in `/`. */
export const requiredBySprockets = (text: string): [number, string][] =>
  [...(text.includes('require') ? text.slice(0, 10_000) : '').matchAll(SPROCKETS_DIRECTIVE)].map(
    ({ index, 1: isFolder, 2: name = '' }) => [index, isFolder ? `${name}/` : name],
  );

/** What a load installs that leads out of the repository, going by the package that it names. */
export function keysOfLoad(
  { name, how }: Pick<Load, 'name' | 'how'>,
  callsInstaller = false,
  coreJs?: string,
): string[] {
  if (how === 'template') return [];
  if (how === 'address' || name.startsWith('.')) return keysOfAddress(name);
  if (how === 'module' && PONYFILLS.has(name) && !callsInstaller) return [];
  return packageNamed(name, coreJs) ?? keysOfAddress(how === 'directive' || name.includes('/polyfills/') ? name : '');
}

/** A copy of the whole of core-js, as it is published. A bundle that holds a part of it is read like any script. */
export function keysOfCopy(path: string, text: string): string[] {
  const isNamed = /core-?js|(^|\/)(core|shim|minified|(babel-|browser-)?polyfill)([.-][\w.-]*)?\.js$/i.test(path);
  return isNamed && text.includes(CORE_JS_MARK) && text.includes('getOwnPropertyDescriptors') && text.includes('acosh')
    ? keysOfCoreJs('stable')
    : [];
}

export function packagesProviding(keys: readonly string[]): string[] {
  return PACKAGE_NAMES.filter((name) => holdsAny(providedBy(name), keys));
}

/** Words of which a file must hold one to load a package that provides one of these keys. */
export function mentionsOfPackages(keys: readonly string[]): string[] {
  return [
    ...packagesProviding(keys).map((name) => name.replace(/\.js$/, '')),
    'polyfill.min.js',
    'polyfill.js',
    'polyfills/',
  ];
}

/** Empty for a package that is no known polyfill. */
export const providedBy = memoize((name: string): ReadonlySet<string> => new Set(packageNamed(name)));
