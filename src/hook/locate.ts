import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, win32 } from 'node:path';
import { isInCopy } from '../policy/policy.js';
import { findRoot, pathIn } from '../snapshots/root.js';

export interface Target {
  root: string;
  /** The paths from the root under which the file is known: as given, and behind its symlinks. */
  paths: string[];
}

/** The path on this machine, for one that may be written for Windows while the hook runs in WSL, a container or Git Bash. */
export function nativePath(path: string, cwd: string | undefined): string {
  if (process.platform === 'win32') return resolve(cwd ?? '.', path.replace(/^\/([a-z])\//i, '$1:/'));
  const [, drive, rest = ''] = /^([a-z]):[\\/](.*)$/is.exec(path) ?? [];
  if (!drive) return resolve(cwd && isAbsolute(cwd) ? cwd : '.', existsSync(path) ? path : path.replaceAll('\\', '/'));
  const mounted = `/mnt/${drive.toLowerCase()}`;
  if (existsSync(mounted) || !cwd) return join(mounted, rest.replaceAll('\\', '/'));
  // Claude Code starts a hook in the folder that it calls `cwd`.
  return resolve(win32.relative(cwd, path).replaceAll('\\', '/'));
}

/** With every symlink resolved, as far as the path exists. */
export function realPath(path: string): string {
  return existsSync(path) || dirname(path) === path
    ? realpathSync.native(path)
    : join(realPath(dirname(path)), basename(path));
}

/** The project that a folder is in. The folder decides, not CLAUDE_PROJECT_DIR, which stays put when Claude enters a worktree. */
export function rootOf(folder: string): string | undefined {
  const project = process.env.CLAUDE_PROJECT_DIR;
  return (
    findRoot(folder) ??
    (project && existsSync(project) && pathIn(realPath(project), realPath(folder)) !== undefined ? project : undefined)
  );
}

/** Nothing for a file that is in no project. */
export function locateFile(filePath: string, cwd: string | undefined): Target | undefined {
  const given = nativePath(filePath, cwd);
  const real = realPath(given);
  const found = rootOf(dirname(given)) ?? rootOf(dirname(real));
  if (!found) return undefined;
  const root = realPath(found);
  const paths = [pathIn(root, real), pathIn(found, given)].filter((path) => path !== undefined && path !== '');
  return paths.length > 0 ? { root, paths: [...new Set(paths as string[])] } : undefined;
}

export const isInstalledCopy = (path: string): boolean =>
  isInCopy(`${path}/`) || /(^|\/)node_modules\/(guardrails-check(\/|$)|\.bin\/guardrails$)/.test(path);
