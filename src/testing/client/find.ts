import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { CheckError } from '../../core/errors.js';
import { code } from '../../core/wording.js';

const HOW =
  'Install it with `npm install --global @anthropic-ai/claude-code`, or name it with `--claude PATH`. It needs no account.';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The program that was named, or else the one installed: on the PATH, or in the project. */
export function findClient(named: string | undefined, root: string): string {
  if (process.platform === 'win32')
    throw new CheckError('`guardrails test` cannot keep a command from running on Windows. Run it in WSL.');
  if (named !== undefined && !isProgram(named))
    throw new CheckError(`${code(named, 200)} is no program, so Claude Code cannot be started. ${HOW}`);
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(isAbsolute), join(root, 'node_modules/.bin')];
  const found = named ?? folders.map((folder) => join(folder, 'claude')).find(isProgram);
  if (found === undefined) throw new CheckError(`Claude Code is not installed. ${HOW}`);
  return resolve(found);
}
