import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Policy } from '../policy/policy.js';
import { gitFoldersOf, isRepository } from '../snapshots/root.js';

/** One line of the log. It holds no text from any file or command. */
export interface LogEntry {
  v: 1;
  time: string;
  session?: string;
  tool: string;
  path?: string;
  /** `caught`: found after the file was written. */
  outcome: 'passed' | 'warned' | 'blocked' | 'caught';
  rules: string[];
}

/** The log and the one before it together stay within about twice this. */
const ROTATE_AT_BYTES = 512 * 1024;
const STALE_LOCK_MILLISECONDS = 10_000;

/** Inside .git, where nothing is ever committed, and shared by the worktrees. Without git, in the user's state folder. */
export function stateFolder(root: string): string {
  if (isRepository(root)) return join(gitFoldersOf(root).common, 'guardrails');
  const { XDG_STATE_HOME, LOCALAPPDATA, HOME = '' } = process.env;
  return join(
    XDG_STATE_HOME ?? LOCALAPPDATA ?? join(HOME, '.local/state'),
    'guardrails',
    root.replace(/\W+/g, '-').slice(-200),
  );
}

const logPath = (root: string): string => join(stateFolder(root), 'hook.jsonl');

/** One append is one write, so parallel hooks do not mix their lines. A log that cannot be kept never stops an edit. */
export function appendToLog(
  root: string,
  policy: Policy | undefined,
  { session, tool, path, outcome, rules }: Omit<LogEntry, 'v' | 'time'>,
): void {
  if (policy?.log === false || /^(0|off|false)$/i.test(process.env.GUARDRAILS_LOG ?? '')) return;
  const entry: LogEntry = {
    v: 1,
    time: new Date().toISOString(),
    session: session?.slice(0, 64),
    tool,
    path,
    outcome,
    rules: [...new Set(rules)],
  };
  try {
    const path = logPath(root);
    mkdirSync(dirname(path), { recursive: true });
    appendFileSync(path, `${JSON.stringify(entry)}\n`);
    if (statSync(path).size > ROTATE_AT_BYTES) rotate(path);
  } catch {
    // The verdict matters, and the count does not.
  }
}

/** Under a lock, or a second hook would rotate the fresh log over the full one. */
function rotate(path: string): void {
  const lock = `${path}.lock`;
  if (Date.now() - (statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > STALE_LOCK_MILLISECONDS)
    rmSync(lock, { recursive: true });
  mkdirSync(lock);
  try {
    if (statSync(path).size > ROTATE_AT_BYTES) renameSync(path, `${path}.1`);
  } finally {
    rmSync(lock, { recursive: true });
  }
}

/** The entries from the oldest on, and the number of lines that were not entries. */
export function readLog(root: string): { entries: LogEntry[]; unreadable: number } {
  const path = logPath(root);
  const lines = [`${path}.1`, path]
    .filter(existsSync)
    .flatMap((file) => readFileSync(file, 'utf8').split('\n'))
    .filter(Boolean);
  const entries = lines.flatMap((line) => {
    try {
      const entry = JSON.parse(line) as LogEntry;
      return entry.v === 1 && Array.isArray(entry.rules) ? entry : [];
    } catch {
      return [];
    }
  });
  return { entries, unreadable: lines.length - entries.length };
}
