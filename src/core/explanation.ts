import type { Mitigation } from './evidence.js';
import type { Severity } from './rule.js';

/** Whether a file was checked, or why not. */
export type Standing = 'checked' | 'left-out' | 'ignored' | 'unguarded' | 'unread';

export interface ExplainedUse {
  line: number;
  column: number;
  /** Absent for a name of which no rule has said anything. */
  rule?: string;
  verdict: Severity | 'cleared' | 'suppressed' | 'off' | 'no finding';
  message: string;
  help?: string;
  /** All the evidence, also what holds for only some targets. */
  mitigations: Mitigation[];
  /** The other files that the providers read for it. */
  read: string[];
}

export interface Explanation {
  version: 1;
  path: string;
  line?: number;
  standing: Standing;
  groups: {
    paths: string[];
    origin: string;
    targets: string[];
    targetsFrom: string;
    ecmaVersion: number | 'latest';
    /** Absent where the policy does not tell. */
    compiled?: boolean;
    compiledFrom: string;
    /** What each tool that takes the file is set to do. */
    builds: { text: string; path: string; line: number }[];
    polyfills: string[];
  }[];
  uses: ExplainedUse[];
}
