// One running Claude Code, and the stream of JSON lines that it speaks.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import * as v from 'valibot';
import { CheckError } from '../../core/errors.js';
import { code } from '../../core/wording.js';
import type { Start } from './launch.js';

const MESSAGE = v.looseObject({ type: v.string(), subtype: v.optional(v.string()) });
export type Message = v.InferOutput<typeof MESSAGE>;

export class Timeout extends Error {}

/** What cannot be read is never guessed at. */
export function read<Schema extends v.GenericSchema>(schema: Schema, value: unknown): v.InferOutput<Schema> {
  const result = v.safeParse(schema, value);
  if (!result.success) throw unreadable(JSON.stringify(value));
  return result.output;
}

export const unreadable = (text: string): CheckError =>
  new CheckError(
    `Claude Code gave a reply that cannot be read: ${code(text, 300)}. Its version may be too old or too new.`,
  );

export class ClientProcess {
  onMessage?: (message: Message) => void;
  /** The time at which waiting ends. */
  deadline = Infinity;
  readonly #child: ChildProcessWithoutNullStreams;
  #failure?: unknown;
  #wakers: (() => void)[] = [];
  #requests = 0;
  readonly #responses = new Map<unknown, unknown>();

  constructor(program: string, { args, env }: Start, cwd: string) {
    // In a group of its own, a Ctrl-C reaches us first.
    this.#child = spawn(program, args, { cwd, env, detached: true });
    let stderr = '';
    this.#child.stderr.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(0, 2000)));
    this.#child.stdin.on('error', () => undefined);
    this.#child.on('error', (error) => this.fail(new CheckError(`Claude Code could not be started: ${error.message}`)));
    const ended = (status: number | null, signal: string | null): void =>
      this.fail(
        new CheckError(
          `Claude Code ended early, with ${signal ?? `exit code ${status}`}${stderr.trim() && `: ${code(stderr, 400)}`}.`,
        ),
      );
    // A hook may hold the pipes open, so their closing is not waited for long.
    this.#child.on('close', ended).on('exit', (status, signal) => setTimeout(ended, 500, status, signal).unref());
    createInterface({ input: this.#child.stdout }).on('line', (line) => {
      try {
        if (line.trim()) this.#receive(line);
      } catch (error) {
        this.fail(error instanceof SyntaxError ? unreadable(line) : error);
      }
      this.wake();
    });
  }

  #receive(line: string): void {
    const message = read(MESSAGE, JSON.parse(line));
    if (message.type !== 'control_response') return this.onMessage?.(message);
    const { response } = read(v.object({ response: v.looseObject({ request_id: v.string() }) }), message);
    this.#responses.set(response.request_id, response);
  }

  fail(error: unknown): void {
    this.#failure ??= error;
    this.wake();
  }

  /** Has `until` look again. */
  wake(): void {
    for (const wake of this.#wakers.splice(0)) wake();
  }

  /** The first thing that `probe` finds. With `patience`, nothing once that many milliseconds have passed. */
  async until<Found>(probe: () => Found | false | undefined, patience = Infinity): Promise<Found | undefined> {
    const end = Math.min(this.deadline, Date.now() + patience);
    for (;;) {
      if (this.#failure) throw this.#failure;
      const found = probe();
      if (found) return found;
      if (Date.now() >= this.deadline) throw new Timeout();
      if (Date.now() >= end) return undefined;
      await new Promise<void>((wake) => {
        const timer = setTimeout(wake, Math.min(end - Date.now(), 2 ** 30));
        this.#wakers.push(() => wake(clearTimeout(timer)));
      });
    }
  }

  #send(message: object): void {
    this.#child.stdin.write(`${JSON.stringify(message)}\n`);
  }

  say(content: string): void {
    this.#send({ type: 'user', message: { role: 'user', content } });
  }

  async ask(request: object): Promise<unknown> {
    const id = `guardrails_${++this.#requests}`;
    this.#send({ type: 'control_request', request_id: id, request });
    const answer = await this.until(() => this.#responses.get(id));
    return read(v.object({ subtype: v.literal('success'), response: v.optional(v.unknown()) }), answer).response;
  }

  answer(id: string, response: object): void {
    this.#send({ type: 'control_response', response: { subtype: 'success', request_id: id, response } });
  }

  kill(): void {
    this.#child.kill('SIGKILL');
    for (const stream of [this.#child.stdin, this.#child.stdout, this.#child.stderr]) stream.destroy();
  }
}
