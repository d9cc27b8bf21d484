import type { Finding } from '../core/report.js';
import { Comparison, type Question } from '../engine/comparison.js';
import { FOR_A_PERSON } from './verdict.js';

/** The levels that the hook uses whatever the policy says. One edit is no release, so no version need be raised. */
const HOOK_LEVELS = {
  'claude/plugin-version': 'off' as const,
  ...Object.fromEntries(FOR_A_PERSON.map((rule) => [rule, 'warning' as const])),
};

/**
 * The errors and warnings that a write adds, judged alike before it and after it. Where one in the file itself
 * `isDecisive`, harm at a distance is left to the next try, since it costs most of the time.
 */
export async function newFindings(question: Question, isDecisive?: (finding: Finding) => boolean): Promise<Finding[]> {
  const effective = { ...question.policies.effective, rules: { ...question.policies.effective.rules, ...HOOK_LEVELS } };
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
