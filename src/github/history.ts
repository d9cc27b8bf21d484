import { isClaudePath } from '../analysis/paths.js';
import { CheckError, messageOf } from '../core/errors.js';
import { pathsOf, type Range } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { POLICY_FILE } from '../policy/policy.js';
import { commitFork } from '../snapshots/local-range.js';
import { mergedRange } from '../snapshots/merge.js';
import { withRetries } from '../snapshots/partial-clone.js';
import { isObjectId, type Repository } from '../snapshots/repository.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import { apiSource, type CommitSource, compare, refInUrl } from './api-range.js';
import type { GitHub } from './client.js';
import type { Subject } from './event.js';

export interface Commits {
  head: string;
  base?: string;
  /** The target branch now. */
  tip?: string;
  /** The commit of the default branch that a push has merged in. */
  mergedIn?: string;
}

/** Finds and reads the commits of an event, from the checkout and the API, each standing in for the other. */
export class History {
  /** What was tried in vain, for the message if nothing works. */
  readonly #failures: string[] = [];

  constructor(
    private readonly repository: Repository | undefined,
    private readonly github: GitHub | undefined,
  ) {
    if (!repository) this.#failures.push('There is no git repository in the workspace.');
    if (!github) this.#failures.push('The `github-token` input is empty.');
  }

  async commitOf(ref: string): Promise<string> {
    if (ref.startsWith('-')) throw new CheckError(`${code(ref)} is not a ref.`);
    if (isObjectId(ref)) return ref;
    const id =
      (await this.#local(ref)) ??
      (await this.#try(
        async () => (await this.github?.get<{ sha: string }>(`/commits/${refInUrl(ref)}?per_page=1`))?.sha,
      ));
    return id ?? this.#fail(`${code(ref)} was not found.`);
  }

  async commitsOf({ targets, isDirect, mayBeUnrelated, upstream }: Subject, head: string): Promise<Commits> {
    const [first] = targets;
    if (first === undefined) return { head };
    if (first.startsWith('-')) throw new CheckError(`${code(first)} is not a ref.`);
    if (isDirect) return { head, base: first, mergedIn: upstream && (await this.#mergedIn(upstream, first, head)) };
    for (const source of [this.#fromApi, this.#fromGit]) {
      let found: Commits | undefined;
      for (const target of targets) {
        found = (await this.#try(() => source(target, head))) ?? found;
        // A branch that already holds the head, as on a re-run after the merge, would show no change.
        if (found && found.base !== head) break;
      }
      if (found && (found.base ?? mayBeUnrelated)) return found;
    }
    return this.#fail(`The merge base of ${code(first)} and ${head.slice(0, 7)} was not found.`);
  }

  /** The newest commit of `upstream` that the head holds, unless the branch held it before the push. */
  async #mergedIn(upstream: string, before: string, head: string): Promise<string | undefined> {
    for (const source of [this.#fromApi, this.#fromGit]) {
      const found = await this.#try(async () => [await source(upstream, head), await source(upstream, before)]);
      const [now, then] = found ?? [];
      if (now && then) return now.base === then.base ? undefined : now.base;
    }
    return undefined;
  }

  readonly #fromApi = async (target: string, head: string): Promise<Commits | undefined> => {
    // A name such as `HEAD~1` means something only in the checkout.
    const ref = /[~^]|^(HEAD|origin\/)/.test(target) ? await this.commitOf(target) : target;
    const comparison =
      this.github &&
      (await compare(this.github, ref, head).catch((error: unknown) => {
        if (/no common ancestor/i.test(messageOf(error))) return 'unrelated' as const;
        throw error;
      }));
    if (comparison === 'unrelated') return { head };
    return comparison && { head, base: comparison.merge_base_commit.sha, tip: comparison.base_commit?.sha };
  };

  readonly #fromGit = async (target: string, head: string): Promise<Commits | undefined> => {
    const { repository } = this;
    if (!repository) return undefined;
    // In a shallow clone, git's answer could be wrong and not merely absent.
    if (await repository.isShallow()) await fetchFrom(repository, '--unshallow', 'origin', head);
    await this.#fetch([head]);
    let tip = await this.#local(target);
    if (!tip) {
      await fetchFrom(repository, 'origin', target);
      tip = await repository.commitOf('FETCH_HEAD');
    }
    return { head, tip, base: await repository.mergeBase(tip, head) };
  };

  async read({ head, base, tip, mergedIn }: Commits, { isProposal }: Subject): Promise<Range> {
    const { repository, github } = this;
    const ids = [head, base, tip, mergedIn].filter((id) => id !== undefined);
    const rangeFrom = async (source: CommitSource): Promise<Range> => {
      if (!base) return { head: await source.snapshot(head) };
      const fork = await source.fork(base, head, tip);
      const other = mergedIn && (await source.fork(mergedIn, head));
      await source.prepare?.(fork);
      if (isProposal) return mergedRange(fork);
      const alsoFrom = other ? [{ snapshot: other.ancestor, changes: other.changes }] : [];
      return {
        head: fork.head,
        base: { snapshot: fork.ancestor, changes: fork.changes, tip: fork.target?.tip },
        alsoFrom,
      };
    };
    const range =
      (await this.#try(async () => {
        if (!repository) return undefined;
        await this.#fetch(ids);
        if (!base) await repository.batchFetches(ids, isOftenRead);
        return rangeFrom(checkoutSource(repository, ids));
      })) ?? (await this.#try(async () => github && rangeFrom(apiSource(github))));
    return range ?? this.#fail('The commits could not be read.');
  }

  async #fetch(ids: readonly string[]): Promise<void> {
    const { repository } = this;
    if (!repository) return;
    if (!ids.every(isObjectId)) throw new CheckError('The event names a commit by something that is not its id.');
    const present = await Promise.all(ids.map((id) => repository.findCommit(id)));
    const missing = [...new Set(ids.filter((_, at) => !present[at]))];
    // `--depth` would make a complete clone shallow, and break later steps.
    if (missing.length > 0)
      await fetchFrom(repository, ...((await repository.isShallow()) ? ['--depth=1'] : []), 'origin', ...missing);
  }

