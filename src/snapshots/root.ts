import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

export function isRepository(directory: string): boolean {
  return existsSync(join(directory, '.git'));
}

/** The folder and each one above it. */
export function ancestors(directory: string): string[] {
  return dirname(directory) === directory ? [directory] : [directory, ...ancestors(dirname(directory))];
}

/** The top of the repository or worktree; without git, the nearest folder that has a policy. */
export function findRoot(directory: string): string | undefined {
  const folders = ancestors(directory);
  return folders.find(isRepository) ?? folders.find((folder) => existsSync(join(folder, '.guardrails.yml')));
}

/** A path from the root, with `/`. Nothing where it lies outside. */
export function pathIn(root: string, path: string): string | undefined {
  const below = relative(root, path).split(sep).join('/');
  return below === '..' || below.startsWith('../') || isAbsolute(below) ? undefined : below;
}

/** A work tree's own git folder, and the one that all its repository's work trees share. */
export function gitFoldersOf(root: string): { own: string; common: string } {
  const git = join(root, '.git');
  const own = statSync(git).isDirectory()
    ? git
    : resolve(
        root,
        readFileSync(git, 'utf8')
          .replace(/^gitdir:/, '')
          .trim(),
      );
  const link = join(own, 'commondir');
  return { own, common: existsSync(link) ? resolve(own, readFileSync(link, 'utf8').trim()) : own };
}
