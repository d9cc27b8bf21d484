import { posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../core/errors.js';

const TRIES = 3;
const GATHER_MILLISECONDS = 20;
const READ_AHEAD = 5000;

/** For a git command that may use the network. */
export async function withRetries<Result>(command: () => Promise<Result>, attempt = 1): Promise<Result> {
  try {
    return await command();
  } catch (error) {
    const isPassing =
      /\b(5\d\d|429)\b|RPC failed|early EOF|hung up|timed out|connection (reset|closed)|empty reply/i.test(
        messageOf(error),
      );
    if (!isPassing || attempt === TRIES) throw error;
    await sleep(500 * attempt);
    return withRetries(command, attempt + 1);
  }
}

/** A file's like: the same top folder and extension. Who reads one usually reads the others. */
const likeOf = (path: string): string => `${path.slice(0, path.indexOf('/') + 1)}${posix.extname(path)}`;

/** The blobs that a partial clone lacks. git would fetch each by itself when it is read, and give up on one failure. */
export class MissingBlobs {
  readonly #waiting = new Set<string>();
  #next: Promise<void> | undefined;
  #last: Promise<unknown> = Promise.resolve();

  /** `missing` maps their ids to their paths. */
  constructor(
    private readonly missing: Map<string, string>,
    private readonly fetch: (ids: readonly string[]) => Promise<unknown>,
  ) {}

  /** Fetches the blobs of these paths along with the first that is needed. */
  expect(isWanted: (path: string) => boolean): void {
    for (const [id, path] of this.missing) if (isWanted(path)) this.#waiting.add(id);
  }

  async ensure(id: string): Promise<void> {
    if (!this.missing.has(id)) return;
    if (!this.#waiting.has(id)) this.#unexpected.add(id);
    this.#next ??= this.#last = this.#fetchWaiting(this.#last);
    await this.#next;
  }

  readonly #unexpected = new Set<string>();

  async #fetchWaiting(previous: Promise<unknown>): Promise<void> {
    await Promise.all([previous, sleep(GATHER_MILLISECONDS)]);
    this.#next = undefined;
    const asked = [...this.#unexpected].filter((id) => this.missing.has(id));
    const likes = new Set(asked.map((id) => likeOf(this.missing.get(id) ?? '')));
    const ahead = [...this.missing].filter(([, path]) => likes.has(likeOf(path))).slice(0, READ_AHEAD);
    const ids = [...new Set([...this.#waiting, ...asked, ...ahead.map(([id]) => id)])].filter((id) =>
      this.missing.has(id),
    );
    this.#waiting.clear();
    this.#unexpected.clear();
    if (ids.length > 0) await withRetries(() => this.fetch(ids));
    for (const id of ids) this.missing.delete(id);
  }
}
