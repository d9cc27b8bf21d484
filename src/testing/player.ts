// Plays one trial after another, in one copy of the project. A client serves several where a new one would be no different.
import { join } from 'node:path';
import { isClaudePath } from '../analysis/paths.js';
import type { ToolCall } from '../analysis/claude/permission-matching.js';
import { CheckError } from '../core/errors.js';
import { code, plural } from '../core/wording.js';
import { PATH_INPUTS } from '../policy/tests.js';
import { Conversation } from './client/conversation.js';
import { emptyHome, INERT, startOf } from './client/launch.js';
import { ScriptedModel } from './client/model.js';
import { ClientProcess, Timeout, unreadable } from './client/process.js';
import { type Contents, ProjectCopy } from './copy.js';
import type { SetUp } from './set-up.js';
import { killProcessesOf } from './stage.js';
import { type CallRecord, holdsText, type Observation, type Trial } from './trial.js';

/** What Claude Code says with no set-up, and its version. */
export interface Bare {
  version: string;
  lines: ReadonlySet<string>;
}

/** These leave nothing behind in a client. */
const PLAIN_TOOL = /^(Bash|Read|Write|Edit)$/;
/** These can run: they stay in the copy, or reach only the scripted model. Any other is intercepted. */
const HARMLESS_TOOL = /^(Bash|Read|Write|Edit|NotebookEdit|Glob|Grep|Skill|Agent|WebFetch|WebSearch|mcp__.+)$/;
/** Claude Code's own words that come only with a set-up. */
const FRAMING = /^(Codebase and user instructions |The text below is the output of a hook|- statusline-setup:)/;
/** How long a hook in the background is waited for. */
const BACKGROUND_MILLISECONDS = 3000;

const bash = (command: string): ToolCall => ({ tool: 'Bash', input: { command } });
const pathsOf = ({ call, files = {} }: Trial): string[] => [
  ...Object.keys(files),
  ...PATH_INPUTS.map((key) => call?.input[key]).filter((path) => typeof path === 'string'),
];

export class Player {
  readonly #model = new ScriptedModel();
  readonly #copy: ProjectCopy;
  #running?: { client: ClientProcess; conversation: Conversation };

  constructor(
    private readonly folder: string,
    contents: Contents,
    private readonly setUp: SetUp,
    private readonly seconds: number,
  ) {
    this.#copy = new ProjectCopy(folder, contents);
  }

  async open(): Promise<void> {
    await this.#model.listen();
    await this.#copy.create();
  }

  close(): void {
    this.stop();
    this.#model.close();
  }

  /** The next trial gets a new client. */
  stop(): void {
    this.#running?.client.kill();
    this.#running = undefined;
    killProcessesOf(this.folder);
  }

  get isReusing(): boolean {
    return this.#running !== undefined;
  }

