import { CONTEXT_EVENTS, EVENTS } from '../../../analysis/claude/claude-code.js';
import type { HookProgram } from '../../../analysis/claude/hook-commands.js';
import {
  abilitiesOf,
  deniesInJson,
  type Ending,
  endingsOf,
  mayBeReply,
  mayWriteStdout,
} from '../../../analysis/hook-scripts/endings.js';
import { readsAs } from '../../../analysis/hook-scripts/intent.js';
import type { Trace } from '../../../analysis/hook-scripts/trace.js';
import type { Problem, Span } from '../../../core/rule.js';
import { code } from '../../../core/wording.js';
import { defineRules } from '../../define.js';
import { guardScript, hook, page, reply } from '../examples.js';
import { reasonToStderr } from './fixes.js';

/** A `claude/` problem in a script, with the rule named without its family. */
export type Effect = Problem;

export function effect(rule: string, { start, end }: Span, message: string, more: Partial<Problem> = {}): Effect {
  return { rule, start, end, message, ...more };
}

/** A script that means to block, on an event that can, and does not. */
export function failedBlocks(program: HookProgram, event: string): Effect[] {
  const { trace } = program;
  const known = EVENTS[event];
  // Any failure stops the creation or removal of a worktree.
  if (known?.exit2 !== 'blocks' || event.startsWith('Worktree')) return [];
  const proceeds = known.proceeds ?? 'Claude Code carries on';
  const { blocks, mayBlock } = abilitiesOf(trace);
  const endings = endingsOf(trace);
  const announcements = endings.flatMap(({ said, isConditional }) =>
    isConditional ? said.filter(({ text }) => readsAs('announcesBlock', text)) : [],
  );
  const effects: Effect[] = [];

  for (const ending of endings) {
    const { exit, said, seen, mayReply, isTrouble, isOpaque, isConditional } = ending;
    if (!exit?.code || exit.code === 2 || mayReply) continue;
    const isStated = said.some(
      ({ text }) => readsAs('announcesBlock', text) || (!isTrouble && readsAs('suggestsBlock', text)),
    );
    const isImplied = !mayBlock && !isTrouble && isConditional && !said.some(({ text }) => /warn/i.test(text));
    if (isTrouble && (blocks || !isStated)) continue;
    const isCertain = isStated
      ? !(isOpaque && trace.isPartial)
      : isImplied &&
        (announcements.some((print) => seen.includes(print)) || said.some(({ text }) => readsAs('objects', text)));
    if (!isStated && !isCertain && !(isImplied && event === 'PreToolUse')) continue;
    // With the reason on stdout, changing the code alone would block without saying why.
    const moved = said.some(({ stream }) => stream === 'stderr') ? [] : reasonToStderr(program, ending);
    effects.push(
      effect('hook-exit-code', exit, `Only exit code 2 blocks. After exit code ${exit.code}, ${proceeds}.`, {
        uncertain: isCertain ? undefined : 'unproven',
        fix: isCertain && moved && exit.literal ? [...moved, { ...exit.literal, text: '2' }] : undefined,
      }),
    );
  }
  if (event !== 'PreToolUse' || effects.length > 0) return effects;
  return endings.flatMap(({ exit, said, mayReply, isConditional, isTrouble }) => {
    const announcement = said.find(({ text }) => readsAs('announcesBlock', text));
    if (!announcement || !isConditional || isTrouble || mayReply || (exit ? exit.code !== 0 : mayBlock)) return [];
    const message = `This says that it blocks, but the script does not exit with 2 after it, so ${proceeds}.`;
    return [
      effect('hook-exit-code', exit ?? announcement, message, {
        uncertain: exit && !mayBlock ? undefined : 'unproven',
      }),
    ];
  });
}

/** What a script says or does that is lost on this event. */
export function lostEffects(program: HookProgram, event: string): Effect[] {
  const { trace } = program;
  const endings = endingsOf(trace);
  const hasLaterFailure = endings.some(({ exit }) => exit && exit.code !== 0) || trace.isPartial;
  const isMuteAtStart = event === 'SessionStart' && !mayWriteStdout(trace);
  return endings.flatMap((ending) => [
    ...(isMuteAtStart ? lostContext(ending) : []),
    ...lateBlock(ending, event),
    ...lostReason(ending, event, program),
    ...unseenWarning(ending, event, hasLaterFailure, trace),
  ]);
}

/** In a script that prints nothing to stdout, a reminder or a whole passage on stderr was meant for Claude. */
function lostContext({ exit, said, isTrouble }: Ending): Effect[] {
  const isPassage = said.flatMap(({ text }) => text.trim().split('\n')).length >= 3;
  const first = said.find(({ text }) => isPassage || readsAs('warns', text));
  if (!first || isTrouble || (exit && exit.code !== 0)) return [];
  const message = '`SessionStart` passes on only stdout, so neither Claude nor the user sees this.';
  return [effect('hook-unseen-warning', first, message, { help: 'Print it to stdout.' })];
}

