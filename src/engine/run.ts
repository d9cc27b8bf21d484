import type { FailOn, Finding, Report } from '../core/report.js';
import type { BuildOutput } from '../core/snapshot.js';
import type { Accepted } from '../policy/baseline.js';
import { failsGate, isExisting, isWeakening } from '../core/verdict.js';
import type { PolicyOptions } from '../policy/load.js';
import { Comparison, type Question } from './comparison.js';
import { placedInProposal, withoutInherited } from './merge-result.js';
import { meteredNote, notesOn, uncheckedAmong, unreadSource } from './notes.js';
import { policiesOf } from './policies.js';
import type { FixTaker } from './side.js';

/** A maintainer's word that a change may weaken the guardrails. */
export interface Acceptance {
  /** Such as "the label `x`". */
  by: string;
  covers(weakening: Finding): boolean | Promise<boolean>;
}

export interface CheckInput extends Omit<Question, 'policies'> {
  policy?: PolicyOptions;
  failOn?: FailOn;
  acceptance?: Acceptance;
  /** The paths that the user asked about. */
  named?: readonly string[];
  output?: BuildOutput;
  /** Gets what the output has, as a baseline would hold it. */
  onOutput?(found: Accepted[]): void;
}

const proveFix: FixTaker = async (problem) => {
  const { edits, unproven = [] } = (await problem.findFix?.()) ?? {};
  if (edits && unproven.length > 0) problem.suggestion = { edits, unproven };
  else problem.fix = edits;
};

/** A whole check, with all that a person reads: fixes, counts, and what was and was not looked at. */
export async function runCheck(input: CheckInput): Promise<Report> {
  const { scope = 'new', failOn = 'error' } = input;
  // The listing takes a process of its own, which can work while the policy and the changed files are parsed.
  const listing = input.head.list();
  listing.catch(() => undefined);
  const policies = await policiesOf(input, input.policy);
  const question = { ...input, policies };
  const comparison = new Comparison(question, proveFix);
  const { head } = comparison;
  const { fixed, suppressed, ...outcome } = await comparison.outcome();
  const own = await withoutInherited(outcome.findings, question, input.policy);
  const inSource = await placedInProposal(own, question, proveFix, input.policy);
  const built =
    input.output &&
    (await (
      await import('./output/check.js')
    ).withOutput(inSource, { ...input, scope }, input.output, policies.effective));
  if (built) input.onOutput?.(built.found);
  const findings: Finding[] = [];
  for (const finding of built?.findings ?? inSource) {
    const isAccepted = finding.counted && isWeakening(finding) && (await input.acceptance?.covers(finding));
    findings.push(isAccepted ? { ...finding, counted: false, acceptedBy: input.acceptance?.by } : finding);
  }
  const count = (severity: Finding['severity']): number =>
    findings.filter((finding) => finding.counted && finding.severity === severity).length;
  const size = (paths: ReadonlySet<string>): number => [...paths].filter(comparison.includes).length;
  return {
    version: 1,
    passed: !findings.some((finding) => failsGate(finding, failOn)),
    findings,
    counts: {
      errors: count('error'),
      warnings: count('warning'),
      notices: count('notice'),
      existing: findings.filter(isExisting).length,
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
    legacy: policies.effective.legacy.map(({ paths, ignore, targetNames, resolved, within, origin }) => ({
      paths,
      ignore,
      targets: targetNames,
      resolved: resolved?.names,
      within,
      origin,
    })),
    output: built?.output,
    leftOut: size(head.leftOut) || undefined,
    unread: unreadSource(policies.effective, (await listing).filter(comparison.includes)),
    notes: [
      ...(input.notes ?? []),
      ...uncheckedAmong(input.named ?? [], head, await listing),
      ...notesOn(policies, await listing),
      ...meteredNote(input.head, policies, await listing),
      ...head.notes,
      ...(built?.notes ?? []),
    ],
    ...(await comparison.summary()),
  };
}
