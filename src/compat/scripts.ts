import { memoize } from '../core/collections.js';
import type { Target } from './browsers.js';
import data from './scripts.json' with { type: 'json' };
import { Support } from './table.js';

export const scriptSupport = memoize((targets: readonly Target[]) => new Support(data, targets));

/** Each interface whose instances the rules recognise, and its parent. */
export const PARENTS: Readonly<Record<string, string>> = data.parents;

/** Those of which the table has every member. */
export const COMMON_INTERFACES: readonly string[] = data.common;
