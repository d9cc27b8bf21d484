import type { Files } from './files.js';
import type { Reporter } from './rule.js';

/** What a family of rules gets: one snapshot, and nothing else. */
export interface Context<Policy> {
  files: Files;
  policy: Policy;
  report: Reporter;
  /**
   * Runs the checks of one file. A file past a limit becomes a finding and the rest go on; any other
   * failure ends the run with the names of the rules and the file.
   */
  attempt<Result>(rules: string, path: string, check: () => Result | Promise<Result>): Promise<Result | undefined>;
}
