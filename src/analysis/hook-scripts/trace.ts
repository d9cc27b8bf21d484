import type { Span } from '../../core/rule.js';

/** What a hook's script does, whatever its language, as far as reading it can tell. */
export interface Trace {
  steps: Step[];
  /** Fields of the hook's input that it reads, such as `tool_input.file_path`. */
  fields: (Span & { path: string; isInLibrary?: boolean })[];
  /** Environment variables that it reads and never sets. */
  variables: (Span & { name: string; hasDefault?: boolean })[];
  readsStdin: boolean;
  /** Whether it starts a program that may read stdin in its place. */
  passesStdin: boolean;
  /** Reads of stdin after one that has certainly emptied it. */
  lateReads: Span[];
  /** Patterns that the absolute `file_path` is held against, and that start with a name. */
  relativePatterns: (Span & { pattern: string })[];
  /** Objects, as JSON, that functions return to code that was not followed. */
  results: (Span & { text: string })[];
  /** Its literals that have the form of a tool's name. */
  names: (Span & { name: string })[];
  /** The files that it sources or imports, as it names them. */
  loads: string[];
  /** Whether code that was not followed may exit or print. */
  isPartial: boolean;
}

export type Step = Print | Exit | Branch | Opaque | { type: 'return' };

export interface Print extends Span {
  type: 'print';
  stream: 'stdout' | 'stderr';
  /** With UNKNOWN for each part that is computed. */
  text: string;
}

export interface Exit extends Span {
  type: 'exit';
  /** Absent where it is computed. */
  code?: number;
  /** Where the number is written in the exit itself. */
  literal?: Span;
}

/** Steps that may or may not run. */
export interface Branch {
  type: 'branch';
  steps: Step[];
  /** It handles an exception or a missing dependency, not the thing that the hook guards against. */
  isTrouble: boolean;
  /** The program whose absence leads here. */
  lacks?: string;
}

/** A call to something unread, which may print anything. */
export interface Opaque {
  type: 'opaque';
}

/** Stands for text that is known only at run time. It is made of digits so that JSON around it stays valid. */
export const UNKNOWN = '918273645';

export const emptyTrace = (): Trace => ({
  steps: [],
  fields: [],
  variables: [],
  lateReads: [],
  relativePatterns: [],
  results: [],
  names: [],
  loads: [],
  passesStdin: false,
  readsStdin: false,
  isPartial: false,
});

/** The text of the files that a script loads, by the names in its `loads`. */
export type Libraries = ReadonlyMap<string, string>;

/** Helper functions are followed this deep, and a script for this many steps. */
export const CALL_DEPTH = 4;
export const STEP_BUDGET = 200_000;

export const looksLikeToolName = (text: unknown): text is string =>
  typeof text === 'string' && /^[A-Z][a-z]\w*$/.test(text);

export function flatten(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => (step.type === 'branch' ? flatten(step.steps) : step));
}
