import { type GitHub, GitHubError } from './client.js';
import { readMarker } from './comment-body.js';
import type { Posted } from './review-plan.js';

interface ReviewComment {
  id: number;
  body: string;
  path: string;
  line?: number | null;
  start_line?: number | null;
  in_reply_to_id?: number;
  user: { login: string } | null;
}

interface Thread {
  id: string;
  isResolved: boolean;
  comments: { nodes: { fullDatabaseId: string; viewerDidAuthor: boolean }[] };
}

interface ThreadPage {
  repository: {
    pullRequest: { reviewThreads: { nodes: Thread[]; pageInfo: { hasNextPage: boolean; endCursor: string } } };
  };
}

const THREADS = `query ($owner: String!, $name: String!, $number: Int!, $cursor: String) {
  repository(owner: $owner, name: $name) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $cursor) {
        pageInfo { hasNextPage endCursor }
        nodes { id isResolved comments(first: 1) { nodes { fullDatabaseId viewerDidAuthor } } }
      }
    }
  }
}`;

/** Anyone can paste a marker, so a comment is ours only if this token also wrote it. */
export async function ownComments(github: GitHub, pullRequest: number, channel: string): Promise<Posted[]> {
  const comments = await github.list<ReviewComment>(`/pulls/${pullRequest}/comments`);
  const marked = comments.filter(({ body, in_reply_to_id: parent }) => !parent && readMarker(body, channel));
  if (marked.length === 0) return [];
  const repliedTo = new Set(comments.map(({ in_reply_to_id: parent }) => parent));
  const threads = await threadsByComment(github, pullRequest).catch(unlessOurFault);
  const isViewers = ({ id }: ReviewComment): boolean =>
    threads?.get(String(id))?.comments.nodes[0]?.viewerDidAuthor ?? false;
  // Nothing documents `viewerDidAuthor` for the token of a job or an App, which cannot ask for its own name either.
  // It writes as a bot, and no person can.
  const person = marked.every(isViewers) ? undefined : await github.person();
  const isOurs = (comment: ReviewComment): boolean =>
    isViewers(comment) || (person ? comment.user?.login === person : (comment.user?.login.endsWith('[bot]') ?? false));
  return marked.filter(isOurs).map(({ id, body, path, line, start_line: firstLine }) => {
    const thread = threads?.get(String(id));
    const fingerprints = readMarker(body, channel) ?? [];
    return {
      id,
      body,
      path,
      line: line ? (firstLine ?? line) : undefined,
      fingerprints,
      hasReplies: repliedTo.has(id),
      openThread: thread?.isResolved ? undefined : thread?.id,
    };
  });
}

function unlessOurFault(error: unknown): undefined {
  if (error instanceof GitHubError) return undefined;
  throw error;
}

async function threadsByComment(github: GitHub, number: number): Promise<Map<string, Thread>> {
  const [owner, name] = github.connection.repository.split('/');
  const threads = new Map<string, Thread>();
  for (let cursor: string | null = null, hasNext = true; hasNext;) {
    const page: ThreadPage = await github.graphql(THREADS, { owner, name, number, cursor });
    const { nodes, pageInfo } = page.repository.pullRequest.reviewThreads;
    for (const thread of nodes) threads.set(String(thread.comments.nodes[0]?.fullDatabaseId), thread);
    [cursor, hasNext] = [pageInfo.endCursor, pageInfo.hasNextPage];
  }
  return threads;
}

export async function resolveThread(github: GitHub, threadId: string): Promise<void> {
  await github.graphql(
    'mutation ($threadId: ID!) { resolveReviewThread(input: { threadId: $threadId }) { thread { id } } }',
    { threadId },
  );
}
