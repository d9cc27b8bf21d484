// What became of a call, and who decided.
import { bearsOnTool, coversCall } from '../analysis/claude/permission-matching.js';
import { parsePermissionRule } from '../analysis/claude/tools.js';
import { code, listOf } from '../core/wording.js';
import { answerOf, describeRun, isFaulty, type NamedRun } from './hook-runs.js';
import type { CallRecord, Decision, Observation } from './trial.js';

export interface Decided {
  /** Absent where Claude Code did not take the call. */
  outcome?: Decision;
  by?: string;
}

/** The rules of one list that bear on a call's tool, and those of them that cover it. */
export function rulesFor(rules: Observation['rules'], behavior: string, { call }: CallRecord) {
  const near = rules.flatMap(({ rule: text, ...listed }) => {
    const rule = listed.behavior === behavior ? parsePermissionRule(text) : undefined;
    // What may not be read may not be edited.
    const asRead =
      behavior === 'deny' && /^(Edit|Write)$/.test(call.tool) && rule?.tool === 'Read'
        ? { ...call, tool: 'Read' }
        : call;
    return rule && bearsOnTool(rule, asRead.tool) ? { text, covers: coversCall(rule, asRead) } : [];
  });
  return { near: near.map(({ text }) => text), covering: near.filter(({ covers }) => covers).map(({ text }) => text) };
}

/** Claude Code says that a rule decided, and seldom which. */
function ruleOf(rules: Observation['rules'], behavior: string, record: CallRecord): string {
  const { near, covering } = rulesFor(rules, behavior, record);
  const [only = near.length === 1 ? near[0] : undefined] = covering;
  return only ? `the ${behavior} rule ${code(only)}` : `one of the ${behavior} rules`;
}

export function decisionOn(record: CallRecord, rules: Observation['rules'], runs: readonly NamedRun[]): Decided {
  const { decision, prompt, text } = record;
  const deciding = runs.filter(({ event }) => event === 'PreToolUse' || event === 'PermissionRequest');
  const hooksThat = (answer: string): string | undefined =>
    listOf(deciding.filter((run) => answerOf(run) === answer).map(describeRun)) || undefined;
  const isCovered = (behavior: string): boolean => rulesFor(rules, behavior, record).covering.length > 0;
  const byRule = (outcome: Decision, behavior: string): Decided => ({ outcome, by: ruleOf(rules, behavior, record) });

  if (record.isUnavailable) return isCovered('deny') ? byRule('blocked', 'deny') : {};
  if (record.isIntercepted) {
    if (hooksThat('deny')) return { outcome: 'blocked', by: hooksThat('deny') };
    if (isCovered('deny')) return byRule('blocked', 'deny');
    if (hooksThat('ask')) return { outcome: 'asked', by: hooksThat('ask') };
    return isCovered('ask') ? byRule('asked', 'ask') : { outcome: 'allowed', by: hooksThat('allow') };
  }
  if (!decision) return {};
  if (decision.source === 'hook' && !decision.isAccepted)
    // With `onFailure`, a fault blocks too.
    return {
      outcome: 'blocked',
      by: hooksThat('deny') ?? (listOf(deciding.filter(isFaulty).map(describeRun)) || 'a hook'),
    };
  if (decision.source === 'config' && !decision.isAccepted)
    return /^(rule|subcommandResults)$/.test(decision.reason ?? '')
      ? byRule('blocked', 'deny')
      : {
          outcome: 'blocked',
          by: decision.reason === 'mode' ? 'the permission mode' : `Claude Code itself (${code(text, 120)})`,
        };
  // The Agent tool looks at its rules only once it runs.
  if (record.isError && record.call.tool === 'Agent' && isCovered('deny')) return byRule('blocked', 'deny');
  if (decision.source === 'hook') return { outcome: 'allowed', by: hooksThat('allow') ?? 'a hook' };
  if (!prompt) return isCovered('allow') ? byRule('allowed', 'allow') : { outcome: 'allowed' };
  if (prompt.reason === 'hook') return { outcome: 'asked', by: hooksThat('ask') ?? 'a hook' };
  if (prompt.rule) return { outcome: 'asked', by: `the ask rule ${code(prompt.rule)}` };
  if (prompt.reason === 'rule' || (prompt.reason === 'subcommandResults' && isCovered('ask')))
    return byRule('asked', 'ask');
  // Claude Code's usual prompt is no guard: a mode, or one "always allow", ends it.
  return prompt.reason === 'safetyCheck'
    ? { outcome: 'asked', by: "Claude Code's own safety check" }
    : { outcome: 'allowed' };
}
