import { lstatSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import picomatch from 'picomatch/posix.js';
import { type Argument, isKnown, pathOf } from '../../analysis/command-line/run.js';
import type { CommandLine } from '../../analysis/command-line/runs.js';
import type { Policy } from '../../policy/policy.js';

/** A command line, and the project whose policy judges it. */
export interface Site extends CommandLine {
  /** With its symlinks resolved. */
  root: string;
  policy: Policy;
}

/** git's records, or none where it fails. Most commands are judged without git, and do not pay for loading this. */
export async function askGit(folder: string, ...args: string[]): Promise<string[]> {
  const { gitBytes } = await import('../../snapshots/git-process.js');
  const output = await gitBytes(folder, args, { ...process.env, GIT_OPTIONAL_LOCKS: '0' }).catch(() => '');
  return String(output)
    .split(args.includes('-z') ? '\0' : '\n')
    .filter(Boolean);
}

export function kindOf(path: string): 'folder' | 'file' | undefined {
  try {
    return lstatSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The paths that a word stands for. As in the shell, a glob that matches nothing stays as it is. */
export function pathsOf({ text, glob }: Argument, folder: string | undefined): string[] {
  const path = pathOf(text, folder);
  if (!path || !glob || !isKnown(glob)) return path ? [path] : [];
  const start = glob.startsWith('/') ? parse(path).root : (folder ?? '');
  const matches = glob
    .split('/')
    .filter(Boolean)
    .reduce(
      (folders, segment) => {
        if (!/(?<!\\)[*?[(]/.test(segment)) return folders.map((one) => join(one, segment.replace(/\\(.)/g, '$1')));
        const isMatch = picomatch(segment);
        return folders.flatMap((one) => namesIn(one).flatMap((name) => (isMatch(name) ? join(one, name) : [])));
      },
      [start],
    )
    .filter(kindOf);
  return matches.length > 0 ? matches : [path];
}

/** Whether `find` would come to a path below its start, by the name of the path or of a folder above it. */
export function isFound({ found }: Argument, below: string): boolean {
  return !found || below.split('/').some((name) => picomatch.isMatch(name, found, { dot: true }));
}
