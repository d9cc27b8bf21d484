import { posix } from 'node:path';
import { isLeftOut } from '../../analysis/project/left-out.js';
import { groupBy } from '../../core/collections.js';
import { code, plural } from '../../core/wording.js';
import { groupsFor } from '../../policy/groups.js';
import type { TeamPattern } from '../../policy/policy.js';
import type { Side, Sides } from '../family.js';

/** A file that leaves the paths which guard it takes every later violation with it. */
export async function checkMoves(sides: Sides): Promise<void> {
  const { head, report } = sides;
  const { policy } = head;
  const escapes: { from: string; to: string; what: string }[] = [];
  for (const { from, to } of await movesIn(sides)) {
    const what = policy.ignores(from) ? undefined : await lossOf(sides, from, to);
    if (what) escapes.push({ from, to, what });
  }
  for (const [what, moves] of groupBy(escapes, (move) => move.what)) {
    const [{ from, to }] = moves as [(typeof moves)[number]];
    const message = `This change moves ${plural(moves.length, 'file')} ${what}, such as ${code(from, 200)} to ${code(to, 200)}.`;
    report(head.unread(to), { rule: 'policy/loosened', start: 0, end: 0, message, anchor: what });
  }
}

async function movesIn({ base, head, changes }: Sides): Promise<{ from: string; to: string }[]> {
  const added = groupBy(
    changes.flatMap(({ before, after }) => (after && !before ? after : [])),
    (path) => posix.basename(path),
  );
  const moves: { from: string; to: string }[] = [];
  for (const { before: from, after, sameContent } of changes) {
    if (!from) continue;
    // git sees no rename where most of the file was rewritten as well.
    const to = after ?? added.get(posix.basename(from))?.[0];
    if (to && to !== from) moves.push({ from, to });
    else if (to && !sameContent && (await head.files.snapshot.kind(to)) === 'symlink') {
      const { path } = await head.files.resolve(to);
      const isInGroup = head.policy.legacy.some((group) => group.contains(path));
      if (isInGroup && path !== (await base.files.resolve(from)).path) moves.push({ from, to: path });
    }
  }
  return moves;
}

async function lossOf({ base, head, policies }: Sides, from: string, to: string): Promise<string | undefined> {
  const { policy } = head;
  const groups = groupsFor(policy.legacy, from);
  const successors = policy.ignores(to) ? [] : groupsFor([...policy.legacy, ...policies.head.legacy], to);
  if (groups.length > 0 && successors.length === 0) return 'out of the legacy paths';
  const others = groups.filter((group) => !successors.includes(group));
  if (others.length > 0) {
    const { concessions } = await import('./loosening.js');
    if (others.some((group) => concessions(group, successors).length > 0)) return 'to a group that asks less';
  }
  const isOut = async (side: Side, path: string): Promise<boolean> => {
    const source = await side.files.textIfReadable(path);
    return source !== undefined && isLeftOut(side, { path, source });
  };
  if (groups.length > 0 && (await isOut(head, to)) && !(await isOut(base, from)))
    return 'to a name under which it is not checked';
  const isSearched = ({ appliesTo }: TeamPattern): boolean => appliesTo(to) && !policy.ignores(to);
  return policy.patterns.some((one) => one.appliesTo(from) && !isSearched(one))
    ? 'out of the paths of a pattern'
    : undefined;
}
