import type { Files } from '../core/files.js';
import type { Finding } from '../core/report.js';
import type { Policy } from '../policy/policy.js';

/** What the hook decides. It never allows: that would skip the user's own permission prompt. */
export interface Verdict {
  /** Why the call is blocked. */
  block?: string;
  /** Why a person must decide. */
  ask?: string;
  /** What Claude is told when it goes ahead. */
  context?: string;
  /** The findings in `context`, which the check after the fact need not repeat. */
  told?: Finding[];
  /** The rules that blocked, or else warned, for the log. */
  rules: string[];
}

/** What a hook says to Claude Code. */
export interface Answer {
  status: number;
  stdout: string;
  stderr: string;
}

export type PolicyLoader = (files: Files, near?: readonly string[]) => Promise<Policy>;

export const SILENCE: Answer = { status: 0, stdout: '', stderr: '' };

export const replyWith = (reply: object): Answer => ({ ...SILENCE, stdout: `${JSON.stringify(reply)}\n` });

/** An edit may not exempt itself, whatever level the policy gives these. */
export const FOR_A_PERSON = ['policy/new-suppression', 'policy/loosened'];

/** The findings about another guard or a grant, on which a person decides. */
export const ASKED = [
  'policy/hook-weakened',
  'policy/deny-removed',
  'policy/enforcement-off',
  'policy/action-removed',
  'policy/broad-grant',
];
