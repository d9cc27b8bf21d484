// A move keeps a finding old only for the code that had it. A helper that is moved so that more code can call it breaks more.
import { childrenOf } from '../analysis/js/guards/graph.js';
import { scriptsIn } from '../analysis/js/script.js';
import { scriptsOf } from '../analysis/project/scripts.js';
import type { UseProblem } from '../analysis/use.js';
import { asUncheckable } from '../core/errors.js';
import { evidenceAt } from '../mitigations/guards.js';
import { type Polyfills, polyfillsOf } from '../mitigations/polyfills.js';
import { questionOf } from '../mitigations/targets.js';
import { groupsFor } from '../policy/groups.js';
import type { LegacyGroup } from '../policy/policy.js';
import type { Candidate } from './findings.js';
import type { CheckedSide } from './side.js';

/** One side of a move. */
export interface MoveEnd {
  side: CheckedSide;
  /** The changed scripts, by their paths on this side. */
  changed: readonly string[];
  /** The function that the finding stands in. */
  name: string;
  /** The findings of the same feature in the changed scripts, less those in that function. */
  others: number;
}

/** Each call of the function leads to the feature, and so does each use outside it. A mere move keeps their number. */
async function waysIn({ side, changed, name, others }: MoveEnd, group: LegacyGroup): Promise<number> {
  let ways = others;
  for (const path of changed) {
    const text = (await side.files.textIfReadable(path))?.text;
    try {
      for (const { script } of name && text?.includes(name) ? await scriptsIn(path, text, group) : [])
        ways += script.facts.callsTo(name).length;
    } catch (error) {
      if (!asUncheckable(error, path)) throw error;
    }
  }
  return ways;
}

/** The globals and exports by which other scripts can reach a use. */
function entrancesTo({ use, guards = [] }: UseProblem): string[] {
  const below = new Set(use && [use.guard]);
  for (const guard of below) for (const child of childrenOf(guards[guard])) below.add(child);
  return [...below].flatMap((guard) => (guards[guard]?.is === 'used' ? guards[guard].name : []));
}

/** Whether a script uses one of the entrances, on a way that a target can take. */
async function reachesOpenly(
  path: string,
  moved: Candidate,
  entrances: readonly string[],
  polyfills: Polyfills,
): Promise<boolean> {
  const { scripts, resolver } = polyfills.loading;
  const { use } = moved.problem;
  const { guards = [], uses = [] } = (await scripts.linksOf(path)) ?? {};
  for (const { from, guard } of uses.filter(({ name }) => entrances.includes(name))) {
    if (from !== undefined && !(await resolver.resolve({ name: from, how: 'module' }, path)).includes(moved.path))
      continue;
    for (const question of use?.lacks.map((lack) => questionOf(use, lack)) ?? [])
      if ((await evidenceAt({ path, guards, guard }, question, polyfills.elsewhere(new Set(), path))).length === 0)
        return true;
  }
  return false;
}

/** A changed script that did not reach a moved use before, and now does. `hadIt` are those that held such a use. */
export async function newCallerOf(
  moved: Candidate,
  [before, now]: [MoveEnd, MoveEnd],
  hadIt: ReadonlySet<string>,
): Promise<string | undefined> {
  const [group] = groupsFor(now.side.policy.legacy, moved.path);
  if (!group || !now.name || (await waysIn(now, group)) <= (await waysIn(before, group))) return undefined;
  const entrances = entrancesTo(moved.problem);
  for (const path of now.changed.filter((one) => one !== moved.path && !hadIt.has(one))) {
    const earlier = (await scriptsOf(before.side.files, group).linksOf(path))?.uses ?? [];
    if (earlier.some(({ name }) => entrances.includes(name))) continue;
    if (await reachesOpenly(path, moved, entrances, polyfillsOf(scriptsOf(now.side.files, group)))) return path;
  }
  return undefined;
}
