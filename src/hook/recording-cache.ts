import { deserialize, serialize } from 'node:v8';
import { CacheEntry } from '../core/cache-entry.js';
import type { Cache } from '../core/host.js';
import type { Recording, RecordingStore } from '../core/recorded.js';

/** Keeps what a project's builds say for the next call. JSON would lose their patterns. */
export function recordingCache(cache: Cache, root: string): RecordingStore {
  const entryOf = (key: string): CacheEntry<never> => new CacheEntry(cache, 'recording', `${root}\0${key}`);
  return {
    load(key) {
      const bytes = entryOf(key).readBytes();
      return bytes && (deserialize(bytes) as Recording);
    },
    save: (key, recording) => entryOf(key).writeBytes(serialize(recording)),
  };
}
