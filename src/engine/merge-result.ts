import { type Comparable, pairUp } from '../core/compare.js';
import { CheckError } from '../core/errors.js';
import type { Finding } from '../core/report.js';
import { byPosition, countsTowardsGate } from '../core/verdict.js';
import type { PolicyOptions } from '../policy/load.js';
import { Comparison, type Question } from './comparison.js';
import { policiesOf } from './policies.js';
import type { FixTaker } from './side.js';

/** In a merge, only what is in none of the parents is new. */
export async function withoutInherited(
  findings: Finding[],
  question: Question,
  options?: PolicyOptions,
): Promise<Finding[]> {
  const { head, alsoFrom = [], policies, scope = 'new' } = question;
  const keyOf = ({ rule, path, line, column, anchor }: Finding): string =>
    [rule, path, line, column, anchor].join('\0');
  let result = findings;
  for (const base of alsoFrom) {
    if (!result.some(({ status }) => status === 'new')) break;
    const own = { ...(await policiesOf({ head, base }, options)), effective: policies.effective };
    const others = await new Comparison({ ...question, base, policies: own, scope: 'new' }).findings();
    const fresh = new Set(others.filter(({ status }) => status === 'new').map(keyOf));
    const changed = new Set(base.changes.map(({ after }) => after));
    result = result.map((finding) =>
      finding.status === 'existing' || fresh.has(keyOf(finding))
        ? finding
        : { ...finding, status: 'existing', counted: countsTowardsGate('existing', changed.has(finding.path), scope) },
    );
  }
  return result;
}

/** Moves the findings of a merge to the lines of the head that was proposed. Those that it does not have say so. */
export async function placedInProposal(
  findings: Finding[],
  question: Question,
  onFix: FixTaker,
  options?: PolicyOptions,
): Promise<Finding[]> {
  const { proposal, policies } = question;
  if (!proposal || findings.length === 0) return findings;
  const { head, base, pathOf } = proposal;
  // The head's own policy may be broken where the merge's is not. It only serves to place what was found.
  const own = await policiesOf(proposal, options).catch((error: unknown) => {
    if (error instanceof CheckError) return policies;
    throw error;
  });
  const inHead = await new Comparison(
    { ...question, head, base, policies: { ...own, effective: policies.effective } },
    onFix,
  ).findings();
  const comparable = (finding: Finding, path: string): Comparable & { finding: Finding } => {
    const { rule, anchor, status, excerpt } = finding;
    return { finding, identity: [rule, path, anchor].join('\0'), contexts: () => [status + excerpt.text, status] };
  };
  const merged = findings.map((finding) => comparable(finding, pathOf(finding.path)));
  const proposed = inHead.map((finding) => comparable(finding, finding.path));
  // Twins pair by status first. What is left may be old to the head and new to the target, as a warning turned error is.
  const pairs = pairUp(proposed, merged);
  const taken = new Set(pairs.values());
  const byText = <Item extends { finding: Finding }>(item: Item): Item =>
    Object.assign(item, { contexts: () => [item.finding.excerpt.text] });
  const rest = pairUp(
    proposed.filter((item) => !taken.has(item)).map(byText),
    merged.filter((item) => !pairs.has(item)).map(byText),
  );

  return merged
    .map((item): Finding => {
      const { finding } = item;
      const { severity, status, counted, message, help, mitigations } = finding;
      const twin = (pairs.get(item) ?? rest.get(item))?.finding;
      if (twin) return { ...twin, severity, status, counted, message, help, mitigations };
      const remark =
        status === 'new'
          ? ' This arises only in the merge with the target branch, and the line is that of the merge.'
          : '';
      return { ...finding, message: message + remark, fix: undefined, suggestion: undefined, onlyInMerge: true };
    })
    .sort(byPosition);
}
