import { pairUp } from '../core/compare.js';
import type { Finding, Scope } from '../core/report.js';
import type { Problem } from '../core/rule.js';
import type { Change } from '../core/snapshot.js';
import type { Source } from '../core/source.js';
import { DIRECTIVE } from '../core/suppressions.js';
import { byPosition, countsTowardsGate } from '../core/verdict.js';
import { familyOf, findRule, loadRules } from '../rules/catalog.js';
import type { Family } from '../rules/family.js';
import { type Candidate, candidatesOf, Redactor, toFinding } from './findings.js';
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
export async function outcomeOf({
  head,
  base,
  changes,
  ofChange,
  untouched,
  families,
  includes,
  scope,
}: Examined): Promise<Outcome> {
  const secrets = [head, base].flatMap((side) =>
    [...(side?.problems.values() ?? [])].flat().flatMap(({ secret }) => secret ?? []),
  );
  const redactor = new Redactor([...new Set(secrets)]);
  const renamed = new Map(changes.map(({ before, after }) => [before, after]));
  const changed = new Set(changes.flatMap(({ after }) => after ?? []));
  const edited = new Set(changes.flatMap(({ before, sameContent }) => (sameContent ? [] : (before ?? []))));

  const candidatesIn = async (
    side: CheckedSide,
    pathOf: (path: string) => string,
  ): Promise<{ candidates: Candidate[]; suppressed: number }> => {
    const candidates: Candidate[][] = [];
    let suppressed = 0;
    for (const [source, problems] of side.problems) {
      if (!includes(pathOf(source.path))) continue;
      let standing = problems;
      for (const { name, review } of source.text.includes(DIRECTIVE) ? families : []) {
        const outcome = await side.attempt(name, source.path, () => review?.(source, standing));
        suppressed += outcome?.suppressed ?? 0;
        standing = outcome?.standing ?? standing;
      }
      await loadRulesOf(standing);
      candidates.push(candidatesOf(source, pathOf(source.path), standing, side.policy, redactor));
    }
    return { candidates: candidates.flat(), suppressed };
  };
  const now = await candidatesIn(head, (path) => path);
  const before = base ? (await candidatesIn(base, (path) => renamed.get(path) ?? path)).candidates : [];
  // That a file could not be checked before is no excuse for editing it unchecked.
  const comparable = before.filter(
    ({ problem, source }) => problem.rule !== 'file/unchecked' || !edited.has(source.path),
  );
  const pairs = pairUp(comparable, now.candidates);

  const placeOf = ({ path }: Source, { rule, start }: Problem): string => `${rule} ${start} ${path}`;
  const said = new Set([...ofChange].flatMap(([source, problems]) => problems.map((one) => placeOf(source, one))));
  const findings = now.candidates.flatMap((candidate) => {
    const { path } = candidate.source;
    const twin = pairs.get(candidate);
    // What was only doubtful and is now certain has become worse.
    const isOld =
      (twin && (candidate.severity !== 'error' || twin.severity === 'error')) ||
      (untouched.has(path) && !isFromAfar(candidate.problem.rule));
    if (candidate.problem.isChange) {
      const place = placeOf(candidate.source, candidate.problem);
      if (isOld || !base || said.has(place)) return [];
      said.add(place);
    }
    const status = isOld ? 'existing' : 'new';
    return toFinding(candidate, status, countsTowardsGate(status, changed.has(path), scope), redactor);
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

async function loadRulesOf(problems: readonly Problem[]): Promise<void> {
  const unknown = problems.map(({ rule }) => rule).filter((id) => !findRule(id));
  if (unknown.length > 0) await loadRules(new Set(unknown));
}

/** Such a finding can be new in a file that the change leaves alone. */
function isFromAfar(rule: string): boolean {
  const family = familyOf(rule);
  return family?.checkSnapshot !== undefined && !family.followsOthers;
}
