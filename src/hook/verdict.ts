/** What the hook decides. It never allows: that would skip the user's own permission prompt. */
export interface Verdict {
  /** Why the call is blocked. */
  block?: string;
  /** What Claude is told when it goes ahead. */
  context?: string;
  /** The rules that blocked, or else warned, for the log. */
  rules: string[];
}
