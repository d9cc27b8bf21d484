import { CheckError } from '../core/errors.js';

/** The parts of an event's payload that are read. */
export interface Payload {
  pull_request?: { number: number; head: { sha: string }; base: { sha: string; ref: string }; merged?: boolean } & Pick<
    LivePullRequest,
    'labels'
  >;
  merge_group?: { head_sha: string; base_sha: string; base_ref: string; head_ref?: string };
  repository?: { default_branch?: string };
  ref?: string;
  before?: string;
  after?: string;
  head_commit?: { id: string } | null;
  created?: boolean;
  deleted?: boolean;
  forced?: boolean;
}

export interface Subject {
  head: string;
  /** The base is the merge base with the first of these that gives one. Without any, everything is checked. */
  targets: string[];
  /** The one target is the base itself. */
  isDirect?: boolean;
  /** A new branch may share no history with the default one. Everything in it is then new. */
  mayBeUnrelated?: boolean;
  /** The head is to be merged into the target, so the merge is what counts. */
  isProposal?: boolean;
  /** A branch whose findings are not the push's own, where the push merges it in. */
  upstream?: string;
  pullRequest?: number;
}

/** A pull request as it is now. A job that is run again still has the payload of its first run. */
export interface LivePullRequest {
  state?: string;
  merged?: boolean;
  labels?: { name: string }[];
  head: { sha: string };
  base?: { sha: string; ref: string };
}

export function withPresentBase(payload: Payload, live: LivePullRequest | undefined): Payload {
  const { pull_request: pull } = payload;
  return pull && live?.base && live.base.ref !== pull.base.ref
    ? { ...payload, pull_request: { ...pull, base: live.base } }
    : payload;
}

const isZero = (id: string | undefined): boolean => /^0*$/.test(id ?? '');

/** One explicit rule for each event. Nothing where there is no commit to check. */
export function subjectOf(
  event: string,
  payload: Payload,
  sha: string,
  inputs: { base?: string; head?: string },
): Subject | undefined {
  const { pull_request: pull, merge_group: group } = payload;
  const own = eventSubject(event, payload, sha);
  if (!inputs.base && !inputs.head) return own;
  const head = inputs.head ?? pull?.head.sha ?? group?.head_sha ?? sha;
  const pullRequest = head === pull?.head.sha ? pull.number : undefined;
  return {
    head,
    pullRequest,
    isProposal: true,
    targets: inputs.base ? [inputs.base] : pull || group ? (own?.targets ?? []) : [],
  };
}

function eventSubject(event: string, payload: Payload, sha: string): Subject | undefined {
  const { pull_request: pull, merge_group: group } = payload;
  // `base.sha` can trail the branch by hours, and would then bring in other people's commits.
  if (pull)
    return { head: pull.head.sha, targets: [pull.base.ref, pull.base.sha], pullRequest: pull.number, isProposal: true };
  // `base_sha` is the queue's previous entry, which may not have passed yet.
  if (group)
    return {
      head: group.head_sha,
      targets: [group.base_ref.replace(/^refs\/heads\//, ''), group.base_sha],
      isProposal: true,
    };
  if (/^(pull_request|merge_group)/.test(event))
    throw new CheckError(
      `The ${event} event's payload does not say which commits to compare. Set the \`base\` and \`head\` inputs.`,
    );
  if (event !== 'push') return { head: sha, targets: [] };

  if (payload.deleted || (payload.after !== undefined && isZero(payload.after))) return undefined;
  // For an annotated tag, `after` is the tag and not its commit.
  const head = payload.ref?.startsWith('refs/tags/') ? (payload.head_commit?.id ?? sha) : (payload.after ?? sha);
  const before = payload.created || isZero(payload.before) ? undefined : payload.before;
  const defaultBranch = payload.repository?.default_branch;
  const upstream = payload.ref === `refs/heads/${defaultBranch}` ? undefined : defaultBranch;
  if (before && !payload.forced) return { head, targets: [before], isDirect: true, upstream };
  const target = upstream ?? before;
  return { head, targets: target ? [target] : [], mayBeUnrelated: true };
}
