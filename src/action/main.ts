import { setFailed } from '@actions/core';
import { CheckError, messageOf } from '../core/errors.js';
import { filesOf } from '../core/files.js';
import type { Report, Scope } from '../core/report.js';
import type { Range } from '../core/snapshot.js';
import { worstFirst } from '../core/verdict.js';
import { runCheck } from '../engine/run.js';
import { publishCheckRun } from '../github/check-run.js';
import { GitHubError } from '../github/client.js';
import { subjectOf, withPresentBase } from '../github/event.js';
import { type Commits, gitEnvironment, History } from '../github/history.js';
import { livePullRequest } from '../github/review.js';
import { formatFailure, headline } from '../report/markdown.js';
import { toSarif } from '../report/sarif.js';
import { formatTerminal } from '../report/terminal.js';
import { logJson, logLine } from '../report/text-safety.js';
import { buildOutputIn } from '../snapshots/output.js';
import { Repository } from '../snapshots/repository.js';
import { findCheckout } from './checkout.js';
import { readInputs } from './inputs.js';
import { Job } from './job.js';
import { acceptanceOf } from './override.js';
import { publish } from './publish.js';

const FINDINGS_IN_LOG = 500;

/** Says whether the job passes. Its exit code is the gate, since a fork's token can create no check run. */
export async function runAction(): Promise<boolean> {
  const job = new Job();
  let repository: Repository | undefined;
  let head: string | undefined;
  try {
    const { name, payload, sha } = job.event();
    const { pull_request: pull } = payload;
    if (pull?.merged) {
      job.log('This pull request is merged, so there is nothing left to gate.');
      job.setOutputs(true);
      return true;
    }
    head = pull?.head.sha;
    const inputs = readInputs();
    const live =
      pull &&
      job.github &&
      (await livePullRequest(job.github, pull.number).catch((error: unknown) => unlessRerun(job, error)));
    const subject = subjectOf(name, withPresentBase(payload, live), sha, inputs);
    if (!subject) {
      job.log('This push deletes a branch or tag, so there is nothing to check.');
      job.setOutputs(true);
      return true;
    }
    const checkout = await findCheckout(job.workspace, job.repository);
    if (checkout) repository = new Repository(checkout, gitEnvironment(job.serverUrl, job.token));
    const history = new History(repository, job.github);
    head = await history.commitOf(subject.head);
    const commits = await history.commitsOf(subject, head);
    const range = await history.read(commits, subject);
    const policy = { config: inputs.config, legacyPaths: inputs.legacyPaths };
    const folder = checkout ?? job.workspace;
    const output = inputs.buildOutput.length > 0 ? buildOutputIn(folder, folder, inputs.buildOutput) : undefined;
    const acceptance = await acceptanceOf(inputs.overrideLabel, job, payload, live, async (commit) => {
      const entry = { head: subject.head, targets: [commit], isDirect: true };
      return runCheck({ ...(await history.read(await history.commitsOf(entry, commits.head), entry)), policy });
    });
    const check = (scope: Scope): Promise<Report> =>
      runCheck({ ...range, scope, failOn: inputs.failOn, policy, output, acceptance });
    const report = await check(inputs.scope);

    job.log(`${describeRange(commits, range)}\n`);
    logReport(job, report);
    // An upload closes every alert that it lacks, so the file holds the findings of unchanged files too.
    if (inputs.sarifFile)
      job.writeFile(
        inputs.sarifFile,
        logJson(toSarif(range.base && inputs.scope !== 'all' ? await check('all') : report)),
      );
    job.setOutputs(report.passed, report);
    await publish(job, inputs, report, filesOf((range.proposal ?? range).head), commits, {
      pullRequest: subject.pullRequest,
      isClosed: live?.state === 'closed',
    });
    if (!report.passed) setFailed(`Guardrails ${headline(report).replace('Failed', 'failed')}.`);
    return report.passed;
  } catch (error) {
    await failUnchecked(job, messageOf(error), head);
    return false;
  } finally {
    repository?.close();
  }
}

/** On a first run the payload is fresh. A later one cannot pass without knowing the present base. */
function unlessRerun(job: Job, error: unknown): undefined {
  const isPassing = error instanceof GitHubError && (error.isUncertain || error.isRateLimit);
  if (job.isRerun && isPassing) throw new CheckError(`The pull request's present base is not known. ${error.message}`);
  return undefined;
}

function describeRange({ head, base, tip }: Commits, { proposal }: Range): string {
  const [short, shortBase, shortTip] = [head, base, tip].map((id) => id?.slice(0, 7));
  if (proposal) return `Checking what merging ${short} adds to its target, ${shortTip}.`;
  return base ? `Comparing ${short} with its base, ${shortBase}.` : `There is no base, so all of ${short} is checked.`;
}

function logReport(job: Job, report: Report): void {
  const counted = report.findings.filter((finding) => finding.counted);
  const isLong = counted.length > FINDINGS_IN_LOG;
  job.log(
    formatTerminal(isLong ? { ...report, findings: counted.sort(worstFirst).slice(0, FINDINGS_IN_LOG) } : report),
  );
  if (isLong)
    job.log(
      `This log shows the worst ${FINDINGS_IN_LOG} findings. The file in the \`report-file\` output has them all.`,
    );
}

async function failUnchecked(job: Job, cause: string, head: string | undefined): Promise<void> {
  setFailed(logLine(`Guardrails could not check this change. ${cause}`));
  job.setOutputs(false);
  const summary = formatFailure(cause);
  await job.writeSummary(summary);
  if (!job.github || !head) return;
  await publishCheckRun(job.github, {
    name: job.checkName,
    head,
    passed: false,
    title: 'Could not check',
    summary,
    findings: [],
  }).catch((error: unknown) => job.log(logLine(`The check run was not posted. ${messageOf(error)}`)));
}
