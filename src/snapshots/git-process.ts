import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { once } from '../core/collections.js';
import { CheckError } from '../core/errors.js';

export class GitError extends CheckError {
  constructor(
    message: string,
    readonly status: number | null,
  ) {
    super(message);
  }
}

/**
 * Settings for every git call. In a container job the checkout belongs to another user, and git
 * refuses it without `safe.directory`; since that trusts the folder's own settings, the one that
 * would start a program on a read is switched off.
 */
export function gitSettings(root: string): string[] {
  return [`safe.directory=${root.replaceAll('\\', '/')}`, 'core.fsmonitor=false'];
}

/** By its whole path: Windows would look in the current folder first, where a change can have put a `git.exe`. */
export const gitProgram = once((): string => {
  const name = process.platform === 'win32' ? 'git.exe' : 'git';
  const folders = (process.env.PATH ?? '').split(delimiter).map((folder) => folder.replace(/^"(.*)"$/, '$1'));
  const found = folders
    .filter(isAbsolute)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
  if (!found) throw new CheckError('git could not be started: it is not on the PATH.');
  return found;
});

export function spawnGit(root: string, args: readonly string[], env = process.env): ChildProcessWithoutNullStreams {
  return spawn(gitProgram(), [...gitSettings(root).flatMap((setting) => ['-c', setting]), ...args], { cwd: root, env });
}

/** Settles when git has ended, with its own words if it failed. */
export function gitEnded(child: ChildProcessWithoutNullStreams, command: string): Promise<void> {
  let stderr = '';
  child.stderr.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(new CheckError(`git could not be started: ${error.message}`)));
    child.on('close', (status) => {
      if (status === 0) resolve();
      else reject(new GitError(`git ${command} failed: ${stderr.trim() || `exit code ${status}`}`, status));
    });
  });
}

export async function gitBytes(
  root: string,
  args: readonly string[],
  env = process.env,
  input?: string | Buffer,
): Promise<Buffer> {
  const child = spawnGit(root, args, env);
  const output: Buffer[] = [];
  child.stdout.on('data', (chunk: Buffer) => output.push(chunk));
  // If git leaves early, its exit tells why.
  child.stdin.on('error', () => undefined).end(input);
  await gitEnded(child, args[args[0] === '-c' ? 2 : 0] ?? '');
  return Buffer.concat(output);
}

/** The records of a command that was given `-z`. */
export async function gitRecords(
  root: string,
  args: readonly string[],
  env = process.env,
  input?: Buffer,
): Promise<string[]> {
  return (await gitBytes(root, args, env, input)).toString().split('\0').slice(0, -1);
}
