import { code } from './wording.js';

/** A cause that the user can fix. It is shown as one message, never with a stack trace. */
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

/** Why a file cannot be checked, if that is what an error means. */
export function asUncheckable(error: unknown, path: string): { path: string; reason: string } | undefined {
  if (error instanceof UncheckableError) return { path: error.path ?? path, reason: error.message };
  return isStackOverflow(error) ? { path, reason: 'it nests deeper than the parser can follow' } : undefined;
}

/** An error that no input should cause, with the names of the rules and the file. */
export function asBug(error: unknown, family: string, path: string): CheckError {
  if (error instanceof CheckError) return error;
  const message = `The ${family}/ rules failed on ${code(path, 400)}: ${messageOf(error)}. This is a bug in Guardrails.`;
  return new CheckError(message, { cause: error });
}
