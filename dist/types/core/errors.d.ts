/** A cause that the user can fix. It is shown as one message, never with a stack trace. */
export declare class CheckError extends Error {
}
/** One file cannot be checked. It becomes a finding on that file, and the other files go on. */
export declare class UncheckableError extends Error {
    readonly path?: string | undefined;
    constructor(reason: string, path?: string | undefined);
}
export declare function messageOf(error: unknown): string;
/** Parsers recurse, so the call stack is the limit on nesting. acorn rewords the engine's error. */
export declare function isStackOverflow(error: unknown): boolean;
/** Why a file cannot be checked, if that is what an error means. */
export declare function asUncheckable(error: unknown, path: string): {
    path: string;
    reason: string;
} | undefined;
/** An error that no input should cause, with the names of the rules and the file. */
export declare function asBug(error: unknown, family: string, path: string): CheckError;
