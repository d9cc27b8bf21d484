import { groupBy, memoize } from '../core/collections.js';
import { pairUp } from '../core/compare.js';
import type { Finding, Scope } from '../core/report.js';
import type { Problem } from '../core/rule.js';
import { type Change, pathsOf } from '../core/snapshot.js';
import type { Source } from '../core/source.js';
import { DIRECTIVE } from '../core/suppressions.js';
import { byPosition, countsTowardsGate } from '../core/verdict.js';
import { code, listOf } from '../core/wording.js';
import { mitigationOf } from '../mitigations/table.js';
import { CATALOG, familyOf, findRule, loadRules } from '../rules/catalog.js';
import type { Family } from '../rules/family.js';
import { type Candidate, candidatesOf, isInCode, Redactor, toFinding } from './findings.js';
import type { CheckedSide } from './side.js';

export interface Examined {
  head: CheckedSide;
  base?: CheckedSide;
  changes: readonly Change[];
  /** Problems of the change itself. They may stand in a file that it deleted. */
  ofChange: ReadonlyMap<Source, Problem[]>;
  /** Files that were checked in the head alone, because nothing can have made them differ. */
  untouched: ReadonlySet<string>;
  families: readonly Family[];
  includes(path: string): boolean;
  scope: Scope;
}

export interface Outcome {
  findings: Finding[];
  fixed: number;
  suppressed: number;
}

/** Turns what the rules said of both sides into findings: suppressed, given a severity, and compared. */
export async function outcomeOf(examined: Examined): Promise<Outcome> {
  const { head, base, changes, ofChange, untouched, includes, scope } = examined;
  const secrets = [head, base].flatMap((side) =>
    [...(side?.problems.values() ?? [])].flat().flatMap(({ secret }) => secret ?? []),
  );
  const redactor = new Redactor([...new Set(secrets)]);
  const renamed = new Map(changes.map(({ before, after }) => [before, after]));
  const changed = new Set(changes.flatMap(({ after }) => after ?? []));
  const edited = new Set(changes.flatMap(({ before, sameContent }) => (sameContent ? [] : (before ?? []))));

  const now = await candidatesIn(head, (path) => path, examined, redactor);
  const before = base && (await candidatesIn(base, (path) => renamed.get(path) ?? path, examined, redactor));
  // That a file could not be checked before does not let it be edited unchecked.
  const comparable = (before?.candidates ?? []).filter(
    ({ problem, source }) => problem.rule !== 'file/unchecked' || !edited.has(source.path),
  );
  const pairs = await pairsOf(comparable, now.candidates, examined);

  const placeOf = ({ path }: Source, { rule, start }: Problem): string => `${rule} ${start} ${path}`;
  const said = new Set([...ofChange].flatMap(([source, problems]) => problems.map((one) => placeOf(source, one))));
  const exposureOf = base && exposures(base, changes);
  const findings = now.candidates.flatMap((candidate) => {
    const { path } = candidate.source;
    const twin = pairs.get(candidate);
    // A warning that has become an error has become worse.
    const isOld =
      (twin && (candidate.severity !== 'error' || twin.severity === 'error')) ||
      (untouched.has(path) && !isFromAfar(candidate.problem.rule));
    if (candidate.problem.isChange) {
      const place = placeOf(candidate.source, candidate.problem);
      if (isOld || !base || said.has(place)) return [];
      said.add(place);
    }
    const status = isOld ? 'existing' : 'new';
    const finding = toFinding(candidate, status, countsTowardsGate(status, changed.has(path), scope), redactor);
    const exposure = !isOld && !changed.has(path) && exposureOf?.(candidate);
    return exposure ? { ...finding, message: `${finding.message} ${exposure}` } : finding;
  });
  for (const [source, problems] of ofChange) {
    await loadRulesOf(problems);
    const isDeleted = renamed.has(source.path) && renamed.get(source.path) !== source.path && !changed.has(source.path);
    for (const candidate of includes(source.path)
      ? candidatesOf(source, source.path, problems, head.policy, redactor)
      : []) {
      findings.push({ ...toFinding(candidate, 'new', true, redactor), deleted: isDeleted || undefined });
    }
  }
  const paired = new Set(pairs.values());
  const fixed = comparable.filter(
    (candidate) => !paired.has(candidate) && candidate.severity !== 'notice' && !candidate.problem.isChange,
  ).length;
  return { findings: findings.sort(byPosition), fixed, suppressed: now.suppressed };
}

