import { randomUUID } from 'node:crypto';
import { chunks } from '../core/collections.js';
import type { Finding } from '../core/report.js';
import { advice } from '../report/phrases.js';
import { visible, withinBytes } from '../report/text-safety.js';
import { type GitHub, GitHubError } from './client.js';

export const MAX_SUMMARY_BYTES = 65_535;
/** 40 requests. The token has 1,000 an hour for the whole repository. */
export const MAX_ANNOTATIONS = 2000;
const PER_REQUEST = 50;

export interface CheckRun {
  name: string;
  head: string;
  passed: boolean;
  title: string;
  summary: string;
  findings: readonly Finding[];
}

interface Stored {
  id: number;
  external_id: string | null;
  output: { annotations_count: number };
}

function annotationOf(finding: Finding): object {
  const { path, line, endLine, column, endColumn, severity, rule, message } = finding;
  return {
    path,
    start_line: line,
    end_line: endLine,
    ...(line === endLine && endColumn > column ? { start_column: column, end_column: endColumn - 1 } : {}),
    annotation_level: severity === 'error' ? 'failure' : severity,
    title: rule.slice(0, 255),
    message: withinBytes([message, ...advice(finding)].map(visible).join('\n'), 64_000),
  };
}

/** Creates the run already completed, so that a cancelled job leaves nothing pending. */
export async function publishCheckRun(
  github: GitHub,
  { name, head, passed, title, summary, findings }: CheckRun,
): Promise<void> {
  const [first = [], ...rest] = chunks(findings.map(annotationOf), PER_REQUEST);
  const output = { title, summary: withinBytes(summary, MAX_SUMMARY_BYTES) };
  const externalId = randomUUID();
  const { id } = await onceOnly(
    () =>
      github.write<Stored>('POST', '/check-runs', {
        name,
        head_sha: head,
        external_id: externalId,
        status: 'completed',
        conclusion: passed ? 'success' : 'failure',
        output: { ...output, annotations: first },
      }),
    async () => {
      const { check_runs: runs } = await github.get<{ check_runs: Stored[] }>(
        `/commits/${head}/check-runs?check_name=${encodeURIComponent(name)}&filter=all&per_page=100`,
      );
      return runs.find((run) => run.external_id === externalId);
    },
  );
  let stored = first.length;
  for (const annotations of rest) {
    stored += annotations.length;
    // Each update appends, so a repeated one would double its annotations.
    await onceOnly(
      () => github.write<Stored>('PATCH', `/check-runs/${id}`, { output: { ...output, annotations } }),
      async () => {
        const run = await github.get<Stored>(`/check-runs/${id}`);
        return run.output.annotations_count >= stored ? run : undefined;
      },
    );
  }
}

/** After a server error, looks for what was stored before it sends again. */
async function onceOnly<Result>(
  send: () => Promise<Result>,
  find: () => Promise<Result | undefined>,
  tries = 3,
): Promise<Result> {
  try {
    return await send();
  } catch (error) {
    if (!(error instanceof GitHubError) || !error.isUncertain || tries === 1) throw error;
    return (await find()) ?? onceOnly(send, find, tries - 1);
  }
}
