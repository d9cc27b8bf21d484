/** A cause that the user can mend. It is shown as one message, never with a stack trace. */
export class CheckError extends Error {}

/** One file cannot be checked. It becomes a finding on that file, and the other files go on. */
export class UncheckableError extends Error {
  constructor(
    reason: string,
    readonly path?: string,
  ) {
    super(reason);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Parsers recurse, so the call stack is the limit on nesting. acorn rewords the engine's error. */
export function isStackOverflow(error: unknown): boolean {
  return /call stack size exceeded|not enough stack space/i.test(messageOf(error));
}
