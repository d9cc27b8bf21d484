// What a run plainly does to files and to git's hooks.
import { baseName } from '../../syntax/shell.js';
import { readFind } from './find.js';
import { gitCallOf } from './git.js';
import { type Options, optionsOf } from './options.js';
import { type Argument, type Run, textsOf } from './run.js';

/** A file or folder that is written or taken away. */
export interface Touch {
  target: Argument;
  /** Where a relative target starts. */
  folder?: string;
  /** `move` takes it away, and keeps it elsewhere. */
  how: 'write' | 'move' | 'delete' | 'delete-tree';
  /** If the target is a folder, the names that are written in it. */
  names?: string[];
}

export function touchesOf(run: Run): Touch[] {
  const git = gitCallOf(run);
  const isGitsOwn = git !== undefined && /^(rm|mv)$/.test(git.command) && !git.has('cached', 'dry-run');
  const [program, args, folder] = isGitsOwn ? [git.command, git.args, git.folder] : [run.program, run.args, run.folder];
  return [
    ...run.outputs.map((target): Touch => ({ target, folder: run.folder, how: 'write' })),
    ...touchedBy(program, args).map((touch) => ({ ...touch, folder })),
  ];
}

const each = (targets: readonly Argument[], how: Touch['how']): Touch[] => targets.map((target) => ({ target, how }));

function touchedBy(program: string, args: readonly Argument[]): Touch[] {
  const options = optionsOf(program, args);
  const { operands, has } = options;
  if (has('help')) return [];
  switch (program) {
    case 'tee':
      return each(operands, 'write');
    case 'rm':
    case 'unlink':
    case 'shred':
      return each(operands, has('recursive') ? 'delete-tree' : 'delete');
    case 'rimraf':
      return each(operands, 'delete-tree');
    case 'find': {
      const { found, deletes } = readFind(args);
      return deletes ? each(found, 'delete-tree') : [];
    }
    case 'sed':
      return has('in-place') ? each(filesOfFilter(options), 'write') : [];
    case 'cp':
    case 'mv': {
      const { sources, target } = copyOf(options);
      const written: Touch[] = target ? [{ target, how: 'write', names: textsOf(sources).map(baseName) }] : [];
      return [...written, ...each(program === 'mv' ? sources : [], 'move')];
    }
    default:
      return [];
  }
}

/** The first operand is the script or the pattern, unless an option gave that. macOS wants an empty suffix after `sed -i`. */
export function filesOfFilter({ operands, has }: Options): Argument[] {
  const given = has('in-place') ? operands.filter(({ text }) => text !== '') : operands;
  return given.slice(has('expression', 'regexp', 'file', 'from-file', 'files') ? 0 : 1);
}

export function copyOf({ operands, given }: Options): { sources: Argument[]; target?: Argument } {
  const [folder] = given.get('target-directory') ?? [];
  return folder ? { sources: operands, target: folder } : { sources: operands.slice(0, -1), target: operands.at(-1) };
}

/** How a run skips git's hooks, if it does. */
export function skipOfHooks(run: Run): string | undefined {
  const git = gitCallOf(run);
  if (git?.command === 'config')
    return /^core\.hookspath \/dev\/null$/i.test(textsOf(git.operands).join(' ')) ? 'core.hooksPath' : undefined;
  const runsHooks = /^(commit|push|merge|rebase|am|pull|cherry-pick|revert)$/.test(git?.command ?? '');
  if (!runsHooks && run.program !== 'export') return undefined;
  if (git?.settings.some((setting) => /^core\.hookspath=/i.test(setting))) return 'core.hooksPath';
  if (git?.has('no-verify')) return '--no-verify';
  return Object.entries(run.variables)
    .map((pair) => pair.join('='))
    .find((setting) => /^(HUSKY|LEFTHOOK)=0$|^HUSKY_SKIP_HOOKS=/.test(setting));
}
