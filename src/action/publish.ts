import { messageOf } from '../core/errors.js';
import type { Files } from '../core/files.js';
import type { Report } from '../core/report.js';
import { worstFirst } from '../core/verdict.js';
import { listOf, plural } from '../core/wording.js';
import { refInUrl } from '../github/api-range.js';
import { MAX_ANNOTATIONS, MAX_SUMMARY_BYTES, publishCheckRun } from '../github/check-run.js';
import { type GitHub, GitHubError } from '../github/client.js';
import type { Commits } from '../github/history.js';
import { isCurrentHead, Review } from '../github/review.js';
import { COPY_FOLDER } from '../policy/policy.js';
import { formatMarkdown, headline, type SummaryOptions } from '../report/markdown.js';
import { logLine } from '../report/text-safety.js';
import { annotationCommand } from '../report/workflow-commands.js';
import type { Inputs } from './inputs.js';
import { type Job, MAX_JOB_SUMMARY_BYTES } from './job.js';

/** The runner keeps ten of each severity from a step, and the verdict takes one. */
const ANNOTATIONS_KEPT = 9;

/** Posts a report wherever the token allows. No failure here changes the verdict. */
export async function publish(
  job: Job,
  inputs: Inputs,
  report: Report,
  files: Files,
  commits: Commits,
  { pullRequest, isClosed }: { pullRequest?: number; isClosed: boolean },
): Promise<void> {
  const { github, checkName, runUrl } = job;
  const { head, base } = commits;
  const remarks: string[] = [];
  const forbidden: string[] = [];
  const tryTo = async <Result>(what: string, post: () => Promise<Result>): Promise<Result | undefined> => {
    try {
      return await post();
    } catch (error) {
      const status = error instanceof GitHubError ? error.status : 0;
      // GitHub hides a private repository behind a 404, but not from a token that has just written to it.
      if ([404, 405, 501].includes(status) && (status !== 404 || job.isGitea || github?.hasWritten))
        remarks.push(
          `This server has no API for ${what.replace(/ \(.*/, '')}, so that was skipped. The verdict is the same.`,
        );
      else if (error instanceof GitHubError && (error.isForbidden || status === 404)) forbidden.push(what);
      else remarks.push(`Posting ${what} failed. ${messageOf(error)}`);
      return undefined;
    }
  };
  const link: SummaryOptions['link'] = ({ path, line, deleted }): string =>
    `${job.serverUrl}/${job.repository}/blob/${deleted ? base : head}/${refInUrl(path.toWellFormed()).replace(/[()]/g, (bracket) => (bracket === '(' ? '%28' : '%29'))}${/\.md$/i.test(path) ? '?plain=1' : ''}#L${line}`;
  const copy = `${COPY_FOLDER}/dist/cli.js`;
  const program = (await files.snapshot.kind(copy)) ? `node ${copy}` : undefined;
  const summary = (maxBytes: number): string =>
    formatMarkdown(report, { link, remarks, runUrl, base, program, maxBytes, overrideLabel: inputs.overrideLabel });

  let isCurrent = !isClosed;
  if (isClosed) remarks.push('The pull request is closed, so nothing was posted.');
  else if (github && pullRequest !== undefined) {
    const review = new Review(github, {
      pullRequest,
      head,
      checkName,
      maxComments: inputs.maxComments,
      resolveThreads: inputs.resolveThreads,
    });
    isCurrent =
      (inputs.comments
        ? await tryTo('inline comments (`pull-requests: write`)', () => review.publish(report, files))
        : await isCurrentHead(github, pullRequest, head).catch(() => true)) ?? true;
    remarks.push(...review.remarks);
    if (!isCurrent) remarks.push('The pull request has a newer head, so nothing was posted for this one.');
  }

  const counted = report.findings.filter((finding) => finding.counted).sort(worstFirst);
  if (github && isCurrent && counted.length > MAX_ANNOTATIONS)
    remarks.push(
      `The check run annotates the worst ${plural(MAX_ANNOTATIONS, 'finding')}, and leaves out ${counted.length - MAX_ANNOTATIONS}.`,
    );
  const run = {
    name: checkName,
    head,
    passed: report.passed,
    title: headline(report),
    findings: counted.filter(({ onlyInMerge }) => !onlyInMerge).slice(0, MAX_ANNOTATIONS),
  };
  const isAnnotated =
    github &&
    isCurrent &&
    (await tryTo('the check run (`checks: write`)', () =>
      publishCheckRun(github, { ...run, summary: summary(MAX_SUMMARY_BYTES) }).then(() => true),
    ));
  if (!github)
    remarks.push('There is no token, so inline comments and the check run were skipped. The verdict is the same.');
  if (github && forbidden.length > 0)
    remarks.push(`${await whyRefused(github)}, so these were skipped: ${listOf(forbidden)}. The verdict is the same.`);

  if (!isAnnotated) {
    const shown = ['error', 'warning', 'notice'].flatMap((severity) =>
      counted.filter((finding) => finding.severity === severity).slice(0, ANNOTATIONS_KEPT),
    );
    for (const finding of shown) job.log(annotationCommand(finding));
    if (shown.length < counted.length)
      remarks.push(
        `A step may annotate only a few lines, so ${plural(counted.length - shown.length, 'finding')} are in this summary alone.`,
      );
  }
  for (const remark of remarks) job.log(logLine(remark));
  await job.writeSummary(summary(MAX_JOB_SUMMARY_BYTES));
}

async function whyRefused(github: GitHub): Promise<string> {
  if (await github.person().catch(() => undefined))
    return 'This is a personal token, which cannot create check runs and has only the permissions that it was given';
  return github.hasWritten
    ? 'The token lacks a permission'
    : 'The token is read-only, as on a fork, or lacks a permission';
}
