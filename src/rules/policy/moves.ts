import { posix } from 'node:path';
import { groupBy } from '../../core/collections.js';
import { code, plural } from '../../core/wording.js';
import { excusingName, groupsFor } from '../../policy/groups.js';
import type { LegacyGroup, TeamPattern } from '../../policy/policy.js';
import type { Sides } from '../family.js';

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

async function lossOf({ head: { policy }, policies }: Sides, from: string, to: string): Promise<string | undefined> {
  const groups = groupsFor(policy.legacy, from);
  const successors = policy.ignores(to) ? [] : groupsFor([...policy.legacy, ...policies.head.legacy], to);
  if (groups.length > 0 && successors.length === 0) return 'out of the legacy paths';
  const others = groups.filter((group) => !successors.includes(group));
  if (others.length > 0) {
    const { concessions } = await import('./loosening.js');
    if (others.some((group) => concessions(group, successors).length > 0)) return 'to a group that asks less';
  }
  const isExcused = (path: string, among: readonly LegacyGroup[]): boolean =>
    among.every((group) => excusingName(path, group));
  if (groups.length > 0 && isExcused(to, successors) && !isExcused(from, groups))
    return 'to a name under which errors are only warnings';
  const isSearched = ({ appliesTo }: TeamPattern): boolean => appliesTo(to) && !policy.ignores(to);
  return policy.patterns.some((one) => one.appliesTo(from) && !isSearched(one))
    ? 'out of the paths of a pattern'
    : undefined;
}
