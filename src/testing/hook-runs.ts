// Which of the project's handlers each run of a hook was, and what it answered. Claude Code names only the event.
import { matches } from '../analysis/claude/matchers.js';
import { coversCall, namesTool, type ToolCall } from '../analysis/claude/permission-matching.js';
import { parsePermissionRule } from '../analysis/claude/tools.js';
import { groupBy, uniqueBy } from '../core/collections.js';
import { code } from '../core/wording.js';
import type { KnownHook } from './set-up.js';
import type { HookRun } from './trial.js';

export interface NamedRun extends HookRun {
  /** The handlers that it stands for. Several that are alike run once. Empty where it cannot be told. */
  handlers: KnownHook[];
}

/** The types whose runs Claude Code tells of. */
export const isReported = ({ type }: KnownHook): boolean => type === 'command' || type === 'http';

export function admits({ condition }: KnownHook, call: ToolCall | undefined): boolean {
  const rule = condition === undefined ? undefined : parsePermissionRule(condition);
  return !rule || (call !== undefined && namesTool(rule, call.tool) && coversCall(rule, call));
}

export const isMatched = ({ event, matcher }: KnownHook, run: Pick<HookRun, 'event' | 'subject'>): boolean =>
  event === run.event && (run.subject === '' || matches(matcher, event, run.subject));

/** They start in a fixed order, so where as many ran as should have, each is known. */
export function nameRuns(
  runs: readonly HookRun[],
  hooks: readonly KnownHook[],
  call: ToolCall | undefined,
): NamedRun[] {
  return [...groupBy(runs, ({ event, subject }) => `${event}:${subject}`).values()].flatMap((same) => {
    const matched = hooks.filter((hook) => isReported(hook) && isMatched(hook, same[0] as HookRun));
    const inOrder = (some: KnownHook[]): KnownHook[][] => [
      ...groupBy(
        some.toSorted((a, b) => Number(a.type === 'http') - Number(b.type === 'http')),
        ({ text, condition, wired }) => JSON.stringify([text, condition, wired?.file.plugin?.root]),
      ).values(),
    ];
    // A Stop hook that blocks has its event again.
    const repeats = /Stop$/.test(same[0]?.event ?? '');
    const expected = [matched.filter((hook) => admits(hook, call)), matched]
      .map(inOrder)
      .find(({ length }) => length === same.length || (repeats && same.length % length === 0));
    return same.map((run, at) => ({ ...run, handlers: expected?.[at % expected.length] ?? [] }));
  });
}

export function describeHook({ text, event, wired, isOurs }: KnownHook): string {
  const source = wired?.file.source;
  const place = source && wired ? `${source.path}:${source.position(wired.handler.start).line}` : 'the plugin';
  const name = isOurs ? 'guardrails hook' : (wired?.scripts[0] ?? text);
  return `the ${event} hook ${code(name, 60)} (${place})`;
}

export const describeRun = ({ handlers: [handler], event }: NamedRun): string =>
  handler ? describeHook(handler) : `a ${event} hook`;

interface Reply {
  decision?: string;
  continue?: boolean;
  hookSpecificOutput?: { permissionDecision?: string; decision?: { behavior?: string } };
}

function replyOf({ end }: HookRun): Reply {
  try {
    return end?.outcome === 'success' ? ({ ...JSON.parse(end.stdout) } as Reply) : {};
  } catch {
    return {};
  }
}

export function answerOf(run: HookRun): 'deny' | 'ask' | 'allow' | undefined {
  const { decision, hookSpecificOutput: specific } = replyOf(run);
  const answer = specific?.permissionDecision ?? specific?.decision?.behavior ?? decision;
  if ((run.end?.exitCode === 2 && run.event !== 'PermissionRequest') || answer === 'deny' || answer === 'block')
    return 'deny';
  return answer === 'ask' ? 'ask' : answer === 'allow' || answer === 'approve' ? 'allow' : undefined;
}

/** What a shell or an interpreter says when a script is broken. Some of them then exit with 2 or go on to 0. */
const BROKEN =
  /: (command )?not found$|can't open file|cannot open |syntax error|^Traceback |^(\w*(Syntax|Reference|Type)Error|Error: Cannot find module)\b/im;

export const isFaulty = ({ end }: HookRun): boolean =>
  !end || BROKEN.test(end.stderr) || (end.outcome !== 'success' && end.exitCode !== 2);

export function describeEnd(run: HookRun): string {
  const { end } = run;
  if (!end) return 'had not ended when the time was up';
  if (end.outcome === 'cancelled') return 'was cut off by its timeout';
  const said = end.stderr.trim()
    ? `stderr: ${code(end.stderr, 300)}`
    : end.stdout.trim()
      ? `stdout: ${code(end.stdout, 200)}`
      : 'no output';
  const how = end.exitCode === undefined ? 'failed' : `exited with ${end.exitCode}`;
  return `${how}, with ${said}${replyOf(run).continue === false ? '. `"continue": false` ends the turn, but only after the call' : ''}`;
}

export const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

export const tellRuns = (runs: readonly NamedRun[]): string[] =>
  uniqueBy(
    runs.map((run) => sentence(`${describeRun(run)} ${describeEnd(run)}`)),
    String,
  );
