// The folder that holds all of a run, and the end of all that the run has started.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';

/** In the environment of each process of the run. A hook may leave its process group, and its parent may be gone. */
export const MARK = 'GUARDRAILS_TEST';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function environmentsOfProcesses(): [pid: number, environment: string][] {
  if (!existsSync('/proc/self/environ'))
    return execFileSync('ps', ['axeww', '-o', 'pid=,command='], { encoding: 'utf8', maxBuffer: 2 ** 28 })
      .split('\n')
      .map((line) => [parseInt(line), line]);
  return readdirSync('/proc').flatMap((name): [number, string][] => {
    try {
      return /^\d+$/.test(name) ? [[Number(name), readFileSync(`/proc/${name}/environ`, 'utf8')]] : [];
    } catch {
      // Another user's, or ended by now.
      return [];
    }
  });
}

/** Kills the processes that are marked with this folder, or with one in it. */
export function killProcessesOf(folder: string): void {
  // One of them may start another meanwhile.
  for (let round = 0; round < 5; round++) {
    const marked = environmentsOfProcesses().filter(([, text]) => text.includes(`${MARK}=${folder}/`));
    if (marked.length === 0) return;
    for (const [pid] of marked) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // It has ended by itself.
      }
    }
  }
}

export function remove(path: string): void {
  const options = { recursive: true, force: true, maxRetries: 3 };
  try {
    rmSync(path, options);
  } catch {
    // Go, for one, makes the folders of its cache read-only.
    execFileSync('chmod', ['-R', 'u+rwx', path]);
    rmSync(path, options);
  }
}

export async function onStage<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'guardrails-')));
  const clear = (): void => {
    killProcessesOf(folder);
    remove(folder);
  };
  const leave = (signal: (typeof SIGNALS)[number]): never => {
    clear();
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of SIGNALS) process.on(signal, leave);
  try {
    return await work(folder);
  } finally {
    clear();
    for (const signal of SIGNALS) process.off(signal, leave);
  }
}
