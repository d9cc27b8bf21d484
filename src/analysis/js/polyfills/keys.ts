import type { Support } from '../../../compat/table.js';
import { memoize, words } from '../../../core/collections.js';

/** The one spelling of an API, such as `window.fetch` or `nodelist.foreach`. */
export function apiKey(owner: string, name: string): string {
  return `${owner.replace(/\$$/, '')}.${name}`.toLowerCase();
}

/** The keys for a name under `polyfills:`, however it is written. */
export function declaredKeys(polyfill: string): string[] {
  const path = polyfill
    .replace(/^(window|self)\./, '')
    .replace(/\.prototype\.|#/, '.')
    .replace(/\(\)$/, '');
  if (path === 'fetch') return ['fetch', 'Headers', 'Request', 'Response'].map((name) => apiKey('Window', name));
  return [path.includes('.') ? path.replace(/^classList\./, 'DOMTokenList.').toLowerCase() : apiKey('Window', path)];
}

/** The ways in which an API can be provided. `name` is what a file that defines it must mention. */
export interface Provision {
  name: string;
  keys: string[];
  /** Set for a static, which cannot be defined without naming this. */
  owner?: string;
}

/** For the APIs whose polyfills each do the job. A file that has one mentions the first. */
export function provisionOf(apis: readonly string[]): Provision | undefined {
  return apis[0] === undefined ? undefined : { name: apis[0].replace(/.*\./, ''), keys: apis.flatMap(declaredKeys) };
}

/** Whether a set of keys holds one of these, or all the members of its owner. */
export function holdsAny(provided: ReadonlySet<string>, keys: readonly string[]): boolean {
  return keys.some((key) => provided.has(key) || provided.has(key.replace(/\..*/, '.*')));
}

/** Whether a target has this function in an older form, which a shim can replace. */
export function isPatchable(name: string, support: Support): boolean {
  return PATCHED.has(name) || support.missing('constructors', name) !== undefined;
}

const PATCHED = new Set(
  words(
    'add addEventListener classList contains play remove scroll scrollBy scrollIntoView scrollTo toggle Map RegExp Set URLSearchParams WeakMap',
  ),
);

/** Whether any target lacks a global or a member of this name. */
export function isLacked(name: string, support: Support): boolean {
  return (
    support.missing('globals', name) !== undefined ||
    support.names(`.${name}`).some((owner) => support.missing(`.${name}`, owner))
  );
}

/** Whether a name is worth a closer look. Most are ruled out here, with no scope analysis. */
export const isSuspect = (name: string, support: Support): boolean => suspicion(support)(name);

const suspicion = memoize((support: Support) =>
  memoize((name: string) => isLacked(name, support) || isPatchable(name, support)),
);
