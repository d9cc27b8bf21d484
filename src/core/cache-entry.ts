import type { Cache } from './host.js';

const SLOTS = 256;

/** A JSON value in the cache. Keys of one kind share a fixed number of slots, so the cache cannot grow without end. */
export class CacheEntry<Value> {
  readonly #name: string;

  constructor(
    private readonly cache: Cache,
    kind: string,
    private readonly key: string,
  ) {
    let hash = 0;
    for (let at = 0; at < key.length; at++) hash = (hash * 31 + key.charCodeAt(at)) % 1_000_003;
    this.#name = `${kind}-${hash % SLOTS}`;
  }

  read(): Value | undefined {
    const bytes = this.cache.read(this.#name);
    const entry = bytes && (JSON.parse(bytes.toString()) as { key: string; value: Value });
    return entry?.key === this.key ? entry.value : undefined;
  }

  write(value: Value): void {
    this.cache.write(this.#name, Buffer.from(JSON.stringify({ key: this.key, value })));
  }
}
