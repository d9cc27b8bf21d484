import {
  CONTEXT_EVENTS,
  DECISION_EVENTS,
  EVENT_DATA,
  EVENTS,
  PERMISSION_DECISIONS,
} from '../../../analysis/claude/claude-code.js';
import {
  abilitiesOf,
  type Ending,
  endingsOf,
  isPlainOutput,
  looksLikeJson,
} from '../../../analysis/hook-scripts/endings.js';
import { inlineProgramsOf } from '../../../analysis/hook-scripts/inline-programs.js';
import { isShellTrace } from '../../../analysis/hook-scripts/trace-shell.js';
import { flatten, type Print, type Trace, UNKNOWN } from '../../../analysis/hook-scripts/trace.js';
import { own, words } from '../../../core/collections.js';
import { choices, code } from '../../../core/wording.js';
import { defineRules } from '../../define.js';
import { hook, page, reply } from '../examples.js';
import { type Effect, effect } from './effects.js';

type Json = Record<string, unknown>;

const REPLY_FIELDS = words(
  'continue stopReason suppressOutput systemMessage terminalSequence decision reason hookSpecificOutput async',
);
const DECISION_WORDS = /hookSpecificOutput|permissionDecision|decision/;

/** Faults in the JSON that a script prints. `event` is absent where the script serves several. */
export function malformedReplies(trace: Trace, event: string | undefined): Effect[] {
  return endingsOf(trace).flatMap((ending) =>
    ending.said.filter(looksLikeJson).flatMap((print) => {
      const fault = faultOf(print, ending, event);
      if (!fault) return [];
      const [reason, help, impact] = fault;
      // Exit code 2 blocks whatever the JSON says, and a reply that only permits loses little.
      if (ending.exit?.code === 2 || (ending.exit && ending.exit.code === undefined)) return [];
      const isDenial = /deny|denied|block|reject/i.test(print.text);
      const consequence = impact
        ? ''
        : isDenial
          ? `, so ${EVENTS[event ?? '']?.proceeds ?? 'nothing is blocked'}`
          : ', so the reply has no effect';
      // Other assistants read a top-level `additionalContext`, and a script may serve them too.
      const isHarmless =
        !isDenial &&
        !(
          print.text.includes('additionalContext') &&
          (/ToolUse/.test(event ?? '') || print.text.includes('hookSpecificOutput'))
        );
      return [
        effect('hook-output', print, `${reason}${consequence}.`, {
          help,
          impact: impact ?? (isHarmless ? 'silent' : undefined),
          uncertain: !ending.exit && trace.isPartial ? 'unproven' : undefined,
        }),
      ];
    }),
  );
}

type Fault = [reason: string, help: string, impact?: 'silent' | 'none'];

function faultOf(print: Print, { sure, said, isConditional }: Ending, event: string | undefined): Fault | undefined {
  const reply = parse(print.text);
  if (!reply) {
    if (print.stream === 'stdout' && DECISION_WORDS.test(print.text) && parse(print.text.replaceAll('\n', ' ')))
      return ['A line break inside a string makes this invalid JSON', 'Build it with `jq -n` or a JSON library.'];
    // A reply may be printed in pieces, or built around a computed part.
    const isWhole =
      print.text.trimEnd().endsWith('}') &&
      !print.text.includes(UNKNOWN) &&
      said.filter(({ stream }) => stream === 'stdout').length === 1;
    return isWhole && print.stream === 'stdout' && DECISION_WORDS.test(print.text)
      ? ['This is not valid JSON', 'Build it with `jq -n` or a JSON library.']
      : undefined;
  }
  const isDecision = /"(deny|block)"/.test(print.text) && DECISION_WORDS.test(print.text);
  if (print.stream === 'stderr')
    return isDecision && !said.some((other) => other.stream === 'stdout')
      ? ['A JSON reply is read only from stdout', 'Print it to stdout.']
      : undefined;
  if (isDecision && sure.some(isPlainOutput)) {
    return [
      'Stdout counts as JSON only when it holds nothing else, and other text is printed with it',
      'Send the other text to stderr.',
    ];
  }
  const keys = Object.keys(reply);
  // In a branch, such a reply may be for another assistant.
  if (
    !isConditional &&
    CONTEXT_EVENTS.includes(event ?? '') &&
    keys.length > 0 &&
    !keys.some((key) => REPLY_FIELDS.includes(key) || key.includes(UNKNOWN))
  )
    return (
      shapeFault(reply, event) ?? [
        'JSON is read as a reply and not as context, and a reply has none of these fields',
        'Print plain text, or put it in `hookSpecificOutput.additionalContext`.',
      ]
    );
  return shapeFault(reply, event);
}

