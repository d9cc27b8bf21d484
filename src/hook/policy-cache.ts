import { CacheEntry } from '../core/cache-entry.js';
import type { Cache } from '../core/host.js';
import { validate } from '../engine/policies.js';
import type { Validator } from '../policy/load.js';
import { type QueryResolver, resolveWithLibrary } from '../policy/targets.js';

/**
 * Loading a YAML parser, or browserslist, for a file that seldom changes would be most of the hook's own time on an
 * unguarded file.
 */
export function cachingReaders(cache: Cache): { validate: Validator; resolveQueries: QueryResolver } {
  return {
    validate: async (source) => {
      let fresh: Awaited<ReturnType<Validator>> | undefined;
      const compute = async () => (fresh = await validate(source)).data;
      const data = await cached(new CacheEntry(cache, 'policy', source.text), compute);
      return fresh ?? { data };
    },
    // A query such as `last 2 years` moves with the date.
    resolveQueries: (given) =>
      cached(new CacheEntry(cache, 'targets', JSON.stringify([given, new Date().toDateString()])), () =>
        resolveWithLibrary(given),
      ),
  };
}

async function cached<Data>(entry: CacheEntry<{ data: Data }>, compute: () => Promise<Data>): Promise<Data> {
  const known = entry.read();
  if (known) return known.data;
  const data = await compute();
  entry.write({ data });
  return data;
}
