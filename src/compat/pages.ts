import { memoize } from '../core/collections.js';
import type { Target } from './browsers.js';
import data from './pages.json' with { type: 'json' };
import { Support } from './table.js';

export const pageSupport = memoize((targets: readonly Target[]) => new Support(data, targets));
