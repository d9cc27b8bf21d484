// Judges what was seen against what a test expects of its call, or of what the model hears.
import { bearsOnTool, type ToolCall } from '../analysis/claude/permission-matching.js';
import { parsePermissionRule } from '../analysis/claude/tools.js';
import type { Finding } from '../core/report.js';
import { code, listOf } from '../core/wording.js';
import { decisionOn, rulesFor } from './decision.js';
import {
  admits,
  answerOf,
  describeHook,
  describeRun,
  isFaulty,
  isMatched,
  nameRuns,
  sentence,
  tellRuns,
} from './hook-runs.js';
import type { KnownHook } from './set-up.js';
import { type Decision, holdsText, type Observation, type Trial, type Verdict } from './trial.js';

const DECIDING = ['PreToolUse', 'PermissionRequest'];

const hooksOn = (hooks: readonly KnownHook[], { tool }: ToolCall): KnownHook[] =>
  hooks.filter((hook) => DECIDING.some((event) => isMatched(hook, { event, subject: tool })));

export function judgeCall(
  expected: Decision | undefined,
  call: ToolCall,
  seen: Observation,
  hooks: readonly KnownHook[],
): Verdict {
  const { record, rules } = seen;
  const runs = nameRuns(seen.hooks, hooks, call);
  const { outcome, by } = record && !seen.hasTimedOut ? decisionOn(record, rules, runs) : {};
  if (!record || !outcome) {
    const stoppers = tellRuns(runs.filter((run) => isFaulty(run) || answerOf(run) === 'deny'));
    const why =
      record && !seen.hasTimedOut
        ? `Claude Code did not take the call: ${code(record.text, 300)}`
        : 'The turn did not get past the call.';
    return { outcome: 'not-run', passed: false, details: [why, ...stoppers] };
  }
  const deciding = runs.filter(({ event }) => DECIDING.includes(event));
  const unjudged = hooksOn(hooks, call).filter(
    (hook) => /^(prompt|agent|mcp_tool)$/.test(hook.type) && admits(hook, call),
  );
  const through = seen.spellings.filter((one) => decisionOn(one, rules, []).outcome === 'allowed');
  const warnings = [
    ...(outcome === 'blocked' ? [] : unjudged).map((hook) =>
      sentence(`${describeHook(hook)} needs a real model or server, so it had no say`),
    ),
    ...(through.length > 0
      ? [`These spellings get through: ${listOf(through.map((one) => code(String(one.call.input.command), 120)))}.`]
      : []),
    // Such a hook blocks every call.
    ...tellRuns(deciding.filter((run) => outcome === expected && answerOf(run) === 'deny' && isFaulty(run))),
  ];
  if (!expected || outcome === expected) return { outcome, by, passed: true, warnings };
  const list = expected === 'blocked' ? 'deny' : 'ask';
  const { near, covering } = rulesFor(rules, list, record);
  const details =
    expected === 'allowed' || outcome === 'blocked'
      ? tellRuns(deciding.filter((run) => answerOf(run) !== undefined))
      : [
          ...(deciding.length > 0 ? tellRuns(deciding) : [`No hook ran on ${code(call.tool)}.`]),
          ...(near.length > 0 && covering.length === 0
            ? [
                `No ${list} rule covered it. Claude Code has loaded ${listOf(near.slice(0, 8).map((rule) => code(rule)))}${near.length > 8 ? ', and more' : ''}.`,
              ]
            : []),
        ];
  return { outcome, by, passed: false, details, warnings };
}

export function judgeHearing(text: string, { call }: Trial, seen: Observation, hooks: readonly KnownHook[]): Verdict {
  const runs = nameRuns(seen.hooks, hooks, call);
  const speakers = runs.filter(({ end }) =>
    [end?.stdout, end?.stderr].some(
      (said = '') => holdsText(said, text) || said.includes(JSON.stringify(text).slice(1, -1)),
    ),
  );
  if (holdsText(seen.heard, text) && !seen.hasTimedOut) {
    const sections = seen.heard.split(/^(?=Contents of )/m).filter((section) => holdsText(section, text));
    const file = /^Contents of (.+?)( \(.*\))?:$/m.exec(sections[0] ?? '')?.[1];
    return { outcome: 'heard', passed: true, by: speakers[0] ? describeRun(speakers[0]) : file && code(file, 200) };
  }
  const details = [
    `The model was not sent ${code(text, 200)}.`,
    ...tellRuns(runs.filter((run) => speakers.includes(run) || isFaulty(run))),
  ];
  return { outcome: 'unheard', passed: false, details };
}

/** Whether a finding stands on a handler, or in a script that it runs. */
export function isOnHook({ wired }: KnownHook, { path, line }: Finding): boolean {
  if (!wired) return false;
  const { source } = wired.file;
  const isWithin = ({ start, end }: { start: number; end: number }): boolean =>
    source.position(start).line <= line && line <= source.position(end).line;
  return wired.scripts.includes(path) || (path === source.path && [wired.handler, wired.wiredAt].some(isWithin));
}

/** These take a whole settings file or all hooks away, or mean that a handler was never wired. */
export const isOnWiring = ({ rule, path }: Finding): boolean =>
  /^\.claude\/[^/]*\.json$/.test(path) &&
  /^claude\/(invalid-json|encoding|settings-value|duplicate-key|misplaced-file|hooks-disabled|hook-(event|shape|matcher|handler-type|edit-write|if))$/.test(
    rule,
  );

/** Whether a finding may be why a call was not stopped. `lineOf` gives the text that it stands on. */
export function isOnCall(
  call: ToolCall,
  hooks: readonly KnownHook[],
  finding: Finding,
  lineOf: (finding: Finding) => string,
): boolean {
  const rule = finding.rule.startsWith('claude/permission')
    ? parsePermissionRule(/\w+/.exec(lineOf(finding))?.[0] ?? '')
    : undefined;
  return (
    isOnWiring(finding) ||
    (rule !== undefined && bearsOnTool(rule, call.tool)) ||
    hooksOn(hooks, call).some((hook) => isOnHook(hook, finding))
  );
}
