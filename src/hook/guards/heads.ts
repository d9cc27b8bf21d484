import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { GitCall } from '../../analysis/command-line/git.js';
import { isKnown, pathOf, textsOf } from '../../analysis/command-line/run.js';
import { findRoot, gitFoldersOf, isRepository, pathIn } from '../../snapshots/root.js';
import { realPath } from '../locate.js';
import { askGit, kindOf } from './site.js';

/** What is checked out in one work tree. */
export interface Head {
  /** Whether the work tree belongs to the guarded repository. */
  isOurs: boolean;
  /** Absent where the head is detached, or not known. */
  branch?: string;
  previous?: string;
}

/** Follows the branch of each work tree along a command line. A `checkout` is taken to succeed. */
export class Heads {
  readonly #known = new Map<string, Head>();

  constructor(private readonly root: string) {}

  async at(folder: string | undefined): Promise<Head> {
    if (folder === undefined) return { isOurs: false };
    const real = realPath(folder);
    const top = findRoot(real) ?? '';
    const [nearest] = [...this.#known.keys(), top]
      .filter((one) => one !== '' && pathIn(one, real) !== undefined)
      .sort((a, b) => b.length - a.length);
    const head = this.#known.get(nearest ?? '') ?? (await this.#read(top));
    if (nearest) this.#known.set(nearest, head);
    return head;
  }

  async #read(top: string): Promise<Head> {
    if (top === '' || !isRepository(top) || !isRepository(this.root)) return { isOurs: false };
    const { own, common } = gitFoldersOf(top);
    const [, written] = /^ref: refs\/heads\/(.*)/.exec(readFileSync(join(own, 'HEAD'), 'utf8')) ?? [];
    // With reftable, the file is only a decoy.
    const [branch] = written === '.invalid' ? await askGit(top, 'branch', '--show-current') : [written];
    return { isOurs: realPath(common) === realPath(gitFoldersOf(this.root).common), branch };
  }

  async follow(git: GitCall): Promise<void> {
    const { command, folder, has, value } = git;
    const [first, second, third] = textsOf(git.operands);
    const head = await this.at(folder);
    const add = (path: string | undefined, added: Head): void => {
      const place = pathOf(path, folder);
      if (place && (added.isOurs || !isRepository(place))) this.#known.set(realPath(place), added);
    };
    if (command === 'init') add(first ?? '.', { isOurs: false });
    if (command === 'clone') add(second ?? first?.replace(/.*[/:]|\.git$/g, ''), { isOurs: false });
    if (command === 'worktree' && first === 'add')
      add(second, { isOurs: head.isOurs, branch: value('create') ?? (has('detach') ? undefined : third) });
    if (command === 'branch' && has('move') && (second === undefined || first === head.branch))
      head.branch = second ?? first;
    if ((command === 'checkout' || command === 'switch') && folder && (await movesHead(git)))
      Object.assign(head, { previous: head.branch, branch: await branchAfter(git, head, folder) });
  }
}

/** `git checkout NAME` takes a branch or a commit if there is one, and else a path. */
export async function movesHead({ command, operands, dashesAt, folder, has }: GitCall): Promise<boolean> {
  if (has('create', 'detach') || command === 'switch') return true;
  const [only, another] = operands;
  if (!only || another || dashesAt === 0 || only.glob || has('patch')) return false;
  const path = pathOf(only.text, folder);
  if (!path || !folder || only.text === '-') return true;
  if (!kindOf(path)) return (await askGit(folder, 'ls-files', '-z', '--', only.text)).length === 0;
  return (await askGit(folder, 'rev-parse', '--quiet', '--verify', `${only.text}^{commit}`)).length > 0;
}

async function branchAfter({ operands, has, value }: GitCall, head: Head, folder: string): Promise<string | undefined> {
  const name = value('create') ?? operands[0]?.text ?? '';
  if (has('detach') || !isKnown(name)) return undefined;
  if (name === 'HEAD') return head.branch;
  if (name === '-') return head.previous ?? (await askGit(folder, 'rev-parse', '--abbrev-ref', '@{-1}'))[0];
  return has('track') && !has('create') ? name.replace(/^[^/]+\//, '') : name;
}
