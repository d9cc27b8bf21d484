import { type GitCall, gitCallOf, refspecsOf } from '../../analysis/command-line/git.js';
import { textsOf } from '../../analysis/command-line/run.js';
import { branchTest, isExclusion } from '../../core/globs.js';
import { code } from '../../core/wording.js';
import { Heads } from './heads.js';
import { askGit, type Site } from './site.js';

/** Why the line may not commit or push where it does. */
export async function objectionToBranch({ runs, root, policy }: Site): Promise<string | undefined> {
  const calls = runs.flatMap((run) => gitCallOf(run) ?? []);
  if (!calls.some(({ command }) => command === 'push' || MAKES_COMMITS.test(command))) return undefined;
  const isGuarded = branchTest(policy.guards.branches);
  const heads = new Heads(root);
  for (const git of calls) {
    const { isOurs, branch } = await heads.at(git.folder);
    if (isOurs && branch && isGuarded(branch) && commitsOn(branch, git))
      return `the policy allows no commit on ${code(branch)}. Make a branch first, with \`git switch -c NAME\`, and commit there. Your changes come along.`;
    const pushed = isOurs && git.command === 'push' ? await pushedBy(git, branch, policy.guards.branches) : [];
    const guarded = pushed.find(isGuarded);
    if (guarded)
      return `the policy allows no push to ${code(guarded)}. Push to another branch, with \`git push -u origin HEAD:NAME\`, and open a pull request.`;
    await heads.follow(git);
  }
  return undefined;
}

const MAKES_COMMITS = /^(commit|merge|cherry-pick|revert|am)$/;

function commitsOn(branch: string, { command, operands, has }: GitCall): boolean {
  if (!MAKES_COMMITS.test(command) || has('dry-run', 'abort', 'quit', 'no-commit')) return false;
  const isCatchingUp = textsOf(operands).every(
    (name) => /^(@\{u(pstream)?\}|FETCH_HEAD)$/.test(name) || name.replace(/^(origin|upstream)\//, '') === branch,
  );
  return command !== 'merge' || !(has('ff-only', 'squash') || isCatchingUp);
}

/** The branches that a push would write or delete. */
async function pushedBy(git: GitCall, current: string | undefined, guarded: readonly string[]): Promise<string[]> {
  const { has, folder = '' } = git;
  if (has('dry-run')) return [];
  const all = async (): Promise<string[]> => [
    ...(await askGit(folder, 'for-each-ref', '--format=%(refname:strip=2)', 'refs/heads')),
    // A mirror also deletes what is not here.
    ...(has('mirror') ? guarded.filter((name) => !isExclusion(name)) : []),
  ];
  if (has('all', 'mirror')) return all();
  const refspecs = refspecsOf(git);
  if (refspecs.length === 0 && has('tags')) return [];
  const settings = await pushSettings(git);
  const nameOf = (ref: string): string =>
    /^(HEAD|@)$/.test(ref) ? (current ?? '') : ref.replace(/^(refs\/)?heads\//, '');
  // Under `upstream`, a branch goes to the one that it tracks, whatever its own name.
  const mode = settings.get('push.default');
  const homeOf = (branch: string): string =>
    nameOf((/^(upstream|tracking)$/.test(mode ?? '') && settings.get(`branch.${branch}.merge`)) || branch);
  if (refspecs.length === 0) {
    const configured = settings.get(`remote.${git.operands[0]?.text ?? 'origin'}.push`)?.replace(/.*:|^\+/, '');
    if (configured) return configured.includes('*') ? all() : [nameOf(configured)];
    return mode === 'matching' ? all() : [homeOf(current ?? '')];
  }
  const pushed: string[] = [];
  for (const { source, destination } of refspecs) {
    const name = destination === undefined ? homeOf(nameOf(source)) : nameOf(destination);
    if (source === '' && destination === '') pushed.push(...(await all()));
    else pushed.push(...(name.includes('*') ? (await all()).filter(branchTest([name.replace('*', '**')])) : [name]));
  }
  return pushed;
}

async function pushSettings({ folder = '', settings }: GitCall): Promise<Map<string, string>> {
  const keys = String.raw`^(push\.default|remote\..*\.push|branch\..*\.merge)$`;
  const stored = await askGit(folder, 'config', '-z', '--get-regexp', keys);
  return new Map([...stored.map((one) => one.split('\n')), ...settings.map((one) => one.split('='))] as [
    string,
    string,
  ][]);
}
