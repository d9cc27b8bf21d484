import { lstatSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { CheckError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import type { BuildOutput } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { pathIn } from './root.js';
import { workTree } from './work-tree.js';

/** The folders that a build has written, as they are named from `cwd`. */
export function buildOutputIn(root: string, cwd: string, named: readonly string[]): BuildOutput {
  const folders = named.map((given) => {
    const absolute = resolve(cwd, given);
    const fail = (reason: string): never => {
      throw new CheckError(`The build output ${code(given, 400)} ${reason}`);
    };
    if (given === '') throw new CheckError('The name of a build output is empty. Is a variable unset?');
    let real: string;
    try {
      real = realpathSync(absolute);
    } catch {
      return fail('does not exist. Build first: Guardrails runs no build.');
    }
    const folder = pathIn(realpathSync(root), real) ?? fail(`is outside the project at ${code(root, 400)}.`);
    if (!lstatSync(real).isDirectory()) fail('is not a folder.');
    return folder || fail('is the whole project. Name the folder that the build writes.');
  });
  const isInner = (folder: string): boolean => folders.some((other) => folder.startsWith(`${other}/`));
  return {
    disk: workTree(root, undefined, LIMITS.outputBytes),
    folders: [...new Set(folders)].filter((one) => !isInner(one)),
  };
}
