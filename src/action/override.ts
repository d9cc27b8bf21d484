import type { Finding, Report } from '../core/report.js';
import { isWeakening } from '../core/verdict.js';
import { code } from '../core/wording.js';
import type { Acceptance } from '../engine/run.js';
import type { LivePullRequest, Payload } from '../github/event.js';
import { livePullRequest } from '../github/review.js';
import { fingerprintOf } from '../report/fingerprint.js';
import type { Job } from './job.js';

const hasLabel = ({ labels = [] }: Pick<LivePullRequest, 'labels'>, label: string): boolean =>
  labels.some(({ name }) => name.toLowerCase() === label.toLowerCase());

/**
 * Which weakenings a maintainer has accepted. The labels of now count, since a job that is run again has its first payload.
 * `checkSince` checks the head against another commit.
 */
export async function acceptanceOf(
  label: string | undefined,
  job: Job,
  { pull_request: pull, merge_group: group }: Payload,
  live: LivePullRequest | undefined,
  checkSince: (commit: string) => Promise<Report>,
): Promise<Acceptance | undefined> {
  if (!label) return undefined;
  const byLabel = { by: `the label ${code(label)}`, covers: () => true };
  if (pull) return hasLabel(live?.labels ? live : pull, label) ? byLabel : undefined;
  const number = /\/pr-(\d+)-[\da-f]+$/.exec(group?.head_ref ?? '')?.[1];
  if (!group || !number || !job.github) return undefined;
  if (hasLabel(await livePullRequest(job.github, Number(number)).catch(() => ({})), label)) return byLabel;
  // The queue's earlier entries are checked too, and each answers for its weakenings in its own run.
  let own: Promise<Set<string>> | undefined;
  const ownWeakenings = async (): Promise<Set<string>> =>
    new Set((await checkSince(group.base_sha)).findings.filter(isWeakening).map(fingerprintOf));
  return {
    by: 'the run of an earlier entry in the queue',
    covers: async (finding: Finding) => !(await (own ??= ownWeakenings())).has(fingerprintOf(finding)),
  };
}