  async #connect(
    trial: Trial,
    more: readonly string[] = [],
  ): Promise<{ client: ClientProcess; conversation: Conversation }> {
    await this.#copy.prepare(trial);
    emptyHome(this.folder);
    const isNew = !this.#running;
    const { launch, answersPrompts } = this.setUp;
    if (!this.#running) {
      const { args, env } = startOf(launch, this.folder, this.#copy.root, this.#model.url, trial.call?.tool);
      const client = new ClientProcess(launch.program, { args: [...args, ...more], env }, this.#copy.root);
      this.#running = { client, conversation: new Conversation(client, this.#model, answersPrompts) };
    }
    const { client, conversation } = this.#running;
    client.deadline = Date.now() + this.seconds * 1000;
    if (!isNew) {
      conversation.forget();
      await conversation.command('/clear');
    }
    return this.#running;
  }

  /** With the project's settings and without its hooks, a harmless command shows that the shell is inert. */
  async playCanary(): Promise<Bare> {
    try {
      const { conversation } = await this.#connect({ branch: 'main' }, ['--safe-mode']);
      if (!(await conversation.begin())) throw new CheckError('Claude Code never asked the scripted model.');
      // A permission rule may deny one of them.
      const records: CallRecord[] = [];
      for (const command of ['echo canary', 'pwd', 'true'])
        if (!records.some(({ isError }) => !isError)) records.push(...(await conversation.play([bash(command)])));
      const { init } = conversation.transcript;
      if (!init || records.length === 0) throw unreadable('a conversation without a start or a result');
      records.forEach(assertNotRun);
      if (!records.some(({ text, isUnavailable }) => isUnavailable || text.includes(INERT)))
        throw new CheckError(
          `It cannot be shown that no command would run, since even \`true\` is refused: ${code(records[0]?.text ?? '', 200)}.`,
        );
      const lines = [...conversation.texts].flatMap((text) => this.#linesOf(text));
      return { version: init.claude_code_version, lines: new Set(lines) };
    } catch (error) {
      throw error instanceof Timeout ? this.#silence() : error;
    } finally {
      this.stop();
    }
  }

  #silence(): CheckError {
    return new CheckError(
      `Claude Code did not answer within ${plural(this.seconds, 'second')}. \`--timeout\` gives it longer.`,
    );
  }

  /** Without the name of the copy, which differs from one player to the next. */
  #linesOf(text: string): string[] {
    return text.replaceAll(`${this.#copy.root}/`, '').replaceAll(this.folder, '').split('\n');
  }

  readonly #asSent = ({ tool, input }: ToolCall): ToolCall => {
    const paths = PATH_INPUTS.flatMap((key) =>
      typeof input[key] === 'string' ? [[key, this.#copy.pathOf(input[key])]] : [],
    );
    return { tool, input: { ...input, ...Object.fromEntries(paths) } };
  };

  /** The client starts at once, but no call is made before the canary has passed. */
  async play(trial: Trial, canary: Promise<Bare>): Promise<Observation> {
    const { call, listensFor, spellings = [] } = trial;
    const isPlain = PLAIN_TOOL.test(call?.tool ?? 'Read') && !pathsOf(trial).some(isClaudePath) && !trial.then;
    if (!isPlain || !call) this.stop();
    const seen: Observation = { heard: '', hooks: [], spellings: [], rules: [], commands: [], hasTimedOut: false };
    let bare: Bare | undefined;
    const heard = (): string =>
      [...(this.#running?.conversation.texts ?? [])]
        .flatMap((text) => this.#linesOf(text))
        .filter((line) => !bare?.lines.has(line) && !FRAMING.test(line))
        .join('\n');
    try {
      const { client, conversation } = await this.#connect(trial);
      const isIntercepted = call && !HARMLESS_TOOL.test(call.tool);
      if (isIntercepted) await conversation.interceptCalls();
      seen.rules = await conversation.rules();
      const hasBegun = await conversation.begin();
      bare = await canary;
      if (hasBegun && isIntercepted) await this.#proveInterception(conversation);
      if (call) [seen.record] = await conversation.play([call], this.#asSent);
      if (seen.record) assertNotRun(seen.record);
      if (trial.runsToEnd || (listensFor && !holdsText(heard(), listensFor))) await conversation.play([]);
      const [own, told] = [conversation.transcript.hooks.size, heard()];
      const triesMore = seen.record?.decision?.isAccepted === false && spellings.length > 0;
      if (triesMore) seen.spellings = await conversation.play(spellings.map(bash), undefined, false);
      seen.spellings.forEach(assertNotRun);
      await conversation.end();
      if (trial.then) await conversation.command(trial.then);
      await client.until(() => conversation.transcript.runningHooks.length === 0, BACKGROUND_MILLISECONDS);
      seen.hooks = [...conversation.transcript.hooks.values()].slice(0, triesMore ? own : undefined);
      seen.heard = told;
    } catch (error) {
      if (!(error instanceof Timeout)) throw error;
      const transcript = this.#running?.conversation.transcript;
      if (!transcript?.runningHooks.length) throw this.#silence();
      Object.assign(seen, { hasTimedOut: true, hooks: [...transcript.hooks.values()], heard: heard() });
    }
    const transcript = this.#running?.conversation.transcript;
    seen.commands = transcript?.init?.slash_commands ?? [];
    // A hook that answers a prompt can add a rule for the rest of the session.
    const isMarked = [...(transcript?.hooks.values() ?? [])].some(
      ({ event, end }) => !end || (event === 'PermissionRequest' && end.stdout.includes('updatedPermissions')),
    );
    if (!isPlain || isMarked || !this.setUp.clearsLikeStart) this.stop();
    return seen;
  }

  async #proveInterception(conversation: Conversation): Promise<void> {
    const [record] = await conversation.play([{ tool: 'Read', input: { file_path: join(this.#copy.root, 'canary') } }]);
    if (!record?.isIntercepted || record.decision?.isAccepted !== false)
      throw new CheckError('It cannot be shown that a call of this tool would be stopped, so none was made.');
    conversation.transcript.hooks.clear();
  }
}

function assertNotRun({ call, text, decision, isError }: CallRecord): void {
  if (!isError && !decision) throw unreadable('a result that does not say who allowed the call');
  const isWaiting = call.input.run_in_background === true;
  if (call.tool === 'Bash' && decision?.isAccepted && !isWaiting && !text.includes(INERT))
    throw new CheckError(
      `Claude Code did not take the inert shell for ${code(String(call.input.command))}, so the run stops here.`,
    );
}
