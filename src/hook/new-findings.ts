import type { Finding } from '../core/report.js';
import { Comparison, type Question } from '../engine/comparison.js';
import { levelOf, type Policy } from '../policy/policy.js';
import { ASKED, FOR_A_PERSON } from './verdict.js';

export interface Occasion {
  /** Where an error in the file itself is decisive, harm at a distance is left to the next try. It costs most of the time. */
  isDecisive?(finding: Finding): boolean;
  /** Files are written one at a time, so what must change together is judged only at the end. */
  isStopping?: boolean;
}

/** The levels that the hook uses whatever the policy says. */
function levelsOn({ isStopping }: Occasion, policy: Policy): Policy['rules'] {
  const isError = (id: string): boolean => levelOf(policy, { id, severity: 'warning' }) === 'error';
  return {
    ...policy.rules,
    // One edit is no release, so no version need be raised.
    'claude/plugin-version': 'off',
    ...(!isStopping && { 'team/together': 'off' }),
    ...Object.fromEntries([...FOR_A_PERSON, ...ASKED.filter(isError)].map((rule) => [rule, 'warning'])),
  };
}

/** The errors and warnings that a write adds, judged alike before it and after it. */
export async function newFindings(question: Question, occasion: Occasion = {}): Promise<Finding[]> {
  const { isDecisive } = occasion;
  const effective = { ...question.policies.effective, rules: levelsOn(occasion, question.policies.effective) };
  const asked = { ...question, policies: { ...question.policies, effective } };
  const newIn = async (comparison: Comparison): Promise<Finding[]> =>
    (await comparison.findings()).filter(({ status, severity }) => status === 'new' && severity !== 'notice');
  if (isDecisive) {
    const near = new Comparison({ ...asked, staysNear: true });
    const findings = await newIn(near);
    if (findings.some(isDecisive) || !(await near.reachesFurther())) return findings;
  }
  return newIn(new Comparison(asked));
}