  #local(ref: string): Promise<string | undefined> {
    return this.#try(
      async () =>
        (ref === 'HEAD' ? undefined : await this.repository?.findCommit(`refs/remotes/origin/${ref}`)) ??
        this.repository?.findCommit(ref),
    );
  }

  async #try<Result>(attempt: () => Promise<Result | undefined>): Promise<Result | undefined> {
    try {
      return await attempt();
    } catch (error) {
      this.#failures.push(`${messageOf(error).replace(/\s+/g, ' ').replace(/\.$/, '')}.`);
      return undefined;
    }
  }

  #fail(what: string): never {
    throw new CheckError([what, ...new Set(this.#failures), 'The job needs `contents: read`.'].join(' '));
  }
}

function fetchFrom(repository: Repository, ...args: string[]): Promise<void> {
  return withRetries(() => repository.fetch(args));
}

/** Small files that nearly every check reads. */
const isOftenRead = (path: string): boolean =>
  path === POLICY_FILE ||
  /(^|\/)\.git(ignore|attributes)$/.test(path) ||
  (isClaudePath(path) && /\.(md|json|sh|py|[cm]?[jt]s)$/.test(path));

function checkoutSource(repository: Repository, commits: readonly string[]): CommitSource {
  return {
    snapshot: async (commit) => repository.commit(commit),
    fork: (base, head, tip) => commitFork(repository, base, head, tip),
    prepare({ changes }) {
      const changed = new Set(pathsOf(changes).filter(legacyKindOf));
      return repository.batchFetches(commits, (path) => changed.has(path) || isOftenRead(path));
    },
  };
}

/** Lets git fetch where the checkout kept no credentials. The token is in the environment only, never on disk or a command line. */
export function gitEnvironment(serverUrl: string, token: string | undefined): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = { ...process.env, GIT_TERMINAL_PROMPT: '0' };
  if (!token) return env;
  const first = Number(env.GIT_CONFIG_COUNT ?? 0);
  // The empty value drops the checkout's own header, since GitHub refuses a request with two.
  ['', `AUTHORIZATION: basic ${basicCredential(token)}`].forEach((value, at) => {
    env[`GIT_CONFIG_KEY_${first + at}`] = `http.${serverUrl}/.extraheader`;
    env[`GIT_CONFIG_VALUE_${first + at}`] = value;
  });
  return { ...env, GIT_CONFIG_COUNT: String(first + 2) };
}

function basicCredential(token: string): string {
  return Buffer.from(`x-access-token:${token}`).toString('base64');
}
