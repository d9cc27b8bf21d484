import type { FailOn, Finding, Scope } from './report.js';
import { RANK } from './rule.js';

export function countsTowardsGate(status: Finding['status'], inChangedFile: boolean, scope: Scope): boolean {
  return status === 'new' || scope === 'all' || (scope === 'changed-files' && inChangedFile);
}

export function failsGate(finding: Finding, failOn: FailOn): boolean {
  return failOn !== 'never' && finding.counted && RANK[finding.severity] >= RANK[failOn];
}

export function byPosition(a: Finding, b: Finding): number {
  if (a.path !== b.path) return a.path < b.path ? -1 : 1;
  return a.line - b.line || a.column - b.column || (a.rule < b.rule ? -1 : Number(a.rule > b.rule));
}

export function worstFirst(a: Finding, b: Finding): number {
  return (
    RANK[b.severity] - RANK[a.severity] || Number(b.status === 'new') - Number(a.status === 'new') || byPosition(a, b)
  );
}

/** Whether its position is one in the head commit, so that a comment or an annotation can stand there. */
export const standsInHead = ({ deleted, onlyInMerge, inOutput }: Finding): boolean =>
  !deleted && !onlyInMerge && !inOutput;

/** The rules about a change that takes a check or a guard away. `init` makes them errors. */
export const WEAKENINGS = [
  'policy/loosened',
  'policy/hook-weakened',
  'policy/deny-removed',
  'policy/enforcement-off',
  'policy/action-removed',
];

/** A suppression weakens the check too. It stays a warning, since it is the way out of a false error. */
export const isWeakening = ({ rule }: Finding): boolean =>
  WEAKENINGS.includes(rule) || rule === 'policy/new-suppression';

export const isExisting = ({ counted, acceptedBy }: Finding): boolean => !counted && !acceptedBy;
