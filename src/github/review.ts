import { groupBy } from '../core/collections.js';
import type { Files } from '../core/files.js';
import type { Finding, Report } from '../core/report.js';
import { plural } from '../core/wording.js';
import { headline } from '../report/markdown.js';
import { type GitHub, GitHubError } from './client.js';
import { channelOf, commentBody, retiredBody } from './comment-body.js';
import type { LivePullRequest } from './event.js';
import { type Hunk, hunksOf } from './hunks.js';
import { ownComments, resolveThread } from './own-comments.js';
import { deservesComment, planReview, type Posted, type ReviewPlan } from './review-plan.js';
import { editsOf, type Suggestion, suggestionsFor } from './suggestion.js';

export interface ReviewOptions {
  pullRequest: number;
  head: string;
  checkName: string;
  maxComments: number;
  resolveThreads: boolean;
}

interface Draft {
  path: string;
  side: 'RIGHT';
  line: number;
  start_line?: number;
  start_side?: 'RIGHT';
  body: string;
}

/** GitHub's wording changes, so this only decides how long to search for a bad comment. */
const ABOUT_A_COMMENT = /\b(line|path|position|hunk|diff|too long)\b/i;

/** A comment, and the same without its suggestion, in case GitHub refuses the suggestion's range. */
interface Attempt {
  draft: Draft;
  plain?: Draft;
}

export function livePullRequest(github: GitHub, pullRequest: number): Promise<LivePullRequest> {
  return github.get(`/pulls/${pullRequest}`);
}

export async function isCurrentHead(github: GitHub, pullRequest: number, head: string): Promise<boolean> {
  return (await livePullRequest(github, pullRequest)).head.sha === head;
}

/** Brings our comments on a pull request in line with a report. */
export class Review {
  /** What the summary should say about comments that are not there. */
  readonly remarks: string[] = [];
  readonly #channel: string;
  /** What GitHub said each time that it refused a review. */
  readonly #refusals: string[] = [];
  #refusedAlone = 0;
  #hasPosted = false;

  constructor(
    private readonly github: GitHub,
    private readonly options: ReviewOptions,
  ) {
    this.#channel = channelOf(options.checkName);
  }

  /** Says false, having posted nothing, if the pull request has a newer head. */
  async publish(report: Report, files: Files): Promise<boolean> {
    const { pullRequest, head, maxComments } = this.options;
    const posted = await ownComments(this.github, pullRequest, this.#channel);
    const hunks = report.findings.some(deservesComment) ? await this.#hunks() : new Map<string, Hunk[]>();
    // The list of files takes no commit, so it was for our head only if that is still the head.
    if (!(await isCurrentHead(this.github, pullRequest, head))) return false;
    const plan = planReview(report.findings, posted, hunks, maxComments);
    if (plan.outsideDiff > 0)
      this.remarks.push(
        `No inline comment for ${plural(plan.outsideDiff, 'finding')} outside the diff that GitHub shows.`,
      );
    if (plan.overLimit > 0)
      this.remarks.push(
        `No inline comment for ${plural(plan.overLimit, 'finding')} past \`max-comments\` (${maxComments}).`,
      );

    const attempts = await this.#draft(plan.create, report, files, hunks);
    const unseen = plan.outsideDiff + plan.overLimit;
    const body = `**Guardrails** · ${headline(report)}.${unseen > 0 ? ` The check run's summary has ${plural(unseen, 'finding')} without a comment here.` : ''}`;
    const refused = attempts.length > 0 ? await this.#submit(attempts, body, new Set(posted.map(({ id }) => id))) : 0;
    if (refused > 0) this.remarks.push(`GitHub refused ${plural(refused, 'inline comment')}. ${this.#refusals.at(-1)}`);
    await this.#tidy(plan, posted);
    return true;
  }

  /** Comments are placed by GitHub's own patches. A file without one, or past the 3,000 that it lists, takes none. */
  async #hunks(): Promise<Map<string, Hunk[]>> {
    const files = await this.github.list<{ filename: string; patch?: string }>(
      `/pulls/${this.options.pullRequest}/files`,
    );
    return new Map(files.map(({ filename, patch = '' }) => [filename, hunksOf(patch)]));
  }

