import type { Mitigation } from './evidence.js';
import type { Edit, Severity } from './rule.js';
export declare const SCOPES: readonly ["new", "changed-files", "all"];
export declare const FAIL_LEVELS: readonly ["error", "warning", "never"];
export type Scope = (typeof SCOPES)[number];
export type FailOn = (typeof FAIL_LEVELS)[number];
/** Lines and columns count from 1. `endColumn` is the column after the last character. */
export interface Finding {
    rule: string;
    severity: Severity;
    status: 'new' | 'existing';
    /** Whether the scope lets this finding count towards the gate. */
    counted: boolean;
    path: string;
    line: number;
    column: number;
    endLine: number;
    endColumn: number;
    message: string;
    help: string;
    /** What made an error a warning. Empty for a finding that nothing lowered. */
    mitigations: Mitigation[];
    /** The source text that identifies the finding, without white space. */
    anchor: string;
    /** How many earlier findings in the file have the same rule and anchor. */
    occurrence: number;
    /** The finding's first line, or a window on it that starts at `column`. */
    excerpt: {
        text: string;
        column: number;
    };
    /** Set on a weakening that a maintainer has accepted, and that so does not count: by what. */
    acceptedBy?: string;
    /** Set where the change deleted the file, so that the position is the base's. */
    deleted?: true;
    /** Set where only the merge with the target branch has it, so that the position is the merge's. */
    onlyInMerge?: true;
    /** Set where its file is a build's, and is not in the commit as it was read. */
    inOutput?: true;
    /** Set where built output has it from a dependency. `path` and `line` are the place in that package. */
    package?: {
        name: string;
        version: string;
        path: string;
        line: number;
    };
    /** Edits to the decoded text that fix the finding. Findings in one construct may have the same. */
    fix?: Edit[];
    /** In place of `fix`: edits that keep the behaviour only if each of `unproven` holds. `--fix` leaves them alone. */
    suggestion?: {
        edits: Edit[];
        unproven: string[];
    };
    /** The file that fixes the finding by getting the run bit. */
    makeExecutable?: string;
}
export interface LegacyPaths {
    paths: string[];
    ignore: string[];
    targets: string[];
    /** Where the targets are queries: the oldest version of each browser that they stand for. */
    resolved?: string[];
    /** Set on the part of a group that has a browserslist of its own: the folders of that. */
    within?: string[];
    /** The file or input that named these paths. */
    origin: string;
}
export interface ContextSize {
    lines: number;
    tokens: number;
}
/** Something that a change lets Claude do, and that it could not before. */
export interface Grant {
    kind: 'allow' | 'mode' | 'folder' | 'mcp' | 'plugin' | 'skill' | 'hook';
    what: string;
    /** A broad one also has a finding. */
    broad: boolean;
    path: string;
    line: number;
}
export interface Counts {
    /** Errors, warnings and notices that count under the scope. */
    errors: number;
    warnings: number;
    notices: number;
    /** Existing findings that do not count. */
    existing: number;
    fixed: number;
    suppressed: number;
}
export interface Report {
    version: 1;
    passed: boolean;
    findings: Finding[];
    counts: Counts;
    scope: Scope;
    failOn: FailOn;
    /** Absent when there was no base. */
    changedFiles?: number;
    /** How many files each kind of check read. */
    checked: {
        legacy: number;
        configuration: number;
        team: number;
    };
    legacy: LegacyPaths[];
    /** The folders of built output that were checked. Absent where none was named. */
    output?: {
        folder: string;
        files: number;
        targets: string[];
    }[];
    /** How many tests and tools' configuration files in the legacy paths were left out. Absent where none were. */
    leftOut?: number;
    /** Source files in the legacy paths that no parser reads, counted by extension. Absent where there are none. */
    unread?: Record<string, number>;
    notes: string[];
    /** Absent where the change grants nothing. */
    grants?: Grant[];
    /** What Claude Code loads at every start. Present when the change altered it. */
    contextBudget?: {
        before: ContextSize;
        after: ContextSize;
    };
}
