import { type Options, optionsOf, readOptions } from './options.js';
import { type Argument, pathOf, type Run, textsOf } from './run.js';

export interface GitCall extends Options {
  command: string;
  args: Argument[];
  /** After each `-C`, `--git-dir` or `--work-tree`. */
  folder?: string;
  /** Those given with `-c`. */
  settings: string[];
}

export function gitCallOf({
  program,
  args: all,
  folder: start,
}: Pick<Run, 'program' | 'args' | 'folder'>): GitCall | undefined {
  if (program !== 'git') return undefined;
  const before = readOptions('C= c= git-dir= work-tree= namespace= config-env=', all, true);
  const [first, ...args] = before.operands;
  const options = optionsOf(`git ${first?.text}`, args);
  if (!first || before.has('help', 'version') || options.has('help', 'h')) return undefined;
  const moves = [...textsOf(before.given.get('C') ?? []), before.value('git-dir')?.replace(/\.git\/?$/, '.') ?? '.'];
  const folder = moves.reduce((from: string | undefined, move) => pathOf(move || '.', from), start);
  return { ...options, command: first.text, args, folder, settings: textsOf(before.given.get('c') ?? []) };
}

export interface Refspec {
  /** Empty where the destination is deleted. */
  source: string;
  /** Absent where it has the source's name. */
  destination?: string;
  isForced: boolean;
}

/** Those of a `git push`. */
export function refspecsOf({ operands, has }: GitCall): Refspec[] {
  return textsOf(operands.slice(1)).map((text) => {
    const [source = '', destination] = text.replace(/^\+/, '').split(':');
    const isForced = text.startsWith('+') || has('force');
    return has('delete') ? { source: '', destination: source, isForced } : { source, destination, isForced };
  });
}

/** Whether it records a commit of the staged files. */
export const isCommit = (call: GitCall | undefined): call is GitCall =>
  call?.command === 'commit' && !call.has('dry-run');