function shapeFault(reply: Json, event: string | undefined): Fault | undefined {
  const specific = isObject(reply.hookSpecificOutput) ? reply.hookSpecificOutput : undefined;
  const { decision } = reply;
  const denial =
    event === 'PreToolUse'
      ? '`hookSpecificOutput` with `hookEventName` and `permissionDecision: "deny"`'
      : event === 'PermissionRequest'
        ? '`hookSpecificOutput.decision.behavior: "deny"`'
        : '`decision: "block"` with `reason`';
  if (specific && !(UNKNOWN in specific) && !('hookEventName' in specific))
    return [
      '`hookSpecificOutput` lacks `hookEventName`, which fails the schema',
      approves(specific) ? ONLY_IF_MEANT : `Add ${code(`"hookEventName": "${event ?? '…'}"`)}.`,
    ];
  if (
    event &&
    isText(specific?.hookEventName) &&
    specific.hookEventName !== event &&
    `Subagent${specific.hookEventName}` !== event
  ) {
    return [
      `\`hookEventName\` is ${code(specific.hookEventName)}, but the hook runs on ${code(event)}`,
      approves(specific) ? ONLY_IF_MEANT : `Write ${code(event)}.`,
    ];
  }
  if (isText(specific?.permissionDecision) && !PERMISSION_DECISIONS.includes(specific.permissionDecision)) {
    return [
      `${code(specific.permissionDecision)} is no value of \`permissionDecision\``,
      `Use ${choices(PERMISSION_DECISIONS)}.`,
    ];
  }
  if (
    event &&
    own(EVENT_DATA, event)?.reply.includes('permissionDecision') === false &&
    specific?.permissionDecision === 'deny'
  )
    return [`\`permissionDecision\` is not read on ${code(event)}`, `Print ${denial}.`];
  if (isText(decision) && decision !== 'block' && decision !== 'approve')
    return [
      `${code(decision)} is no value of the top-level \`decision\``,
      `To block, print ${denial}. To let it pass, print nothing.`,
    ];
  if (
    event &&
    decision === 'block' &&
    !DECISION_EVENTS.includes(event) &&
    !/blocks|unknown/.test(own(EVENTS, event)?.exit2 ?? 'unknown')
  )
    return [`${code(event)} takes no \`decision\``, 'Move the hook to an event that can block.'];
  if (decision === 'block' || specific?.permissionDecision === 'deny' || UNKNOWN in reply) return undefined;
  if (event === 'PreToolUse' && reply.continue === false && !specific?.permissionDecision && !decision)
    return [
      '`continue: false` ends the turn only after the call has run',
      `Print ${denial}, or exit with 2.`,
      /deny|denied|block|reject/i.test(String(reply.stopReason)) ? undefined : 'silent',
    ];
  const stray = ['permissionDecision', 'additionalContext'].find(
    (key) => key in reply && !(specific && key in specific),
  );
  // Inside `hookSpecificOutput` this would approve the call, which the author has never seen it do.
  if (stray === 'permissionDecision' && reply.permissionDecision === 'allow' && !('additionalContext' in reply))
    return [
      '`permissionDecision` is not read at the top level, so the usual permission checks follow',
      'Remove it. To let a call go on, print nothing.',
      'none',
    ];
  const moved = reply.permissionDecision === 'allow' ? 'additionalContext' : stray;
  if (stray && moved)
    return [
      `${code(moved)} is read only inside \`hookSpecificOutput\``,
      `Move ${moved === stray ? 'it' : 'it alone'} there, beside \`hookEventName\`.`,
    ];
  const unread =
    event &&
    own(EVENT_DATA, event)?.reply.includes('additionalContext') === false &&
    specific?.additionalContext !== undefined;
  if (unread)
    return [
      `${code(event)} takes no \`additionalContext\`, so Claude never sees this`,
      'Use `systemMessage` for the user, or an event such as `SessionStart`.',
      'silent',
    ];
  if (specific?.decision === 'block' || specific?.decision === 'deny')
    return ['This `decision` is not read inside `hookSpecificOutput`', `Print ${denial}.`];
  if (
    reply.continue !== false &&
    (reply.block === true ||
      reply.blocked === true ||
      reply.allow === false ||
      /^(block|deny)$/.test(String(reply.action ?? reply.result)))
  ) {
    return ['Claude Code knows none of these fields as a way to block', `Print ${denial}, or exit with 2.`];
  }
  if (specific?.permissionDecision === 'allow' && /warn|caution|⚠/i.test(String(specific.permissionDecisionReason))) {
    return [
      '`"allow"` skips the permission prompt, and its reason never reaches Claude',
      'Leave `permissionDecision` out, and put the warning in `additionalContext`.',
      'silent',
    ];
  }
  return undefined;
}

