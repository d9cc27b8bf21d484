// Each target that lacks a feature is followed by itself.
import type { Use, UseProblem } from '../analysis/use.js';
import { describeLacks, type Lack } from '../compat/table.js';
import { groupBy } from '../core/collections.js';
import type { Evidence } from '../core/evidence.js';
import type { Question } from './guards.js';
import { isProof } from './table.js';

export const questionOf = ({ throws, provision, tested }: Use, { target }: Lack): Question => ({
  target: target.label,
  failure: throws ? 'exception' : 'uncaught',
  name: provision?.name,
  tested,
});

export const isProven = (evidence: readonly Pick<Evidence, 'kind'>[]): boolean =>
  evidence.length > 0 && evidence.every(isProof);

/** Evidence counts if it holds for each target that no proof takes away. The message names only those. */
export function withFindings<Found extends UseProblem>(problem: Found, byTarget: ReadonlyMap<Lack, Evidence[]>): Found {
  const all = [...byTarget.keys()];
  const open = all.filter((lack) => !isProven(byTarget.get(lack) ?? []));
  const deciding = open.length > 0 ? open : all;
  const isWhole = deciding.every((lack) => byTarget.get(lack)?.length);
  const each = [...byTarget].flatMap(([lack, found]) => found.map((one) => ({ one, lack })));
  const evidence = [...groupBy(each, ({ one }) => JSON.stringify(one)).values()].map((same): Evidence => {
    const counts = isWhole && same.some(({ lack }) => deciding.includes(lack));
    return {
      ...(same[0]?.one as Evidence),
      onlyFor: counts ? undefined : [...new Set(same.map(({ lack }) => lack.target.label))],
    };
  });
  const message = problem.message.replace(describeLacks(all), () => describeLacks(deciding));
  return { ...problem, message, evidence };
}
