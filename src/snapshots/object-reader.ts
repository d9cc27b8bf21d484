import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { CheckError } from '../core/errors.js';
import { gitEnded, spawnGit } from './git-process.js';

/** `bytes` is empty when the object is larger than the caller's limit. */
export interface GitObject {
  size: number;
  bytes: Buffer;
}

interface Request {
  limit: number;
  resolve(object: GitObject): void;
  reject(error: unknown): void;
}

/** Reads any number of objects through one `git cat-file --batch`. */
export class ObjectReader {
  #child: ChildProcessWithoutNullStreams | undefined;
  #failure: unknown;
  /** By their number. An array would be moved whole at each answer, which is slow once it is long. */
  readonly #requests = new Map<number, Request>();
  #answered = 0;
  #header = '';
  #body: { size: number; missing: number; parts: Buffer[] } | undefined;

  constructor(
    private readonly root: string,
    private readonly env = process.env,
  ) {}

  read(id: string, limit = Infinity): Promise<GitObject> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#requests.set(this.#answered + this.#requests.size, { limit, resolve, reject });
      (this.#child ??= this.#start()).stdin.write(`${id}\n`);
    });
  }

  close(): void {
    this.#child?.stdin.end();
  }

  #start(): ChildProcessWithoutNullStreams {
    const child = spawnGit(this.root, ['cat-file', '--batch'], this.env);
    child.stdout.on('data', (chunk: Buffer) => this.#receive(chunk));
    // A broken pipe means that git has died, and its exit tells why.
    child.stdin.on('error', () => undefined);
    void gitEnded(child, 'cat-file')
      .then(
        () => new CheckError('git cat-file ended before it had answered'),
        (error: unknown) => error,
      )
      .then((failure) => {
        this.#failure = failure;
        while (this.#requests.size > 0) this.#takeOldest()?.reject(failure);
      });
    return child;
  }

  #takeOldest(): Request | undefined {
    const request = this.#requests.get(this.#answered);
    if (request) this.#requests.delete(this.#answered++);
    return request;
  }

  #receive(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) {
      if (this.#body) {
        const part = chunk.subarray(at, at + this.#body.missing);
        at += part.length;
        this.#receiveBody(this.#body, part);
      } else {
        const end = chunk.indexOf('\n', at);
        this.#header += chunk.toString('utf8', at, end === -1 ? undefined : end);
        if (end === -1) return;
        at = end + 1;
        this.#beginBody();
      }
    }
  }

  #beginBody(): void {
    const [id, , size] = this.#header.split(' ');
    this.#header = '';
    // A line feed follows the content.
    if (size) this.#body = { size: Number(size), missing: Number(size) + 1, parts: [] };
    else this.#takeOldest()?.reject(new CheckError(`The git object ${id} is missing from this clone.`));
  }

  #receiveBody(body: { size: number; missing: number; parts: Buffer[] }, part: Buffer): void {
    if (body.size <= (this.#requests.get(this.#answered)?.limit ?? 0)) body.parts.push(part);
    body.missing -= part.length;
    if (body.missing > 0) return;
    this.#body = undefined;
    this.#takeOldest()?.resolve({ size: body.size, bytes: Buffer.concat(body.parts).subarray(0, body.size) });
  }
}
