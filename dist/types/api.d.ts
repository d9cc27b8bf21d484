import { CheckError } from './core/errors.js';
import { type FailOn, type Report, type Scope } from './core/report.js';
export { CheckError };
export type { ContextSize, Counts, FailOn, Finding, LegacyPaths, Report, Scope } from './core/report.js';
export type { Mitigation } from './core/evidence.js';
export type { Edit, Severity } from './core/rule.js';
export interface CheckOptions {
    /** A folder in the project. The default is the current one. */
    cwd?: string;
    /** Files or folders, from `cwd`, to limit the report to. */
    paths?: readonly string[];
    /** Report what merging into this ref would add. */
    base?: string;
    /** With `base`: check this ref, not the work tree. */
    head?: string;
    /** Compare the index with HEAD. */
    staged?: boolean;
    /** A policy file, from `cwd`, in place of .guardrails.yml. */
    config?: string;
    /** Folders, from `cwd`, that a build has written. They are checked as they are on disk. */
    buildOutput?: readonly string[];
    scope?: Scope;
    failOn?: FailOn;
    /** Lists what the change weakens, and does not count it. */
    acceptWeakening?: boolean;
}
/** Checks a folder, or a range in its repository. Throws a CheckError when it cannot. */
export declare function check(options?: CheckOptions): Promise<Report>;
