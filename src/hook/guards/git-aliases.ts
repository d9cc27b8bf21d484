import { gitCallOf } from '../../analysis/command-line/git.js';
import type { Launch } from '../../analysis/command-line/launchers.js';
import { isKnown, type Run } from '../../analysis/command-line/run.js';
import { words } from '../../core/collections.js';
import { askGit } from './site.js';

/** No alias can take one of these names, so git need not be asked. */
const BUILT_IN = new Set(
  words(`add am apply bisect blame branch cat-file check-ignore checkout cherry-pick clean clone commit config describe
  diff fetch grep init log ls-files ls-remote ls-tree merge merge-base mv pull push rebase reflog remote reset restore
  rev-list rev-parse revert rm shortlog show stash status submodule switch symbolic-ref tag worktree`),
);

/** What `git ci` or the like stands for. */
export async function gitAliasOf(run: Run): Promise<Launch | undefined> {
  const git = gitCallOf(run);
  if (!git?.folder || BUILT_IN.has(git.command) || !isKnown(git.command)) return undefined;
  const [alias] = await askGit(git.folder, 'config', '-z', '--get', `alias.${git.command}`);
  const folder = `'${git.folder.replaceAll("'", String.raw`'\''`)}'`;
  const text = alias?.startsWith('!') ? alias.slice(1) : `git ${alias}`;
  return alias
    ? { is: 'line', text: `cd ${folder}; ${text} $@`, parameters: [{ text: 'git' }, ...git.args] }
    : undefined;
}
