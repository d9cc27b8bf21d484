import { setFailed } from '@actions/core';
import { messageOf } from '../core/errors.js';
import { Files } from '../core/files.js';
import type { Report } from '../core/report.js';
import { worstFirst } from '../core/verdict.js';
import { runCheck } from '../engine/run.js';
import { publishCheckRun } from '../github/check-run.js';
import { subjectOf } from '../github/event.js';
import { gitEnvironment, History } from '../github/history.js';
import { formatFailure, headline } from '../report/markdown.js';
import { toSarif } from '../report/sarif.js';
import { formatTerminal } from '../report/terminal.js';
import { logJson, logLine } from '../report/text-safety.js';
import { Repository } from '../snapshots/repository.js';
import { isRepository } from '../snapshots/root.js';
import { readInputs } from './inputs.js';
import { Job } from './job.js';
import { publish } from './publish.js';

const FINDINGS_IN_LOG = 500;

/** Says whether the job passes. Its exit code is the gate, since a fork's token can create no check run. */
export async function runAction(): Promise<boolean> {
  const job = new Job();
  let repository: Repository | undefined;
  let head: string | undefined;
  try {
    const { name, payload, sha } = job.event();
    head = payload.pull_request?.head.sha;
    const inputs = readInputs();
    const subject = subjectOf(name, payload, sha, inputs);
    if (!subject) {
      job.log('This push deletes a branch or tag, so there is nothing to check.');
      job.setOutputs(true);
      return true;
    }
    if (isRepository(job.workspace))
      repository = new Repository(job.workspace, gitEnvironment(job.serverUrl, job.token));
    const history = new History(repository, job.github);
    head = await history.commitOf(subject.head);
    const commits = await history.commitsOf(subject, head);
    const range = await history.read(commits);
    const report = await runCheck({
      ...range,
      scope: inputs.scope,
      failOn: inputs.failOn,
      policy: { config: inputs.config, legacyPaths: inputs.legacyPaths },
    });

    job.log(
      commits.base
        ? `Comparing ${head.slice(0, 7)} with its base, ${commits.base.slice(0, 7)}.\n`
        : `There is no base, so all of ${head.slice(0, 7)} is checked.\n`,
    );
    logReport(job, report);
    if (inputs.sarifFile) job.writeFile(inputs.sarifFile, logJson(toSarif(report)));
    job.setOutputs(report.passed, report);
    await publish(job, inputs, report, new Files(range.head), commits, subject.pullRequest);
    if (!report.passed) setFailed(`Guardrails ${headline(report).replace('Failed', 'failed')}.`);
    return report.passed;
  } catch (error) {
    await failUnchecked(job, messageOf(error), head);
    return false;
  } finally {
    repository?.close();
  }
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
