import type { Cache } from './host.js';

const SLOTS = 2048;

/** A JSON value in the cache. Entries of one kind share a fixed number of slots, so the cache cannot grow without end. */
export class CacheEntry<Value> {
  readonly #name: string;

  /** Entries with the same `slot` replace each other. */
  constructor(
    private readonly cache: Cache,
    kind: string,
    private readonly key: string,
    slot = key,
  ) {
    let hash = 0;
    for (let at = 0; at < slot.length; at++) hash = (hash * 31 + slot.charCodeAt(at)) % 1_000_003;
    this.#name = `${kind}-${hash % SLOTS}`;
  }

  /** The key stands in front, so that the value of another is never parsed. */
  #head(): Buffer {
    return Buffer.from(`${JSON.stringify(this.key)}\n`);
  }

  read(): Value | undefined {
    const bytes = this.cache.read(this.#name);
    if (!bytes) return undefined;
    const head = this.#head();
    return head.equals(bytes.subarray(0, head.length))
      ? (JSON.parse(bytes.toString('utf8', head.length)) as Value)
      : undefined;
  }

  write(value: Value): void {
    this.cache.write(this.#name, Buffer.concat([this.#head(), Buffer.from(JSON.stringify(value))]));
  }
}
