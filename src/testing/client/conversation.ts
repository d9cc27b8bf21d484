// Plays the model and the person in one running Claude Code.
import * as v from 'valibot';
import type { ToolCall } from '../../analysis/claude/permission-matching.js';
import type { CallRecord } from '../trial.js';
import { type ModelRequest, PROMPT, type ScriptedModel } from './model.js';
import { type ClientProcess, read } from './process.js';
import { PROMPT_REQUEST, Transcript } from './transcript.js';

const CONTROL = v.object({ request_id: v.string(), request: v.looseObject({ subtype: v.string() }) });
const RULES = v.object({
  state: v.object({ rules: v.array(v.object({ behavior: v.string(), rule: v.string(), source: v.string() })) }),
});
const STOPPED = 'Guardrails stops this call.';

/** How long a PermissionRequest hook may take to start, and Claude Code to act on its answer. */
const HOOK_START_MILLISECONDS = 500;
const HOOK_ANSWER_MILLISECONDS = 200;

export class Conversation {
  transcript = new Transcript();
  /** What the model has been sent. */
  texts = new Set<string>();
  #pending?: ModelRequest;
  #turnsToEnd = 0;
  #calls = 0;
  /** The calls that a person would let run, if asked. */
  readonly #permitted = new Set<string>();

  /** `answersPrompts` tells the tools on which the project has a PermissionRequest hook. */
  constructor(
    private readonly client: ClientProcess,
    private readonly model: ScriptedModel,
    private readonly answersPrompts: (tool: string) => boolean,
  ) {
    client.onMessage = (message) => {
      if (message.type === 'control_request')
        this.#answer(read(CONTROL, message)).catch((error: unknown) => client.fail(error));
      else this.transcript.take(message);
    };
  }

  /** From now on, each call is refused once the project's hooks have seen it. */
  async interceptCalls(): Promise<void> {
    await this.client.ask({ subtype: 'initialize', hooks: { PreToolUse: [{ hookCallbackIds: ['intercept'] }] } });
  }

  async rules(): Promise<{ behavior: string; rule: string }[]> {
    const { state } = read(RULES, await this.client.ask({ subtype: 'list_permission_rules' }));
    return state.rules.filter(({ source }) => source !== 'cliArg');
  }

  forget(): void {
    this.transcript = new Transcript();
    this.texts = new Set();
  }

  async command(name: string): Promise<void> {
    const { turns } = this.transcript;
    this.client.say(name);
    await this.client.until(() => this.transcript.turns > turns);
  }

  /** False where a hook ends the turn before the model is asked. */
  async begin(): Promise<boolean> {
    this.model.onRequest = (request) => {
      this.#pending = request;
      for (const text of request.texts) this.texts.add(text);
      this.client.wake();
    };
    this.#turnsToEnd = this.transcript.turns + 1;
    this.client.say(PROMPT);
    return this.#modelsTurn();
  }

  get #hasEnded(): boolean {
    return this.transcript.turns >= this.#turnsToEnd;
  }

  async #modelsTurn(): Promise<boolean> {
    await this.client.until(() => this.#pending ?? this.#hasEnded);
    return this.#pending !== undefined;
  }

  /** `asSent` gives a call's paths in the copy. Without calls, the model tries to end its turn. */
  async play(calls: readonly ToolCall[], asSent = (call: ToolCall) => call, isPermitted = true): Promise<CallRecord[]> {
    const request = this.#pending;
    if (!request) return [];
    const ids = calls.map(() => `toolu_${++this.#calls}`);
    for (const id of isPermitted ? ids : []) this.#permitted.add(id);
    const sent = calls.map((call, at) => ({ ...asSent(call), id: ids[at] ?? '' }));
    this.#pending = undefined;
    request.reply(sent);
    await this.#modelsTurn();
    await this.client.until(() => this.#hasEnded || ids.every((id) => this.transcript.results.has(id)));
    return calls.flatMap((call, at) => {
      const result = this.transcript.results.get(ids[at] ?? '');
      return result ? { ...result, call } : [];
    });
  }

  /** As the Escape key does, so that no Stop hook runs the project's whole suite. */
  async end(): Promise<void> {
    if (this.#pending) await this.client.ask({ subtype: 'interrupt' });
    await this.client.until(() => this.#hasEnded);
    this.#pending = this.model.onRequest = undefined;
  }

  async #answer({ request_id: id, request }: v.InferOutput<typeof CONTROL>): Promise<void> {
    const { client, transcript } = this;
    if (request.subtype === 'hook_callback') {
      transcript.intercepted.add(String(request.tool_use_id));
      const decision = { hookEventName: 'PreToolUse', permissionDecision: 'deny', permissionDecisionReason: STOPPED };
      return client.answer(id, { hookSpecificOutput: decision });
    }
    const { tool_use_id: call, input, matched_ask_rule: rule, ...asked } = read(PROMPT_REQUEST, request);
    transcript.prompts.set(call, {
      reason: asked.decision_reason_type,
      words: asked.decision_reason,
      rule: rule && `${rule.tool_name}${rule.rule_content ? `(${rule.rule_content})` : ''}`,
    });
    // The person and the project's hooks are asked at once, and the first answer wins.
    if (this.answersPrompts(String(request.tool_name))) {
      const isRunning = (): boolean => transcript.runningHooks.some(({ event }) => event === 'PermissionRequest');
      const [known, isAnswered] = [transcript.hooks.size, (): boolean => transcript.results.has(call)];
      await client.until(() => transcript.hooks.size > known || isRunning() || isAnswered(), HOOK_START_MILLISECONDS);
      await client.until(() => !isRunning() || isAnswered());
      if (await client.until(isAnswered, HOOK_ANSWER_MILLISECONDS)) return;
    }
    client.answer(
      id,
      this.#permitted.has(call) ? { behavior: 'allow', updatedInput: input } : { behavior: 'deny', message: STOPPED },
    );
  }
}
