import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Repository } from '../snapshots/repository.js';
import { isRepository } from '../snapshots/root.js';

const MAX_DEPTH = 3;

/** The checkout of a repository: the workspace, or the folder in it that actions/checkout's `path` named. */
export async function findCheckout(workspace: string, repository: string): Promise<string | undefined> {
  const found = repositoriesBelow(workspace, 0);
  if (found[0] === workspace) return workspace;
  for (const folder of found) {
    const address = await new Repository(folder).ask('config', '--get', 'remote.origin.url').catch(() => undefined);
    const name = address
      ?.toLowerCase()
      .replace(/(\.git)?\/?$/, '')
      .replaceAll(':', '/');
    if (name?.endsWith(`/${repository.toLowerCase()}`)) return folder;
  }
  return undefined;
}

/** It does not look inside a checkout, where a change can have put anything. */
function repositoriesBelow(folder: string, depth: number): string[] {
  if (isRepository(folder)) return [folder];
  if (depth === MAX_DEPTH || !existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules')
    .flatMap(({ name }) => repositoriesBelow(join(folder, name), depth + 1));
}
