import { type GitCall, gitCallOf, refspecsOf } from '../../analysis/command-line/git.js';
import { touchesOf } from '../../analysis/command-line/effects.js';
import { type Run, spelled, textsOf } from '../../analysis/command-line/run.js';
import { code } from '../../core/wording.js';
import { type Loss, lossByDeletion } from './deletions.js';
import { movesHead } from './heads.js';
import type { Site } from './site.js';

const CHANGES: Loss = ['throws away uncommitted changes', '`git stash` puts them aside, and keeps them.'];
const history = (instead: string): Loss => ['rewrites or deletes history', instead];

/** Why a person must decide on the line. */
export async function lossOn(site: Site): Promise<string | undefined> {
  for (const run of site.runs) {
    const git = gitCallOf(run);
    let loss = git ? await lossByGit(git, site) : lossOfDevice(run);
    for (const touch of git ? [] : touchesOf(run)) loss ??= await lossByDeletion(touch, site);
    if (loss) return `${code(spelled(run), 200)} ${loss[0]}. ${loss[1]}`;
  }
  return undefined;
}

function lossOfDevice({ program, args, outputs }: Run): Loss | undefined {
  const targets = program === 'dd' ? textsOf(args).flatMap((text) => /^of=(.*)/.exec(text)?.[1] ?? []) : [];
  const formatted = /^(mkfs(\.\w+)?|wipefs)$/.test(program) ? textsOf(args) : [];
  const isDisk = (path: string): boolean => /^\/dev\/((s|h|v|xv)d[a-z]|nvme|mmcblk|r?disk|mapper|md\d|loop)/.test(path);
  if ([...targets, ...formatted, ...textsOf(outputs)].some(isDisk))
    return ['overwrites a disk', 'An image file is safe to write.'];
  return program === 'shred' && !textsOf(args).includes('--help')
    ? ['destroys files beyond recovery', '`rm` is enough for most.']
    : undefined;
}

async function lossByGit(git: GitCall, site: Site): Promise<Loss | undefined> {
  const { command, has, operands, folder } = git;
  const verb = operands[0]?.text ?? '';
  const when = (isLost: boolean, loss: Loss): Loss | undefined => (isLost ? loss : undefined);
  if (has('dry-run')) return undefined;
  switch (command) {
    case 'reset':
      return when(has('hard', 'merge'), CHANGES);
    case 'restore':
      return when(has('worktree') || !has('staged'), CHANGES);
    case 'checkout':
      return when(has('force', 'pathspec-from-file') || (operands.length > 0 && !(await movesHead(git))), CHANGES);
    case 'switch':
      return when(has('force'), CHANGES);
    case 'rm':
      return when(has('force') && !has('cached'), CHANGES);
    case 'worktree':
      return when(verb === 'remove' && has('force'), [CHANGES[0], 'Without `--force`, git removes only a clean one.']);
    case 'merge':
    case 'rebase':
    case 'cherry-pick':
      return when(has('abort'), [
        'throws away the conflicts that were resolved',
        '`--quit` keeps the files as they are.',
      ]);
    case 'clean': {
      // Named paths may hold nothing but build output.
      const targets = has('X') && operands.length === 0 ? [{ text: '*', glob: '{*,.!(git)}' }] : operands;
      if (targets.length === 0)
        return ['deletes files that git does not hold', '`git clean -n` lists them, and `git stash -u` keeps them.'];
      let loss: Loss | undefined;
      for (const target of targets)
        loss ??= await lossByDeletion({ target, folder, how: 'delete-tree' }, site, has('X'));
      return loss;
    }
    case 'stash':
      return when(/^(drop|clear)$/.test(verb), ['deletes stashed work', '`git stash pop` brings it back first.']);
    case 'push': {
      const refspecs = refspecsOf(git);
      if (has('force') || refspecs.some(({ isForced }) => isForced))
        return history('`--force-with-lease` overwrites only what you have seen.');
      const deletes =
        has('mirror', 'prune', 'delete') || refspecs.some(({ source, destination }) => !source && destination);
      return when(deletes, history('The remote can keep its branches until a person removes them.'));
    }
    case 'branch':
      return when(
        !has('remotes') && (has('D') || (has('delete') && has('force'))),
        history('`git branch -d` deletes only what is merged.'),
      );
    case 'tag':
    case 'update-ref':
      return when(has('delete'), history('A new name leaves the old one in place.'));
    case 'reflog':
      return when(/^(expire|delete)$/.test(verb), history('git expires old entries by itself.'));
    case 'gc':
      return when(/^(now|all)$/.test(git.value('prune') ?? ''), history('A plain `git gc` keeps recent work.'));
    case 'filter-branch':
    case 'filter-repo':
      return history('Try it in a fresh clone first.');
    default:
      return undefined;
  }
}
