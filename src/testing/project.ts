import type { Configuration } from '../analysis/claude/configuration.js';
import type { Files } from '../core/files.js';
import type { Finding } from '../core/report.js';
import type { Policy } from '../policy/policy.js';
import type { KnownHook } from './set-up.js';

/** What tests are made from. */
export interface TestedProject {
  /** As the copy has them: without what git ignores, or the user's own settings. */
  files: Files;
  paths: readonly string[];
  policy: Policy;
  configuration: Configuration;
  hooks: readonly KnownHook[];
  /** What reading the set-up finds. */
  findings: readonly Finding[];
  /** The text that a finding stands on. */
  textAt(finding: Finding): string;
}

/** Where entries run unless they name a branch. */
export const MAIN_BRANCH = 'main';
/** Where the derived tests run, so that a guard of the main branch lets an ordinary call through. */
export const WORK_BRANCH = 'feature/guardrails-test';
