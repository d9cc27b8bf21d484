/**
 * Remembers what was worked out from a text, for as long as there is room. The key is the content and not the path or
 * the commit, so the base and the head of a check, and the commits of an audit, share the work.
 */
export class ContentMemory<Value> {
  readonly #texts = new Map<string, Map<string, Value>>();
  #latest: { text: string; values: Map<string, Value> } | undefined;
  #characters = 0;

  /** `room` is the length of all the texts that are kept. The latest is kept whatever its length. */
  constructor(private readonly room: number) {}

  /** `settings` spells out all else that the value depends on. */
  get(text: string, settings: string, compute: () => Value): Value {
    const values = this.valuesOf(text);
    if (!values.has(settings)) values.set(settings, compute());
    return values.get(settings) as Value;
  }

  /** Changes nothing in what is kept. */
  peek(text: string, settings: string): Value | undefined {
    return this.#texts.get(text)?.get(settings);
  }

  /** All that is known of a text, by settings. */
  protected valuesOf(text: string): Map<string, Value> {
    if (this.#latest?.text === text) return this.#latest.values;
    const known = this.#texts.get(text);
    const values = known ?? new Map<string, Value>();
    if (known) this.#texts.delete(text);
    else this.#characters += weightOf(text);
    for (const oldest of this.#texts.keys()) {
      if (this.#characters <= this.room) break;
      this.#texts.delete(oldest);
      this.#characters -= weightOf(oldest);
    }
    this.#texts.set(text, values);
    this.#latest = { text, values };
    return values;
  }
}

/** An entry costs something however short its text. */
const weightOf = (text: string): number => text.length + 500;

/** A syntax tree is some fifty times as large as its text, and slows the garbage collector, so only the latest is kept. */
export const ROOM_FOR_TREES = 0;
export const ROOM_FOR_SUMMARIES = 16_000_000;

/** For a fact that depends on the text alone. */
export function byContent<Value>(compute: (text: string) => Value): (text: string) => Value {
  const memory = new ContentMemory<Value>(ROOM_FOR_SUMMARIES);
  return (text) => memory.get(text, '', () => compute(text));
}

/** Where summaries are kept between runs. */
export interface SummaryStore {
  load(path: string, text: string): Record<string, unknown> | undefined;
}

/** Facts that are plain JSON data, so that they can also be kept between runs. */
class Summaries extends ContentMemory<unknown> {
  store?: SummaryStore;
  readonly #loaded = new WeakSet<object>();

  async recall<Value>(path: string, text: string, settings: string, compute: () => Promise<Value>): Promise<Value> {
    const values = this.valuesOf(text);
    if (this.store && !this.#loaded.has(values)) {
      this.#loaded.add(values);
      for (const [key, value] of Object.entries(this.store.load(path, text) ?? {})) values.set(key, value);
    }
    if (!values.has(settings)) values.set(settings, await compute());
    return values.get(settings) as Value;
  }

  of(text: string): Record<string, unknown> {
    return Object.fromEntries(this.valuesOf(text));
  }
}

export const summaries = new Summaries(ROOM_FOR_SUMMARIES);
