import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { validate } from '../engine/policies.js';
import type { Validator } from '../policy/load.js';
import { type QueryResolver, resolveWithLibrary } from '../policy/targets.js';

/**
 * Loading a YAML parser, or browserslist, for a file that seldom changes would be most of the hook's own time on an
 * unguarded file. `folder` belongs to one build, and an entry is used only for the very same text.
 */
export function cachingReaders(folder: string, root: string): { validate: Validator; resolveQueries: QueryResolver } {
  const fileFor = (kind: string): string => join(folder, `${kind}${root.replace(/\W+/g, '-').slice(-200)}.json`);
  let queries = 0;
  return {
    validate: async (source) => {
      let fresh: Awaited<ReturnType<Validator>> | undefined;
      const data = await cached(fileFor('policy'), source.text, async () => (fresh = await validate(source)).data);
      return fresh ?? { data };
    },
    // A query such as `last 2 years` moves with the date.
    resolveQueries: (given) =>
      cached(fileFor(`targets${queries++}`), JSON.stringify([given, new Date().toDateString()]), () =>
        resolveWithLibrary(given),
      ),
  };
}

async function cached<Data>(file: string, text: string, compute: () => Promise<Data>): Promise<Data> {
  try {
    const entry = JSON.parse(readFileSync(file, 'utf8')) as { text: string; data: Data };
    if (entry.text === text && (!process.getuid || statSync(file).uid === process.getuid())) return entry.data;
  } catch {
    // There is no entry yet.
  }
  const data = await compute();
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(`${file}.${process.pid}`, JSON.stringify({ text, data }));
    renameSync(`${file}.${process.pid}`, file);
  } catch {
    // Without a cache it is only slower.
  }
  return data;
}
