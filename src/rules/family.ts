import { isClaudePath } from '../analysis/paths.js';
import type { FileProblems } from '../analysis/use.js';
import type { Files } from '../core/files.js';
import type { Report } from '../core/report.js';
import type { Problem, Reporter, Rule } from '../core/rule.js';
import { type Change, pathsOf } from '../core/snapshot.js';
import type { Source } from '../core/source.js';
import type { Policies } from '../policy/load.js';
import type { LegacyGroup, Policy } from '../policy/policy.js';
import type { Fail } from '../policy/validate.js';
import type { DataNode } from '../syntax/data.js';

/** The base or the head of a check. Rules see this and nothing else. */
export interface Side {
  files: Files;
  policy: Policy;
  /** The paths that the change has deleted or moved away from this side. */
  deleted: ReadonlySet<string>;
  report: Reporter;
  /** For the problems of a legacy file, which the providers weigh first. */
  reportUses(file: CheckedFile, group: LegacyGroup, found: FileProblems): Promise<void>;
  /** The files that were checked, under the heading that the report counts them. */
  checked: Record<keyof Report['checked'], Set<string>>;
  /** Stands in for a file whose text is not read. */
  unread(path: string): Source;
  unchecked(path: string, reason: string, more?: Pick<Problem, 'uncertain' | 'help'>): void;
  /**
   * Runs the checks of one file. A file past a limit becomes a finding and the rest go on; any other
   * failure ends the run with the names of the family and the file.
   */
  attempt<Result>(family: string, path: string, check: () => Result | Promise<Result>): Promise<Result | undefined>;
}

/** The rules of all families, for one that judges how the policy names them. */
export interface Catalog {
  allRules(): Promise<Rule[]>;
  namesRules(selector: string): Promise<boolean>;
}

/** Both sides of a change. */
export interface Sides {
  base: Side;
  head: Side;
  changes: readonly Change[];
  policies: Policies;
  catalog: Catalog;
  /** For a problem of the change itself, which is new by its nature. It may stand in a file that was deleted. */
  report: Reporter;
}

export interface SnapshotContext {
  head: Files;
  /** The paths that the change adds or edits. It is empty for the base. */
  edited: ReadonlySet<string>;
  /** Whether a path is changed, or everything is being checked. */
  touches(path: string): boolean;
  /** This side's own policy, which need not be the one that applies. */
  own?: Policy;
}

/** A file that is being checked. */
export interface CheckedFile {
  /** Where it was found. Behind a symlink, the source has another path. */
  path: string;
  source: Source;
  /** Its text in the base. Absent when the check has no base. */
  before?(): Promise<string>;
}

/**
 * All that the engine, the hook and the catalog know of the rules whose ids start with `name/`. The record must be
 * cheap to load, so it imports its checks only when it calls them.
 */
export interface Family {
  name: string;
  /** Where its rules stand in the lists that people read. */
  rank: number;
  rules(): Promise<readonly Rule[]>;
  /** For a family whose ids are not known in advance. */
  ruleFor?(id: string): Rule | undefined;

  /** The files whose text `checkFile` gets. */
  reads?(path: string, policy: Policy): boolean;
  /** The other paths that concern it. The hook and `audit` run a family only for a path that it reads or watches. */
  watches?(path: string, policy: Policy): boolean;
  /** Whether its files lead to a path that it does not watch by name. */
  reaches?(path: string, files: Files): Promise<boolean>;
  /** Its findings stand in scripts, style sheets and pages, where they are followed when code moves. */
  isAboutCode?: boolean;
  /** It judges the files of the other families, so it runs whenever one of them does. */
  followsOthers?: boolean;

  /** Gets each changed path, unread. It may be a symlink or a submodule. */
  checkPath?(side: Side, path: string): Promise<void>;
  checkFile?(side: Side, file: CheckedFile): Promise<void>;
  /** For what a change can break from afar. It runs on both sides. */
  checkSnapshot?(side: Side, context: SnapshotContext): Promise<void>;
  checkChange?(sides: Sides): Promise<void>;
  /** The last word on the problems of a file that holds a suppression comment. */
  review?(
    source: Source,
    problems: readonly Problem[],
    catalog: Catalog,
  ): Promise<{ standing: Problem[]; suppressed: number }>;
  /** What it adds to the report on a change. */
  summarize?(sides: Sides): Promise<Partial<Report>>;
  /** Fails a policy that is wrong in a way that only this family can tell. */
  checkPolicy?(root: DataNode, fail: Fail): Promise<void>;
}

/** Whether either side has configuration to compare. It lists neither, since the hook cannot afford to. */
export function mayChangeConfiguration({ head, changes }: Sides): boolean {
  return head.checked.configuration.size > 0 || pathsOf(changes).some(isClaudePath);
}
