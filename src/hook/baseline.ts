import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { words } from '../core/collections.js';
import { Files } from '../core/files.js';
import { folderOfGlob, isExclusion } from '../core/globs.js';
import { type Policy, POLICY_FILE } from '../policy/policy.js';
import { CONFIG_NAMES } from '../policy/browserslist.js';
import { FAMILIES, familiesFor } from '../rules/catalog.js';
import { gitRecords } from '../snapshots/git-process.js';
import { isRepository } from '../snapshots/root.js';
import { workTree } from '../snapshots/work-tree.js';
import { type Conversation, nameFor } from './conversation.js';

/** The work tree when a conversation began: a commit, and the guarded files that differed from it. */
export interface Baseline {
  time: number;
  commit?: string;
  /** The newest entry of the reflog, whose times are only to the second. */
  lastMove?: string;
  /** Each path with its stamp. The conversation keeps the bytes of those that were there. */
  dirty: Record<string, string>;
}

export interface TreeState {
  commit?: string;
  /** The guarded paths that differ from the commit. */
  dirty: string[];
}

export const ABSENT = 'absent';

/** It may be ignored by git, and it can switch every hook off. */
export const LOCAL_SETTINGS = '.claude/settings.local.json';

/** Changes whenever a file is written. */
export function stampOf(root: string, path: string): string {
  try {
    const stats = lstatSync(join(root, path));
    return stats.isDirectory() ? ABSENT : `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return ABSENT;
  }
}

/** Without a policy that can be read, any path may be guarded. */
export async function guardedAmong(
  paths: readonly string[],
  files: Files,
  policy: Policy | undefined,
): Promise<string[]> {
  const guarded: string[] = [];
  for (const path of paths) {
    let isGuarded = !policy || policy.protects(path) || familiesFor([path], policy).length > 0;
    for (const family of FAMILIES) isGuarded ||= (await family.reaches?.(path, files)) === true;
    if (isGuarded) guarded.push(path);
  }
  return guarded;
}

/** Where guarded files usually are, so that git need not walk a large repository after each command. */
export function likelyPlaces(root: string, { legacy, patterns, protect }: Policy): string[] {
  const folders = legacy.flatMap(({ paths }) => paths.filter((glob) => !isExclusion(glob)).map(folderOfGlob));
  const mayBeAnywhere =
    folders.includes('') || patterns.length + protect.length > 0 || existsSync(join(root, '.claude-plugin'));
  return mayBeAnywhere
    ? []
    : [...folders, POLICY_FILE, '.claude', 'CLAUDE.md', '.mcp.json', '.github/workflows', ...CONFIG_NAMES];
}

/** No `places` means the whole tree. */
export async function stateOf(
  root: string,
  policy: Policy | undefined,
  places: readonly string[] = [],
): Promise<TreeState> {
  const files = new Files(workTree(root));
  if (!isRepository(root)) return { dirty: await guardedAmong(await files.snapshot.list(), files, policy) };
  const environment = { ...process.env, GIT_OPTIONAL_LOCKS: '0', GIT_LITERAL_PATHSPECS: '1' };
  const options = '--porcelain=v2 --branch --no-ahead-behind -z --untracked-files=all --no-renames --ignore-submodules';
  const records = await gitRecords(root, ['status', ...words(options), '--', ...places], environment);
  const fieldsBeforePath: Record<string, number> = { '1': 8, u: 10, '?': 1 };
  const paths = records
    .filter((record) => !record.startsWith('#'))
    .map((record) => record.split(' ').slice(fieldsBeforePath[record.charAt(0)]).join(' '));
  const local = existsSync(join(root, LOCAL_SETTINGS)) ? [LOCAL_SETTINGS] : [];
  return {
    commit: /^# branch\.oid ([\da-f]+)$/.exec(records[0] ?? '')?.[1],
    dirty: await guardedAmong([...new Set([...paths, ...local])], files, policy),
  };
}

/** The reflog, newest first: the time, the commit with its parents, and the action, with tabs between. */
export function movesOfHead(root: string, count: number): Promise<string[]> {
  return gitRecords(root, ['reflog', '-z', `-n${count}`, '--date=unix', '--format=%gd%x09%H %P%x09%gs']).catch(
    () => [],
  );
}

export async function recordBaseline(
  conversation: Conversation,
  root: string,
  policy: Policy | undefined,
): Promise<void> {
  const time = Date.now();
  const { commit, dirty } = await stateOf(root, policy);
  const disk = workTree(root);
  const stamps = dirty.map((path) => [path, stampOf(root, path)] as const);
  for (const [path] of stamps.filter(([, stamp]) => stamp !== ABSENT)) {
    // A protected file may hold secrets, and only its being there is judged.
    const isKept = policy ? !policy.protects(path) : path === POLICY_FILE;
    conversation.write(nameFor(path), isKept ? await disk.read(path).catch(() => '') : '');
  }
  conversation.write(
    'baseline',
    JSON.stringify({
      time,
      commit,
      lastMove: commit && (await movesOfHead(root, 1))[0],
      dirty: Object.fromEntries(stamps),
    } satisfies Baseline),
  );
  conversation.removeStale();
}

/** Nothing where it is missing or damaged. */
export function readBaseline(conversation: Conversation): Baseline | undefined {
  try {
    const baseline = JSON.parse(String(conversation.read('baseline'))) as Baseline;
    const isSound =
      Number.isFinite(baseline.time) &&
      /^[\da-f]*$/.test(baseline.commit ?? '') &&
      Object.values(baseline.dirty).every((stamp) => typeof stamp === 'string');
    return isSound ? baseline : undefined;
  } catch {
    return undefined;
  }
}