  async #draft(
    groups: Finding[][],
    report: Report,
    files: Files,
    hunks: ReadonlyMap<string, Hunk[]>,
  ): Promise<Attempt[]> {
    const withSecrets = new Set(report.findings.filter(({ rule }) => rule === 'claude/secret').map(({ path }) => path));
    const suggestions = new Map<readonly Finding[], Suggestion>();
    for (const [path = '', comments] of groupBy(groups, ([first]) => first?.path)) {
      const source = comments.flat().some(editsOf) && !withSecrets.has(path) ? await files.text(path) : undefined;
      for (const [comment, suggestion] of source ? suggestionsFor(comments, source, hunks.get(path)) : [])
        suggestions.set(comment, suggestion);
    }
    return groups.map((findings) => {
      const [{ path, line }] = findings as [Finding];
      const plain: Draft = { path, line, side: 'RIGHT', body: commentBody(findings, this.#channel) };
      const suggestion = suggestions.get(findings);
      if (!suggestion) return { draft: plain };
      const { firstLine, lastLine } = suggestion;
      const range = lastLine > firstLine ? { start_line: firstLine, start_side: 'RIGHT' as const, line: lastLine } : {};
      return { draft: { ...plain, ...range, body: commentBody(findings, this.#channel, suggestion) }, plain };
    });
  }

  /** Gives the number of comments that GitHub refused. */
  async #submit(attempts: Attempt[], body: string, known: ReadonlySet<number>, tries = 3): Promise<number> {
    const { pullRequest, head } = this.options;
    if (this.#refusesAnyReview()) return attempts.length;
    try {
      await this.github.write('POST', `/pulls/${pullRequest}/reviews`, {
        commit_id: head,
        event: 'COMMENT',
        body,
        comments: attempts.map(({ draft }) => draft),
      });
      this.#hasPosted = true;
      return 0;
    } catch (error) {
      if (error instanceof GitHubError && error.isUncertain && tries > 1) {
        // GitHub may have stored the review before it failed.
        const stored = (await ownComments(this.github, pullRequest, this.#channel)).filter(({ id }) => !known.has(id));
        const lost = attempts.filter(
          ({ draft }) =>
            !stored.some(({ path, line }) => path === draft.path && line === (draft.start_line ?? draft.line)),
        );
        return lost.length > 0 ? this.#submit(lost, body, known, tries - 1) : 0;
      }
      if (!(error instanceof GitHubError) || error.status !== 422) throw error;
      this.#refusals.push(error.message);
      // One bad comment sinks the review, and the answer does not say which.
      const [only, another] = attempts;
      if (!another && only?.plain) return this.#submit([{ draft: only.plain }], body, known);
      if (!another) return (this.#refusedAlone++, 1);
      // The first two are tried alone, which tells a bad comment from a bad review.
      const half = Math.ceil(attempts.length / 2);
      const parts =
        this.#refusals.length === 1 && !ABOUT_A_COMMENT.test(error.message)
          ? [attempts.slice(0, 1), attempts.slice(1, 2), attempts.slice(2)]
          : [attempts.slice(0, half), attempts.slice(half)];
      let refused = 0;
      for (const part of parts.filter(({ length }) => length > 0)) refused += await this.#submit(part, body, known);
      return refused;
    }
  }

  /** The same answer to the whole, and to two comments with and without their suggestions, is about none of them. */
  #refusesAnyReview(): boolean {
    const [first = '', ...rest] = this.#refusals;
    return (
      !this.#hasPosted && this.#refusedAlone >= 2 && !ABOUT_A_COMMENT.test(first) && rest.every((one) => one === first)
    );
  }

  async #tidy({ update, retire }: ReviewPlan, posted: readonly Posted[]): Promise<void> {
    const { head, resolveThreads } = this.options;
    for (const { comment, findings } of update)
      await this.#change('PATCH', comment, commentBody(findings, this.#channel));
    for (const comment of retire) {
      await (comment.hasReplies || resolveThreads
        ? this.#change('PATCH', comment, retiredBody(comment.body, this.#channel, head))
        : this.#change('DELETE', comment));
    }
    if (!resolveThreads) return;
    try {
      for (const { openThread } of posted.filter((comment) => retire.includes(comment))) {
        if (openThread) await resolveThread(this.github, openThread);
      }
    } catch (error) {
      if (!(error instanceof GitHubError)) throw error;
      this.remarks.push(
        `Fixed threads were not resolved${error.isForbidden ? ', which needs `contents: write`' : ''}. ${error.message}`,
      );
    }
  }

  /** Both can safely be sent twice. A comment that is gone needs no more. */
  async #change(method: 'PATCH' | 'DELETE', { id }: Posted, body?: string, tries = 2): Promise<void> {
    try {
      await this.github.write(method, `/pulls/comments/${id}`, body === undefined ? undefined : { body });
    } catch (error) {
      if (error instanceof GitHubError && error.isUncertain && tries > 1)
        return this.#change(method, { id } as Posted, body, tries - 1);
      if (!(error instanceof GitHubError) || error.status !== 404) throw error;
    }
  }
}