async function candidatesIn(
  side: CheckedSide,
  pathOf: (path: string) => string,
  { includes, families }: Examined,
  redactor: Redactor,
): Promise<{ candidates: Candidate[]; suppressed: number }> {
  const candidates: Candidate[][] = [];
  let suppressed = 0;
  for (const [source, problems] of side.problems) {
    if (!includes(pathOf(source.path))) continue;
    let standing = problems;
    for (const { name, review } of source.text.includes(DIRECTIVE) ? families : []) {
      const outcome = await side.attempt(name, source.path, () => review?.(source, standing, CATALOG));
      suppressed += outcome?.suppressed ?? 0;
      standing = outcome?.standing ?? standing;
    }
    await loadRulesOf(standing);
    candidates.push(candidatesOf(source, pathOf(source.path), standing, side.policy, redactor));
  }
  return { candidates: candidates.flat(), suppressed };
}

/** Each finding of the head that the base has too. Their text tells most, and only the rest cost a parse. */
async function pairsOf(
  olds: Candidate[],
  news: Candidate[],
  { head, base, changes }: Examined,
): Promise<Map<Candidate, Candidate>> {
  const pairs = pairUp(olds, news);
  const taken = new Set(pairs.values());
  const changed = new Map(changes.map(({ before, after }) => [after, before]));
  const gone = olds.filter((one) => isInCode(one.problem) && !taken.has(one));
  const come = news.filter((one) => isInCode(one.problem) && !pairs.has(one) && changed.has(one.path));
  if (!base || gone.length === 0 || come.length === 0) return pairs;
  // Syntax that a target cannot parse takes its whole file down, so it is new to a file that loaded until now.
  const breaksFile = ({ problem }: Candidate): boolean => problem.impact === 'crash' && problem.rule.startsWith('es5/');
  const broken = new Set(olds.filter(breaksFile).map(({ path }) => path));
  const mayHaveMoved = (one: Candidate): boolean => !breaksFile(one) || !changed.get(one.path) || broken.has(one.path);
  const moved = await (
    await import('./moved.js')
  ).pairMoved(gone, come, { head, base, changes, all: [olds, news], mayHaveMoved });
  return new Map([...pairs, ...moved]);
}

/** For a new finding in a file that the change leaves alone: which changed files took away what covered it. */
function exposures(base: CheckedSide, changes: readonly Change[]): (candidate: Candidate) => string | undefined {
  const changed = new Set(pathsOf(changes));
  const earlier = memoize((path: string) =>
    groupBy(
      [...base.cleared, ...base.problems].flatMap(([source, problems]) => (source.path === path ? problems : [])),
      ({ rule, start }) => `${rule} ${start}`,
    ),
  );
  return ({ source, problem }) => {
    const [twin] = earlier(source.path).get(`${problem.rule} ${problem.start}`) ?? [];
    const [evidence] = twin?.evidence ?? [];
    const causes = [...new Set([...(twin?.reads ?? []), ...(problem.reads ?? [])])].filter((path) => changed.has(path));
    if (!evidence || causes.length === 0) return undefined;
    const { reason, path, line } = mitigationOf(evidence);
    const files = listOf(causes.slice(0, 3).map((one) => code(one, 200)));
    return `The change to ${files} exposes it. Before that: ${reason.replace(/^./, (first) => first.toLowerCase())} (${code(`${path}:${line}`, 200)}).`;
  };
}

async function loadRulesOf(problems: readonly Problem[]): Promise<void> {
  const unknown = problems.map(({ rule }) => rule).filter((id) => !findRule(id));
  if (unknown.length > 0) await loadRules(new Set(unknown));
}

/** Such a finding can be new in a file that the change leaves alone. */
function isFromAfar(rule: string): boolean {
  const family = familyOf(rule);
  return family?.checkSnapshot !== undefined && !family.followsOthers;
}
