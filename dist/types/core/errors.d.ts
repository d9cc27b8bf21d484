/** A cause that the user can mend. It is shown as one message, never with a stack trace. */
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
