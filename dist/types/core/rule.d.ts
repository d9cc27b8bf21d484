import type { Evidence, Impact, Uncertainty } from './evidence.js';
import type { Source, Span } from './source.js';
export type { Span };
export type Severity = 'error' | 'warning' | 'notice';
export type Level = Severity | 'off';
export declare const RANK: Record<Level, number>;
/** A small repository. Files that start with `#!` are executable unless `notExecutable` is set. */
export interface Example {
    files: Record<string, string>;
    /** The base of the change, for rules that judge a change. */
    before?: Record<string, string>;
    /** The folder in it that is checked as a build's output. */
    output?: string;
    notExecutable?: boolean;
    encoding?: 'utf16le';
}
export interface Rule {
    id: string;
    /** The worst that the rule reports by default. A problem may be lower, by its impact or its mitigations. */
    severity: Level;
    title: string;
    why: string;
    help: string;
    source: string;
    bad: Example;
    good: Example;
}
/** Replaces a span of the decoded text. */
export interface Edit extends Span {
    text: string;
}
export interface Fix {
    edits: Edit[];
    /** What must hold for behaviour to stay the same, and could not be shown. Only a person applies such a fix. */
    unproven?: string[];
}
/** What a rule says about one span. The engine adds the position, the severity and the status. */
export interface Problem extends Span {
    rule: string;
    message: string;
    help?: string;
    /** By default, what its rule's level stands for. */
    impact?: Impact;
    uncertain?: Uncertainty;
    /** In place of an impact: the level that the policy itself gives a pattern or an ESLint rule. */
    level?: Severity;
    /** What the providers have found, and the other files that they read for it. */
    evidence?: Evidence[];
    reads?: string[];
    /** What they came across that is no evidence, and may help the reader. */
    remark?: string;
    /** The text that identifies the finding across commits. By default, the first line of its span. */
    anchor?: string;
    /** Where the anchor alone says too little: texts of which one must also stay for the finding to be the same. */
    likeness?: string[];
    fix?: Edit[];
    suggestion?: Required<Fix>;
    /** A file that fixing it gives the run bit. */
    makeExecutable?: string;
    /** In place of `fix`, where proving one safe takes work that only some callers need. */
    findFix?: () => Promise<Fix | undefined>;
    /** It matters only where the base lacks it, and then as a problem of the change. */
    isChange?: boolean;
    /** Text that no output may repeat. */
    secret?: string;
}
export type Reporter = (source: Source, problem: Problem) => void;
export declare function spanOf({ start, end }: Span): Span;
export declare const isWithin: (inner: Span, outer: Span) => boolean;