const ONLY_IF_MEANT =
  'To let a call go on, print nothing. A valid reply with `"allow"` would skip the permission prompt.';
const approves = (specific: Json): boolean => specific.permissionDecision === 'allow';

/** The same for the replies that Python or JavaScript inside a shell script prints. */
export function malformedInlineReplies(trace: Trace, event: string | undefined): Effect[] {
  // The script may go on to exit with 2, which blocks whatever was printed.
  const unsure = abilitiesOf(trace).mayBlock && { uncertain: 'unproven' as const };
  return (isShellTrace(trace) ? inlineProgramsOf(trace) : [])
    .filter(({ isHeard }) => isHeard)
    .flatMap(({ trace: inner, at }) =>
      malformedReplies(inner, event)
        .slice(0, 1)
        .map((found) => ({ ...found, ...at, ...unsure })),
    );
}

/** A reply that a function hands to code that was not followed. Only a fault that holds however it is printed counts. */
export function malformedResults({ results, steps }: Trace): Effect[] {
  // A script that answers by itself may turn such a result into a proper reply.
  if (
    flatten(steps).some(
      (step) => (step.type === 'print' && step.stream === 'stdout') || (step.type === 'exit' && step.code === 2),
    )
  )
    return [];
  return results.flatMap((result) => {
    const { decision } = parse(result.text) ?? {};
    if (decision !== 'allow' && decision !== 'deny') return [];
    const message = `If this is printed as the reply, it fails the schema: ${code(decision)} is no value of the top-level \`decision\`.`;
    return effect('hook-output', result, message, {
      uncertain: 'unproven',
      help: 'To block, write `"block"`. To let it pass, leave `decision` out.',
    });
  });
}

const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isText = (value: unknown): value is string => typeof value === 'string' && !value.includes(UNKNOWN);

function parse(text: string): Json | undefined {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return undefined;
  }
}

export const REPLY_RULES = defineRules('claude', page('hooks'), {
  'hook-output': {
    severity: 'error',
    title: "A hook's JSON reply is malformed",
    why: 'A reply that fails the schema counts as a hook error, and the action goes ahead.',
    help: 'Print one JSON object to stdout, with the fields that the event reads.',
    bad: hook({ script: reply('"permissionDecision": "deny"') }),
    good: hook({ script: reply('"hookEventName": "PreToolUse", "permissionDecision": "deny"') }),
  },
});
