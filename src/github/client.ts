import { setTimeout as sleep } from 'node:timers/promises';
import { getOctokit } from '@actions/github';
import { once } from '../core/collections.js';
import { CheckError, messageOf } from '../core/errors.js';
import { withoutToken } from '../report/text-safety.js';

export class GitHubError extends CheckError {
  constructor(
    message: string,
    /** 0 where no answer came. */
    readonly status: number,
    readonly isRateLimit = false,
  ) {
    super(message);
  }

  /** The request may or may not have taken effect. */
  get isUncertain(): boolean {
    return this.status === 0 || this.status >= 500;
  }

  get isForbidden(): boolean {
    return (this.status === 403 || this.status === 401) && !this.isRateLimit;
  }
}

export interface Connection {
  token: string;
  apiUrl: string;
  graphqlUrl: string;
  /** As `owner/name`. */
  repository: string;
}

interface Failure {
  status?: number;
  response?: { headers: Record<string, string | undefined> };
}

const PAGE_SIZE = 100;
const MAX_WAIT_SECONDS = 180;
const REQUEST_MILLISECONDS = 60_000;
const PARALLEL_REQUESTS = 8;
/** GitHub allows 80 writes a minute. A short burst, then one a second, stays below that. */
const WRITE_BURST = 15;

/** Requests to one repository. It waits out rate limits and repeats failed reads. It never repeats a failed write. */
export class GitHub {
  readonly #octokit: ReturnType<typeof getOctokit>;
  hasWritten = false;
  #waited = 0;
  #waitingUntil = 0;
  #writes = 0;
  #running = 0;
  readonly #queue: (() => void)[] = [];

  constructor(readonly connection: Connection) {
    const ignore = (): void => undefined;
    this.#octokit = getOctokit(connection.token, {
      baseUrl: connection.apiUrl,
      log: { debug: ignore, info: ignore, warn: ignore, error: ignore },
    });
  }

  /** `path` starts below /repos/OWNER/NAME. */
  get<Data>(path: string): Promise<Data> {
    return this.#request('GET', this.#url(path), undefined, true);
  }

  async list<Item>(path: string): Promise<Item[]> {
    const items: Item[] = [];
    for (let page = 1; ; page++) {
      const { data, hasNext } = await this.#send<Item[]>(
        'GET',
        this.#url(`${path}?per_page=${PAGE_SIZE}&page=${page}`),
        undefined,
        true,
      );
      items.push(...data);
      if (data.length === 0 || (!hasNext && data.length < PAGE_SIZE)) return items;
    }
  }

  async write<Data>(method: 'POST' | 'PATCH' | 'DELETE', path: string, body?: object): Promise<Data> {
    await this.#pace();
    const data = await this.#request<Data>(method, this.#url(path), body, false);
    this.hasWritten = true;
    return data;
  }

  /** The person whose token it is. Nothing for the token of a job or an App, which may not ask. */
  readonly person = once(async (): Promise<string | undefined> => {
    try {
      return (await this.#request<{ login: string }>('GET', `${this.connection.apiUrl}/user`, undefined, true)).login;
    } catch (error) {
      if (error instanceof GitHubError && error.isForbidden) return undefined;
      throw error;
    }
  });

  async graphql<Data>(query: string, variables: object): Promise<Data> {
    if (query.startsWith('mutation')) await this.#pace();
    const { data, errors } = await this.#request<{ data?: Data; errors?: { type?: string; message: string }[] }>(
      'POST',
      this.connection.graphqlUrl,
      { query, variables },
      true,
    );
    const [error] = errors ?? [];
    if (error || !data)
      throw new GitHubError(
        `GitHub refused a GraphQL request: ${error?.message ?? 'no data'}`,
        error?.type === 'FORBIDDEN' ? 403 : 422,
      );
    return data;
  }

  #url(path: string): string {
    return `${this.connection.apiUrl}/repos/${this.connection.repository}${path}`;
  }

  async #pace(): Promise<void> {
    if (++this.#writes > WRITE_BURST) await sleep(1000);
  }

  async #request<Data>(method: string, url: string, body: object | undefined, isRepeatable: boolean): Promise<Data> {
    return (await this.#send<Data>(method, url, body, isRepeatable)).data;
  }

  async #send<Data>(
    method: string,
    url: string,
    body: object | undefined,
    isRepeatable: boolean,
  ): Promise<{ data: Data; hasNext: boolean }> {
    // The runner masks the token in logs, but not in what is posted.
    const data =
      body &&
      (JSON.parse(JSON.stringify(body), (_, value: unknown) =>
        typeof value === 'string' ? this.#redact(value).toWellFormed() : value,
      ) as object);
    for (let attempt = 1; ; attempt++) {
      try {
        const response = await this.#inTurn(() =>
          this.#octokit.request({ method, url, data, request: { signal: AbortSignal.timeout(REQUEST_MILLISECONDS) } }),
        );
        // The toolkit gives empty text for a body that broke off.
        if (response.status !== 204 && typeof response.data !== 'object') throw new Error('the answer broke off');
        return { data: response.data as Data, hasNext: response.headers.link?.includes('rel="next"') ?? false };
      } catch (failure) {
        const limit = rateLimitWait(failure as Failure, attempt);
        const status = (failure as Failure).response ? ((failure as Failure).status ?? 0) : 0;
        const error = new GitHubError(
          `GitHub answered ${method} ${new URL(url).pathname} with ${status || 'nothing'}: ${this.#redact(messageOf(failure)).slice(0, 300)}`,
          status,
          limit !== undefined,
        );
        const wait = limit ?? (isRepeatable && error.isUncertain && attempt < 3 ? attempt / 2 : Infinity);
        // Requests that wait side by side take the time once.
        const now = Date.now() / 1000;
        const added = Math.max(0, now + wait - Math.max(now, this.#waitingUntil));
        if (this.#waited + added > MAX_WAIT_SECONDS || attempt > 5) throw error;
        this.#waited += added;
        this.#waitingUntil = Math.max(this.#waitingUntil, now + wait);
        await sleep(wait * 1000);
      }
    }
  }

  #redact(text: string): string {
    return withoutToken(text, this.connection.token);
  }

  async #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.#running++ >= PARALLEL_REQUESTS) await new Promise<void>((resolve) => this.#queue.push(resolve));
    try {
      return await task();
    } finally {
      this.#running--;
      this.#queue.shift()?.();
    }
  }
}

/** The seconds to wait, if this is a rate limit. Both kinds answer 403 or 429. */
function rateLimitWait(failure: Failure, attempt: number): number | undefined {
  const { status, response } = failure;
  if (!response || (status !== 403 && status !== 429)) return undefined;
  const { 'retry-after': after, 'x-ratelimit-remaining': remaining, 'x-ratelimit-reset': reset } = response.headers;
  if (after && Number.isFinite(Number(after))) return Number(after);
  if (remaining === '0' && reset) return Math.max(1, Number(reset) - Date.now() / 1000 + 1);
  return status === 429 || /rate limit|abuse detection/i.test(messageOf(failure)) ? 60 * attempt : undefined;
}