function lateBlock({ exit, said, mayReply, isTrouble }: Ending, event: string): Effect[] {
  const does = EVENTS[event]?.exit2;
  if (!exit?.code || !does || does === 'blocks' || does === 'unknown' || isTrouble || mayReply) return [];
  if (event === 'PermissionRequest' && exit.code === 2) {
    return [
      effect('hook-cannot-block', exit, '`PermissionRequest` ignores exit code 2, so the request is not denied.', {
        help: 'Print `hookSpecificOutput.decision.behavior: "deny"`, or move the hook to `PreToolUse`.',
      }),
    ];
  }
  // After a tool has run, words such as "not allowed" are fair feedback.
  if (
    !said.some(
      ({ text }) =>
        readsAs('announcesBlock', text) || (does !== 'feedback' && exit.code === 2 && readsAs('suggestsBlock', text)),
    )
  )
    return [];
  return does === 'feedback'
    ? [
        effect(
          'hook-cannot-block',
          exit,
          `${code(event)} fires after the tool has run, so the change is made whatever this says.`,
          { impact: 'silent', help: 'Move the hook to `PreToolUse`, or word the message as feedback.' },
        ),
      ]
    : [effect('hook-cannot-block', exit, `${code(event)} cannot be blocked, so Claude Code carries on.`)];
}

function lostReason(ending: Ending, event: string, program: HookProgram): Effect[] {
  const { exit, said, seen, isOpaque } = ending;
  const { isPartial } = program.trace;
  const [reason] = said;
  if (exit?.code !== 2 || !reason || isOpaque || isPartial || !/blocks|feedback/.test(EVENTS[event]?.exit2 ?? ''))
    return [];
  if (
    said.some(({ stream }) => stream === 'stderr') ||
    seen.some((print) => deniesInJson(print) || (said.includes(print) && mayBeReply(print) && print.text.includes('{')))
  )
    return [];
  return [
    effect(
      'hook-reason',
      reason,
      'With exit code 2, stdout is thrown away, so Claude is stopped without learning why.',
      { fix: reasonToStderr(program, ending) },
    ),
  ];
}

function unseenWarning(
  { exit, said, mayReply, isTrouble, isConditional }: Ending,
  event: string,
  hasLaterFailure: boolean,
  { isPartial }: Trace,
): Effect[] {
  if (
    !/ToolUse|Stop$|^UserPrompt/.test(event) ||
    isTrouble ||
    isPartial ||
    (exit ? exit.code !== 0 : !isConditional && hasLaterFailure)
  )
    return [];
  const warning = said.find((print) => !mayBeReply(print) && readsAs('warns', print.text));
  if (!warning || mayReply) return [];
  if (warning.stream === 'stdout' ? CONTEXT_EVENTS.includes(event) : !exit && hasLaterFailure) return [];
  return [
    effect(
      'hook-unseen-warning',
      warning,
      `With exit code 0 on ${code(event)}, this goes only to the debug log. Neither Claude nor the user sees it.`,
    ),
  ];
}

export const EFFECT_RULES = defineRules('claude', page('hooks'), {
  'hook-exit-code': {
    severity: 'error',
    title: 'A hook means to block, and does not',
    why: 'Only exit code 2, or a JSON decision, blocks. Any other failure is shown as a hook error while the action goes ahead.',
    help: 'Print the reason to stderr and exit with 2.',
    bad: hook({ script: guardScript('echo "BLOCKED: no force pushes" >&2; exit 1') }),
    good: hook(),
  },
  'hook-cannot-block': {
    severity: 'error',
    title: 'A hook blocks on an event that cannot be blocked',
    why: 'Exit code 2 stops something only on some events.',
    help: 'Move the guard to `PreToolUse` or `UserPromptSubmit`.',
    bad: hook({ event: 'PermissionRequest' }),
    good: hook(),
  },
  'hook-reason': {
    severity: 'warning',
    title: 'A hook gives its reason on stdout',
    why: 'Claude is shown stderr only. Without the reason it tries the same thing again.',
    help: 'Print the reason to stderr.',
    bad: hook({ script: guardScript('echo "BLOCKED: no force pushes"; exit 2') }),
    good: hook(),
  },
  'hook-unseen-warning': {
    severity: 'warning',
    title: 'A hook warns where nobody sees it',
    why: 'On most events, plain output with exit code 0 reaches only the debug log.',
    help: 'Print JSON with `hookSpecificOutput.additionalContext` for Claude, or `systemMessage` for the user.',
    bad: hook({ script: guardScript('echo "WARNING: prefer --force-with-lease"') }),
    good: hook({ script: reply('"hookEventName": "PreToolUse", "additionalContext": "This push rewrites history."') }),
  },
});
