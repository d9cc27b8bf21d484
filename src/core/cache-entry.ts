import type { Cache } from './host.js';

const SLOTS = 2048;

/** A value in the cache. Entries of one kind share a fixed number of slots, so the cache cannot grow without end. */
export class CacheEntry<Value> {
  readonly name: string;

  /** Entries with the same `slot` replace each other. */
  constructor(
    private readonly cache: Cache,
    kind: string,
    private readonly key: string,
    slot = key,
  ) {
    let hash = 0;
    for (let at = 0; at < slot.length; at++) hash = (hash * 31 + slot.charCodeAt(at)) % 1_000_003;
    this.name = `${kind}-${hash % SLOTS}`;
  }

  /** The key stands in front, so that the value of another is never parsed. */
  #head(): Buffer {
    return Buffer.from(`${this.key.length}\n${this.key}`);
  }

  read(): Value | undefined {
    const bytes = this.readBytes();
    return bytes && (JSON.parse(bytes.toString()) as Value);
  }

  write(value: Value): void {
    this.writeBytes(Buffer.from(JSON.stringify(value)));
  }

  readBytes(): Buffer | undefined {
    const bytes = this.cache.read(this.name);
    if (!bytes) return undefined;
    const head = this.#head();
    return head.equals(bytes.subarray(0, head.length)) ? bytes.subarray(head.length) : undefined;
  }

  writeBytes(bytes: Buffer): void {
    this.cache.write(this.name, Buffer.concat([this.#head(), bytes]));
  }
}
