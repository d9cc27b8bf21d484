import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Hook } from '../../analysis/claude/hook-commands.js';
import { packageFolderInShellLine } from '../../analysis/claude/own-hook.js';
import type { ShellTrace } from '../../analysis/hook-scripts/trace-shell.js';
import { UNKNOWN } from '../../analysis/hook-scripts/trace.js';
import { words } from '../../core/collections.js';

const BUILT_INS = new Set(
  words('. source eval trap command type hash pwd kill ulimit let typeset alias getopts builtin'),
);

function isOnPath(name: string, path: string): boolean {
  const endings = process.platform === 'win32' ? ['', ...(process.env.PATHEXT ?? '.EXE').split(';')] : [''];
  return path.split(delimiter).some((folder) => endings.some((ending) => existsSync(join(folder, name + ending))));
}

/** What a hook starts and this machine lacks. The `claude/` rules cannot say: they see only the repository. */
export function absentPrograms(root: string, hook: Hook, path: string): string[] {
  const packageFolder = packageFolderInShellLine(hook.handler);
  if (packageFolder !== undefined)
    return existsSync(join(root, packageFolder, 'node_modules/.bin/guardrails')) || isOnPath('guardrails', path)
      ? []
      : ['guardrails'];

  const { runs = [], tested, assigned } = (hook.programs[0]?.trace ?? {}) as Partial<ShellTrace>;
  const isAbsent = (name: string): boolean =>
    isAbsolute(name)
      ? !existsSync(name)
      : /^[\w.+-]+$/.test(name) && !BUILT_INS.has(name) && !assigned?.has('PATH') && !isOnPath(name, path);
  const programs = runs
    .map(({ words: [name = ''] }) => name)
    .filter((name) => !name.includes(UNKNOWN) && !tested?.has(name) && isAbsent(name));
  // A build or an install that has not been run here.
  const scripts = hook.references.flatMap(({ inProject, isOptional }) =>
    inProject && !inProject.found && !inProject.isMissing && !isOptional && !existsSync(join(root, inProject.expected))
      ? inProject.expected
      : [],
  );
  return [...programs, ...scripts];
}
