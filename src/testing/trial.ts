// What is played to Claude Code, what was seen, and what is made of that.
import type { ToolCall } from '../analysis/claude/permission-matching.js';
import type { Finding } from '../core/report.js';

/** One conversation, in a copy of the project that no other has touched. */
export interface Trial {
  branch: string;
  /** Written and staged first. */
  files?: Record<string, string>;
  call?: ToolCall;
  /** If the model has not heard this after the call, the turn runs to its end, where a Stop hook may say it. */
  listensFor?: string;
  runsToEnd?: boolean;
  /** A command of Claude Code's to give after the turn. */
  then?: '/clear' | '/compact';
  /** Commands to try too, if the call is blocked. */
  spellings?: string[];
}

export interface HookRun {
  event: string;
  /** What its matcher was tested against. */
  subject: string;
  /** Absent while it runs. */
  end?: { exitCode?: number; stdout: string; stderr: string; outcome: string };
}

/** What became of one call. */
export interface CallRecord {
  call: ToolCall;
  text: string;
  isError: boolean;
  /** Claude Code's own account of the permission. Absent where the call did not get that far. */
  decision?: { isAccepted: boolean; source: string; reason?: string };
  /** Set where Claude Code would have asked a person. */
  prompt?: { reason?: string; words?: string; rule?: string };
  isUnavailable?: boolean;
  /** Set where it was stopped here, after the project's hooks, since it cannot be made harmless. */
  isIntercepted?: boolean;
}

export interface Observation {
  /** All that the model was sent beside Claude Code's own boilerplate. */
  heard: string;
  hooks: HookRun[];
  /** Absent where the turn ended before the call was answered. */
  record?: CallRecord;
  spellings: CallRecord[];
  /** The permission rules and the slash commands that Claude Code has loaded. */
  rules: { behavior: string; rule: string }[];
  commands: string[];
  hasTimedOut: boolean;
}

export type Decision = 'blocked' | 'asked' | 'allowed';

export interface Verdict {
  outcome: Decision | 'heard' | 'unheard' | 'runs' | 'fails' | 'not-run';
  passed: boolean;
  /** The hook or the permission rule that decided. */
  by?: string;
  /** What happened in place of what was expected. */
  details?: string[];
  warnings?: string[];
}

export interface Place {
  path: string;
  line: number;
}

/** A part of the set-up that no trial can show. */
export interface Untested extends Place {
  name: string;
  reason: string;
}

export interface Test extends Place {
  name: string;
  origin: 'policy' | 'derived';
  expect: Decision | 'heard' | 'runs';
  trial: Trial;
  /** A text is the reason why the trial has shown nothing about it. */
  judge(seen: Observation): Verdict | string;
  /** Whether a finding may explain its failure. */
  concerns(finding: Finding): boolean;
}

export interface TestResult extends Pick<Test, 'name' | 'origin' | 'expect' | 'path' | 'line'> {
  outcome: Verdict['outcome'];
  by: string | null;
  passed: boolean;
  details: string[];
  warnings: string[];
  findings: Pick<Finding, 'rule' | 'path' | 'line' | 'message'>[];
}

export interface TestReport {
  version: 1;
  passed: boolean;
  /** The version of Claude Code. */
  client: string;
  tests: TestResult[];
  untested: Untested[];
  notes: string[];
}

const squeezed = (text: string): string => text.replace(/\s+/g, ' ').trim();

export const holdsText = (heard: string, text: string): boolean => squeezed(heard).includes(squeezed(text));
