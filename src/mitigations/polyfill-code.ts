// A polyfill probes for what it provides, in ways that no reading follows. Any other API it needs like all code.
import { holdsAny } from '../analysis/js/polyfills/keys.js';
import { providedBy } from '../analysis/js/polyfills/packages.js';
import type { Origin } from '../analysis/output/origins.js';
import type { UseProblem } from '../analysis/use.js';
import type { Evidence } from '../core/evidence.js';

export function asPolyfillsOwn({ use }: UseProblem, origin: Origin): Evidence | undefined {
  const isProvided = origin.is === 'package' && holdsAny(providedBy(origin.name), use?.provision?.keys ?? []);
  return isProvided ? { kind: 'polyfills-own', path: origin.path, line: origin.line } : undefined;
}
