import type { FailOn, Finding, Report } from '../core/report.js';
import { failsGate } from '../core/verdict.js';
import type { PolicyOptions } from '../policy/load.js';
import { Comparison, type Question } from './comparison.js';
import { notesOn } from './notes.js';
import { policiesOf } from './policies.js';

export interface CheckInput extends Omit<Question, 'policies'> {
  policy?: PolicyOptions;
  failOn?: FailOn;
}

/** A whole check, with all that a person reads: fixes, counts, and what was and was not looked at. */
export async function runCheck(input: CheckInput): Promise<Report> {
  const { scope = 'new', failOn = 'error', includes = () => true } = input;
  const policies = await policiesOf(input, input.policy);
  // The listing takes a process of its own, which can work while the changed files are parsed.
  const listing = input.head.list();
  listing.catch(() => undefined);
  const comparison = new Comparison({ ...input, policies }, async (problem) => {
    problem.fix = await problem.findFix?.();
  });
  const { head } = comparison;
  const { findings, fixed, suppressed } = await comparison.outcome();
  const count = (severity: Finding['severity']): number =>
    findings.filter((finding) => finding.counted && finding.severity === severity).length;
  const size = (paths: ReadonlySet<string>): number => [...paths].filter(includes).length;
  return {
    version: 1,
    passed: !findings.some((finding) => failsGate(finding, failOn)),
    findings,
    counts: {
      errors: count('error'),
      warnings: count('warning'),
      notices: count('notice'),
      existing: findings.filter(({ counted }) => !counted).length,
      fixed,
      suppressed,
    },
    scope,
    failOn,
    changedFiles: input.base?.changes.length,
    checked: {
      legacy: size(head.checked.legacy),
      configuration: size(head.checked.configuration),
      team: size(head.checked.team),
    },
    legacy: policies.effective.legacy.map(({ paths, ignore, targetNames, origin }) => ({
      paths,
      ignore,
      targets: targetNames,
      origin,
    })),
    notes: notesOn(policies, await listing),
    ...(await comparison.summary()),
  };
}
