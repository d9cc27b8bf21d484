// A commit needs a success of the policy's command on the same files. The hook only watches: it never runs that command.
import { type Touch, touchesOf } from '../../analysis/command-line/effects.js';
import { gitCallOf, isCommit } from '../../analysis/command-line/git.js';
import { keyOf } from '../../analysis/command-line/matching.js';
import { type Run, spelled } from '../../analysis/command-line/run.js';
import { readCommandLine } from '../../analysis/command-line/runs.js';
import { code } from '../../core/wording.js';
import { findRoot, pathIn } from '../../snapshots/root.js';
import { Conversation, nameFor } from '../conversation.js';
import { realPath } from '../locate.js';
import { Heads } from './heads.js';
import { askGit, pathsOf, type Site } from './site.js';

/** Each conversation in a work tree shares this one's notes. */
const successesIn = (top: string): Conversation => new Conversation(top, 'beforeCommit');
const topOf = (folder: string | undefined): string | undefined => folder && findRoot(realPath(folder));
const contentsOf = async (top: string): Promise<string> => (await import('./contents.js')).digestOfFiles(top);

/** A command counts only in its own folder, so the tests of one package do not stand for all. */
function nameOf(run: Run): string | undefined {
  const top = topOf(run.folder);
  return top && nameFor(`${pathIn(top, realPath(run.folder ?? top))} ${keyOf(run)}`);
}

/** `npm run lint && npm test` asks for both. */
async function requiredBy({ root, policy }: Site): Promise<Run[]> {
  const line = await readCommandLine(policy.guards.beforeCommit ?? '', {
    folder: root,
    root,
    environment: process.env,
  });
  const started = line.runs.filter(
    ({ isLauncher, program }) => !isLauncher && !/^(|cd|set|export|true)$/.test(program),
  );
  const decisive = started.filter((run) => line.implied.has(run));
  return decisive.length > 0 ? decisive : started;
}

const CHANGES_FILES = /^(apply|am|cherry-pick|clean|merge|pull|rebase|restore|revert|stash)$/;

/** Whether one of the runs plainly changes a file that a commit could hold. */
async function changesFiles(runs: readonly Run[], top: string): Promise<boolean> {
  const inProject = ({ target, folder }: Touch): string[] =>
    pathsOf(target, folder).flatMap((path) => pathIn(top, realPath(path)) ?? []);
  const paths = [...new Set(runs.flatMap(touchesOf).flatMap(inProject))].filter((path) => !path.startsWith('.git/'));
  const isByGit = runs.map(gitCallOf).some((git) => {
    if (git?.command === 'restore') return git.has('worktree') || !git.has('staged');
    if (git?.command === 'checkout' || git?.command === 'switch') return git.operands.length > 0;
    return CHANGES_FILES.test(git?.command ?? '') || git?.has('hard');
  });
  return isByGit || (paths.length > 0 && (await askGit(top, 'check-ignore', '--', ...paths)).length < paths.length);
}

/** Why the line may not commit yet. */
export async function objectionToCommit(site: Site): Promise<string | undefined> {
  const { runs, root, policy } = site;
  const heads = new Heads(root);
  for (const [at, run] of runs.entries()) {
    const git = gitCallOf(run);
    if (git && /^(init|clone)$/.test(git.command)) await heads.follow(git);
    const top = isCommit(git) && (await heads.at(git.folder)).isOurs ? topOf(git.folder) : undefined;
    let digest: string | undefined;
    for (const name of top ? (await requiredBy(site)).map(nameOf) : []) {
      const latest = runs.slice(0, at).findLastIndex((one) => nameOf(one) === name && run.after.has(one));
      const isUntouched = top !== undefined && !(await changesFiles(runs.slice(latest + 1, at), top));
      if (isUntouched && latest !== -1) continue;
      const noted =
        top &&
        successesIn(top)
          .read(name ?? '')
          ?.toString();
      if (isUntouched && noted && noted === (digest ??= await contentsOf(top))) continue;
      const command = policy.guards.beforeCommit ?? '';
      const reason = noted
        ? 'Files have changed since it last did.'
        : 'A run behind `|| true`, a pipe or `;` does not count, since that hides a failure.';
      return `${code(command, 200)} must first succeed on the files as they are now. ${reason} Run it by itself and then commit, or run ${code(`${command} && git commit …`, 220)}.`;
    }
  }
  return undefined;
}

/** The required runs whose success the line's own success shows. */
async function shownBy(site: Site): Promise<{ run: Run; top: string; name: string; isLast: boolean }[]> {
  const required = await requiredBy(site);
  const programs = new Set(required.map(({ program }) => program));
  return [...site.implied].flatMap((run) => {
    const [top, name] = programs.has(run.program) ? [topOf(run.folder), nameOf(run)] : [];
    if (!top || !name || !required.map(nameOf).includes(name)) return [];
    const isQuiet = (one: Run): boolean =>
      one.isLauncher === true ||
      /^(|echo|cd|tail|head|grep|git (add|commit|push|status|diff|log))( |$)/.test(spelled(one));
    const later = site.runs.slice(site.runs.indexOf(run) + 1);
    return { run, top, name, isLast: later.every((one) => isQuiet(one) && touchesOf(one).length === 0) };
  });
}

/** Where other programs follow the command, it will count only if the line leaves the files as they are now. */
export async function noteStart(site: Site): Promise<void> {
  for (const { top, name, isLast } of await shownBy(site))
    if (!isLast) successesIn(top).write(`${name}.start`, await contentsOf(top));
}

export async function noteSuccess(site: Site): Promise<void> {
  for (const { top, name, isLast } of await shownBy(site)) {
    const [successes, digest] = [successesIn(top), await contentsOf(top)];
    if (isLast || successes.read(`${name}.start`)?.toString() === digest) successes.write(name, digest);
  }
}
