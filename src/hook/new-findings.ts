import type { Finding } from '../core/report.js';
import { Comparison, type Question } from '../engine/comparison.js';
import { FOR_A_PERSON } from './verdict.js';

/** The levels that the hook uses whatever the policy says. One edit is no release, so no version need be raised. */
const HOOK_LEVELS = {
  'claude/plugin-version': 'off' as const,
  ...Object.fromEntries(FOR_A_PERSON.map((rule) => [rule, 'warning' as const])),
};

/** The errors and warnings that a write adds, judged alike before it and after it. */
export async function newFindings(question: Question): Promise<Finding[]> {
  const { policies } = question;
  const effective = { ...policies.effective, rules: { ...policies.effective.rules, ...HOOK_LEVELS } };
  const findings = await new Comparison({ ...question, policies: { ...policies, effective } }).findings();
  return findings.filter(({ status, severity }) => status === 'new' && severity !== 'notice');
}
