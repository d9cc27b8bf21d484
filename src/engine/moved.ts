// Recognises a finding in code that was reformatted, renamed, moved or edited around it.
import { type Place, PlaceFinder } from '../analysis/place.js';
import { piecesIn } from '../analysis/pieces.js';
import { groupBy } from '../core/collections.js';
import { pairUp } from '../core/compare.js';
import { asUncheckable } from '../core/errors.js';
import type { Source } from '../core/source.js';
import type { Change } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { groupsFor, isLegacy } from '../policy/groups.js';
import type { Policy } from '../policy/policy.js';
import { holdsScripts, holdsStyles } from '../syntax/file-kinds.js';
import type { Candidate } from './findings.js';
import type { CheckedSide } from './side.js';

/** A statement as long as this is not written twice by chance. */
const TELLING_LENGTH = 150;

export interface Move {
  head: CheckedSide;
  base: CheckedSide;
  changes: readonly Change[];
  /** Every finding of the base and of the head. */
  all: [olds: readonly Candidate[], news: readonly Candidate[]];
  /** Whether a finding may have come from another file. */
  mayHaveMoved(candidate: Candidate): boolean;
}

/** Pairs the findings that their text alone did not. One is never paired twice, so a copy stays new. */
export async function pairMoved(
  olds: readonly Candidate[],
  news: readonly Candidate[],
  move: Move,
): Promise<Map<Candidate, Candidate>> {
  const { head, mayHaveMoved } = move;
  const functionOf = new Map<Candidate, string>();
  const keyed = async (
    candidates: readonly Candidate[],
    others: readonly Candidate[],
    isFree: Move['mayHaveMoved'],
  ) => {
    const wanted = new Set(others.map(featureOf));
    const items = [];
    for (const [source, some] of groupBy(
      candidates.filter((one) => wanted.has(featureOf(one))),
      (one) => one.source,
    )) {
      const places = await placesIn(source, some, head.policy);
      for (const candidate of some) {
        const place = places.at(candidate.problem.start);
        const contexts = keysOf(candidate, place, isFree(candidate));
        functionOf.set(candidate, /^[\w$]+/.exec(place?.scope ?? '')?.[0] ?? '');
        items.push({ candidate, identity: featureOf(candidate), contexts: () => contexts });
      }
    }
    return items;
  };
  const pairs = pairUp(await keyed(olds, news, () => true), await keyed(news, olds, mayHaveMoved));
  const kept = new Map<Candidate, Candidate>();
  for (const [{ candidate: now }, { candidate: before }] of pairs) {
    const isAway = now.path !== before.path && now.problem.use?.tested;
    const caller = isAway ? await callerGained([before, now], functionOf, move) : undefined;
    if (!caller) kept.set(now, before);
    else
      now.problem.message += ` It comes from ${code(before.path, 200)}, and ${code(caller, 200)} now reaches it too.`;
  }
  return kept;
}

async function callerGained(
  [before, now]: [Candidate, Candidate],
  functionOf: ReadonlyMap<Candidate, string>,
  { head, base, changes, all: [olds, news] }: Move,
): Promise<string | undefined> {
  const alike = (candidates: readonly Candidate[]): Candidate[] =>
    candidates.filter((one) => featureOf(one) === featureOf(now));
  const endOf = (side: CheckedSide, moved: Candidate, candidates: readonly Candidate[], at: 'before' | 'after') => {
    const changed = changes
      .flatMap((change) => change[at] ?? [])
      .filter((path) => holdsScripts(path) && isLegacy(side.policy, path));
    const name = functionOf.get(moved) ?? '';
    // A function that the change makes has taken its use out of other code.
    const isHelper = name !== '' && name === functionOf.get(now);
    const others = alike(candidates).filter(
      (one) => changed.includes(one.source.path) && !(isHelper && functionOf.get(one) === name),
    );
    return { side, changed, name: functionOf.get(now) ?? '', others: others.length };
  };
  const { newCallerOf } = await import('./new-callers.js');
  const hadIt = new Set(alike(olds).map(({ path }) => path));
  return newCallerOf(now, [endOf(base, before, olds, 'before'), endOf(head, now, news, 'after')], hadIt);
}

/** An API's anchor is its name. Any other is source text, which formatting changes. */
const featureOf = ({ problem, anchor }: Candidate): string => `${problem.rule} ${problem.use?.tested ? anchor : ''}`;

/** From the surest likeness to the least. In another file, the same browsers must be concerned. */
function keysOf(candidate: Candidate, place: Place | undefined, isFree: boolean): (string | undefined)[] {
  const { path, problem, source } = candidate;
  const anchor = candidate.anchor.replace(/['"();,]/g, '');
  const anywhere = isFree ? problem.message : undefined;
  const key = (...parts: (string | undefined)[]): string | undefined =>
    parts.includes(undefined) ? undefined : parts.join('\0');
  if (!place) {
    const { start, end } = source.lineSpan(source.position(problem.start).line);
    return [
      key(path, anchor),
      key(anywhere, source.text.slice(start, Math.min(end, start + 500)).replace(/[\s'"]/g, '')),
    ];
  }
  const { scope, exact, shape, owner, neighbours } = place;
  const three = [0, 1, 2].map((at) => neighbours[at]);
  // The anchor of a syntax form spells out what it declares, so its function is all that it needs beside that.
  const around = problem.rule.startsWith('es5/') ? ['', '', ''] : three;
  return [
    key(path, scope, exact),
    key(path, scope, shape),
    key(path, owner, shape),
    key(anywhere, scope, exact),
    key(anywhere, owner, shape),
    key(anywhere, exact.length > TELLING_LENGTH ? exact : undefined),
    ...around.map((neighbour) => key(path, scope, anchor, neighbour)),
    ...around.map((neighbour) => key(anywhere, scope || undefined, anchor, neighbour)),
    ...three.map((neighbour) => key(path, exact, neighbour && neighbour.length > 20 ? neighbour : undefined)),
  ];
}

async function placesIn(
  { path, text }: Source,
  candidates: readonly Candidate[],
  { legacy }: Policy,
): Promise<PlaceFinder> {
  const inCode = candidates.filter(({ problem }) => !/^html\/|\/syntax$/.test(problem.rule));
  const finder = new PlaceFinder(inCode.map(({ problem }) => problem.start));
  const [group] = [...groupsFor(legacy, path), ...legacy];
  try {
    if (group && holdsScripts(path)) {
      const [{ scriptsIn }, { findScriptPlaces }] = [
        await import('../analysis/js/script.js'),
        await import('../analysis/js/places.js'),
      ];
      for (const piece of await scriptsIn(path, text, group)) findScriptPlaces(piece, finder);
    }
    for (const piece of holdsStyles(path) ? await piecesIn(path, text, ['style']) : [])
      await (await import('../analysis/css/places.js')).findStylePlaces(piece, finder);
  } catch (error) {
    if (!asUncheckable(error, path)) throw error;
  }
  return finder;
}
