import type { AnyNode } from 'acorn';
import type { Support } from '../../../compat/table.js';
import { words } from '../../../core/collections.js';
import type { Problem } from '../../../core/rule.js';

/** The one spelling of an API, such as `window.fetch` or `nodelist.foreach`. `*` is the project's own objects. */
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
}

/** Whether a set of keys holds one of these, or all the members of its owner. */
export function holdsAny(provided: ReadonlySet<string>, keys: readonly string[]): boolean {
  return keys.some((key) => provided.has(key) || provided.has(key.replace(/\..*/, '.*')));
}

/** Stands among a script's definitions for a name that may hold the result of a feature test. */
export const flagKey = (name: string): string => `?.${name}`;

/** Stands among a script's definitions for a global or a member of `navigator` that it tests for. */
export const testKey = (name: string): string => flagKey(`${name}?`);

/** The name that tree widgets and parsers borrow from the DOM for their arrays. */
export const TREE_PROPERTY = 'childNodes';

/** Stands among a script's definitions for a name of the DOM's that it gives to objects of its own. */
export const borrowedKey = (name: string): string => flagKey(`${name}=`);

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

/** A use that is beyond doubt one of the built-in `Owner.name`. */
export interface EvidentUse {
  api: string;
  node: AnyNode;
}

/** A problem that stands unless a file of the group defines one of these keys. */
export interface ApiProblem extends Problem {
  evident?: EvidentUse;
  unless?: Provision;
  /** The page's state decides whether this runs, so a test for the API anywhere in the group puts it in doubt. */
  dependsOnState?: boolean;
  /** Only this property's name tells the receiver's kind, so a script that borrows the name puts it in doubt. */
  knownBy?: string;
}

/** Stands among a script's definitions for a polyfill that it loads, which may lie outside the group. */
export const loadKey = (stem: string): string => `>.${stem}`;

/** Stands for an API that a dependency could provide, if something loads it. */
export const likelyKey = (key: string): string => `~${key}`;
