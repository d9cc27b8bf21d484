// What a deletion would lose, by what is on the disk and in git now.
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Touch } from '../../analysis/command-line/effects.js';
import { type Argument, isKnown, UNKNOWN } from '../../analysis/command-line/run.js';
import { code } from '../../core/wording.js';
import { isRepository, pathIn } from '../../snapshots/root.js';
import { realPath } from '../locate.js';
import { secretTest } from './secrets.js';
import { askGit, isFound, kindOf, pathsOf, type Site } from './site.js';

/** What is lost, and the gentler way. */
export type Loss = [what: string, instead: string];

const holds = (folder: string, path: string): boolean => pathIn(folder, path) !== undefined;

/** `onlyIgnored`: the command spares all that git does not ignore. */
export async function lossByDeletion(
  { target, folder, how }: Touch,
  site: Site,
  onlyIgnored = false,
): Promise<Loss | undefined> {
  if (!how.startsWith('delete')) return undefined;
  const { root } = site;
  const isTree = how === 'delete-tree';
  // `/tmp/build-$ID` is known well enough.
  const known = isKnown(target.text)
    ? target
    : { text: target.text.replace(new RegExp(`${UNKNOWN}.*`, 's'), '') + '*' };
  const isAnchored = known === target || known.text.includes('/');
  // A link is deleted, and not what it leads to.
  const paths = (isAnchored ? pathsOf(known, folder) : []).map((path) =>
    target.text.endsWith('/') ? realPath(path) : join(realPath(dirname(path)), basename(path)),
  );
  if (paths.length === 0)
    return isTree && target.text !== ''
      ? ['deletes folders that are known only when it runs', 'Name them, and it can be judged.']
      : undefined;

  const isSifted = target.found !== undefined && !target.found.includes('*');
  const outside = paths.find((path) => !holds(root, path) && !isTemporary(path, target, folder, root));
  if (outside)
    return [
      `deletes ${code(outside, 200)}, outside the project`,
      'Files of the project, and temporary ones, need no asking.',
    ];
  const inside = paths.flatMap((path) => (kindOf(path) ? (pathIn(root, path) ?? []) : []));
  const isWhole =
    inside.includes('') ||
    (target.glob !== undefined && /^(\.\/)?\*$/.test(target.text) && realPath(folder ?? '') === root);
  if (isTree && isWhole && !isSifted && !onlyIgnored)
    return ['deletes the whole project', 'Name the files that should go.'];
  if (inside.some((path) => /^\.git(\/|$)/.test(path) && !path.endsWith('.lock')))
    return ["deletes from git's own folder", "git's commands do that safely."];
  const isSecret = secretTest(site);
  const secret = inside.find((path) => isSecret(join(root, path)));
  if (secret) return [`deletes ${code(secret, 200)}, a secret that git may not hold`, 'Leave it in place.'];
  if (inside.length === 0 || onlyIgnored || !isRepository(root)) return undefined;
  const [first, ...others] = await uncommittedIn(inside, target, isTree, root);
  return first
    ? [
        `deletes uncommitted work in ${code(first, 200)}${others.length > 0 ? ` and ${others.length} more` : ''}`,
        'Commit it first, or put it aside with `git stash -u`.',
      ]
    : undefined;
}

/** A project, or a home, may itself lie in the temporary folder. */
function isTemporary(path: string, { text, found }: Argument, folder: string | undefined, root: string): boolean {
  const home = realPath(homedir());
  const leavesProject = text.startsWith('..') && holds(root, realPath(folder ?? ''));
  return [tmpdir(), '/tmp', '/var/tmp'].map(realPath).some((temporary) => {
    const isBelow = holds(temporary, path) && (path !== temporary || (found !== undefined && !found.includes('*')));
    if (!isBelow || (holds(path, root) && !found) || (leavesProject && holds(temporary, root))) return false;
    return !holds(temporary, home) || !(holds(home, path) || (holds(path, home) && !found));
  });
}

/** To delete a new file by its name is everyday tidying, so those count only in a tree. */
async function uncommittedIn(
  paths: readonly string[],
  target: Argument,
  isTree: boolean,
  root: string,
): Promise<string[]> {
  const untracked = `--untracked-files=${isTree ? 'all' : 'no'}`;
  const places = paths.length > 100 ? [] : paths.map((path) => `:(literal)${path || '.'}`);
  const records = await askGit(root, 'status', '-z', '--porcelain', '--no-renames', untracked, '--', ...places);
  return records.flatMap((record) => {
    const path = record.slice(3);
    const start = paths.find((one) => one === '' || `${path}/`.startsWith(`${one}/`));
    const isNamed = record.startsWith('??') && start === path;
    const isLost = start !== undefined && !record.slice(0, 2).includes('D') && !isNamed;
    return isLost && isFound(target, path.slice(start.length).replace(/^\//, '') || basename(path)) ? path : [];
  });
}
