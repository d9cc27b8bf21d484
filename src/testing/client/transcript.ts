// What Claude Code tells of one conversation.
import * as v from 'valibot';
import { CheckError } from '../../core/errors.js';
import type { CallRecord, HookRun } from '../trial.js';
import { type Message, read } from './process.js';

const optionalText = v.optional(v.string());
const INIT = v.object({ claude_code_version: v.string(), slash_commands: v.array(v.string()) });
const HOOK_START = v.object({ hook_id: v.string(), hook_name: v.string(), hook_event: v.string() });
const HOOK_END = v.object({
  hook_id: v.string(),
  stdout: v.string(),
  stderr: v.string(),
  exit_code: v.optional(v.number()),
  outcome: v.string(),
});
const USER = v.object({
  message: v.object({ content: v.union([v.string(), v.array(v.looseObject({ type: v.string() }))]) }),
  tool_result_meta: v.optional(
    v.array(
      v.object({
        id: v.string(),
        call_ended: optionalText,
        permission_decision: v.optional(
          v.object({ decision: v.picklist(['accept', 'reject']), source: v.string(), reason_type: optionalText }),
        ),
      }),
    ),
  ),
});
const RESULT = v.object({
  tool_use_id: v.string(),
  content: v.optional(v.unknown()),
  is_error: v.optional(v.boolean()),
});
const ASSISTANT = v.object({
  message: v.object({ id: optionalText, content: v.array(v.object({ type: v.string() })) }),
});

export const PROMPT_REQUEST = v.object({
  tool_use_id: v.string(),
  input: v.unknown(),
  decision_reason: optionalText,
  decision_reason_type: optionalText,
  matched_ask_rule: v.optional(v.object({ tool_name: v.string(), rule_content: optionalText })),
});

export class Transcript {
  init?: v.InferOutput<typeof INIT>;
  /** How many turns have ended. */
  turns = 0;
  readonly hooks = new Map<string, HookRun>();
  readonly results = new Map<string, Omit<CallRecord, 'call'>>();
  readonly prompts = new Map<string, CallRecord['prompt']>();
  readonly intercepted = new Set<string>();

  get runningHooks(): HookRun[] {
    return [...this.hooks.values()].filter(({ end }) => !end);
  }

  take(message: Message): void {
    if (message.type === 'result') this.turns++;
    else if (message.type === 'user') this.#takeResults(read(USER, message));
    else if (message.type === 'assistant') assertScripted(read(ASSISTANT, message));
    else if (message.subtype === 'init') this.init = read(INIT, message);
    else if (message.subtype === 'hook_started') {
      const { hook_id: id, hook_event: event, hook_name: name } = read(HOOK_START, message);
      this.hooks.set(id, { event, subject: name.slice(event.length + 1) });
    } else if (message.subtype === 'hook_response') {
      const { hook_id: id, exit_code: exitCode, ...end } = read(HOOK_END, message);
      const run = this.hooks.get(id);
      if (run) run.end = { ...end, exitCode };
    }
  }

  #takeResults({ message: { content }, tool_result_meta: accounts = [] }: v.InferOutput<typeof USER>): void {
    for (const block of typeof content === 'string' ? [] : content.filter(({ type }) => type === 'tool_result')) {
      const { tool_use_id: id, content: words, is_error: isError = false } = read(RESULT, block);
      const { permission_decision: told, call_ended: ending } = accounts.find((one) => one.id === id) ?? {};
      this.results.set(id, {
        text: (typeof words === 'string' ? words : JSON.stringify(words ?? '')).replace(/<\/?tool_use_error>/g, ''),
        isError,
        decision: told && { isAccepted: told.decision === 'accept', source: told.source, reason: told.reason_type },
        prompt: this.prompts.get(id),
        isUnavailable: ending === 'target_unavailable',
        isIntercepted: this.intercepted.has(id),
      });
    }
  }
}

function assertScripted({ message }: v.InferOutput<typeof ASSISTANT>): void {
  if (message.content.some(({ type }) => type === 'tool_use') && !message.id?.startsWith('msg_scripted_'))
    throw new CheckError(
      "Claude Code talks to another model than the scripted one. This machine's managed settings may make it.",
    );
}
