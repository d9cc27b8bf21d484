import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { info, setOutput, summary, warning } from '@actions/core';
import { CheckError, messageOf } from '../core/errors.js';
import type { Report } from '../core/report.js';
import { GitHub } from '../github/client.js';
import type { Payload } from '../github/event.js';
import { logJson, logLine, withinBytes, withoutToken } from '../report/text-safety.js';
import { optionalInput } from './inputs.js';

export const MAX_JOB_SUMMARY_BYTES = 1024 * 1024 - 1024;

/** What the runner tells a step, and takes from it. */
export class Job {
  readonly workspace = process.env.GITHUB_WORKSPACE || process.cwd();
  readonly serverUrl = (process.env.GITHUB_SERVER_URL || 'https://github.com').replace(/\/$/, '');
  readonly repository = process.env.GITHUB_REPOSITORY ?? '';
  readonly token = optionalInput('github-token');
  readonly checkName = optionalInput('check-name') ?? 'Guardrails report';
  readonly runUrl =
    process.env.GITHUB_RUN_ID && `${this.serverUrl}/${this.repository}/actions/runs/${process.env.GITHUB_RUN_ID}`;
  readonly isRerun = Number(process.env.GITHUB_RUN_ATTEMPT) > 1;
  /** Gitea and Forgejo run the Action too, and have only a part of GitHub's API. */
  readonly isGitea =
    Boolean(process.env.GITEA_ACTIONS ?? process.env.FORGEJO_ACTIONS) ||
    /\/api\/v1\/?$/.test(process.env.GITHUB_API_URL ?? '');
  readonly github = this.token ? this.#connect(this.token) : undefined;

  #connect(token: string): GitHub {
    const apiUrl = (process.env.GITHUB_API_URL || 'https://api.github.com').replace(/\/$/, '');
    return new GitHub({
      token,
      apiUrl,
      graphqlUrl: process.env.GITHUB_GRAPHQL_URL || `${apiUrl.replace(/\/v3$/, '')}/graphql`,
      repository: this.repository,
    });
  }

  event(): { name: string; payload: Payload; sha: string } {
    const { GITHUB_EVENT_NAME: name, GITHUB_EVENT_PATH: path, GITHUB_SHA: sha } = process.env;
    if (!name || !this.repository)
      throw new CheckError('This is not a GitHub Actions job. Elsewhere, run `guardrails check`.');
    try {
      return { name, sha: sha || 'HEAD', payload: path ? (JSON.parse(readFileSync(path, 'utf8')) as Payload) : {} };
    } catch (error) {
      throw new CheckError(`The event's payload cannot be read: ${messageOf(error)}`, { cause: error });
    }
  }

  /** `text` must already be safe for the log. */
  log(text: string): void {
    info(this.#redact(text).trimEnd());
  }

  warn(text: string): void {
    warning(logLine(this.#redact(text)));
  }

  async writeSummary(markdown: string): Promise<void> {
    if (!process.env.GITHUB_STEP_SUMMARY) return;
    await summary
      .addRaw(withinBytes(this.#redact(markdown), MAX_JOB_SUMMARY_BYTES))
      .write()
      .catch((error: unknown) => this.warn(`The job summary was not written: ${messageOf(error)}`));
  }

  setOutputs(passed: boolean, report?: Report): void {
    const file = report && join(mkdtempSync(join(process.env.RUNNER_TEMP || tmpdir(), 'guardrails-')), 'report.json');
    if (file) writeFileSync(file, this.#redact(logJson(report)));
    setOutput('passed', String(passed));
    setOutput('errors', String(report?.counts.errors ?? 0));
    setOutput('warnings', String(report?.counts.warnings ?? 0));
    setOutput('report-file', file ?? '');
  }

  writeFile(path: string, text: string): void {
    const target = resolve(this.workspace, path);
    mkdirSync(dirname(target), { recursive: true });
    // The change may have put a symlink there.
    rmSync(target, { force: true });
    writeFileSync(target, this.#redact(text), { flag: 'wx' });
  }

  #redact(text: string): string {
    return withoutToken(text, this.token);
  }
}
