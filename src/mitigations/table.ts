// The one place that decides a severity.
import type { Evidence, Impact, Mitigation, MitigationKind } from '../core/evidence.js';
import { type Level, type Problem, RANK, type Rule, type Severity } from '../core/rule.js';
import { configuredLevel, type Policy } from '../policy/policy.js';

const IMPACTS: Record<Impact, Severity> = { crash: 'error', banned: 'error', silent: 'warning', none: 'notice' };

const MITIGATIONS: Record<MitigationKind, [strength: Mitigation['strength'], reason: string]> = {
  'feature-test': ['proof', 'A feature test keeps the browser away from it'],
  fallback: ['proof', 'A `catch` gets the same value in another way'],
  'event-never-fired': ['proof', 'It runs only on an event that the browser never fires'],
  'module-fallback': ['proof', 'The browser skips the script, by `type="module"` or `nomodule`'],
  polyfill: ['proof', 'A polyfill provides it'],
  'declared-polyfill': ['proof', 'The policy names it under `polyfills`'],
  build: ['proof', 'The build provides for it'],
  'declared-build': ['proof', 'The policy says that a build lowers it, and no build that was read says otherwise'],
  'server-only': ['proof', 'The framework keeps this code on the server'],
  forwarded: ['proof', 'A method of the same name only passes the call on'],
  'polyfills-own': ['proof', 'This is the code of a polyfill for that API'],
  namesake: ['likely', 'The package, or one that it uses, has a method of its own with this name'],
  try: ['likely', 'The error is caught, but what was to be done stays undone'],
  'browser-test': ['likely', "A test of the browser's name keeps the browser away from it"],
  'guarded-method': ['likely', 'Each call that names this method is behind a test, but its object is handed on'],
  'polyfill-on-some-pages': ['likely', 'Only some of the pages that load this script have the polyfill'],
  'unknown-receiver': ['likely', 'The type of the receiver is not evident, so this may not be the built-in'],
  'plain-global': ['likely', 'The name is so plain that it may be a global of the page'],
  'unknown-build': ['likely', 'The policy does not say whether a build lowers this syntax'],
  'template-tags': ['likely', 'A server or a build may fill in this text'],
  'broken-syntax': ['likely', 'The script does not parse, so its structure was guessed'],
  unread: ['likely', 'What could not be read may well be sound'],
  'newer-name': ['likely', 'The name may be newer than the data of this version'],
  unproven: ['likely', 'Reading alone does not prove it'],
};

export const isProof = ({ kind }: Pick<Evidence, 'kind'>): boolean => MITIGATIONS[kind][0] === 'proof';

export function mitigationOf(evidence: Evidence): Mitigation {
  const [strength, reason] = MITIGATIONS[evidence.kind];
  return { ...evidence, strength, reason };
}

/** Whether evidence proves a problem harmless on every target. */
export const isCleared = ({ evidence = [] }: Problem): boolean => evidence.some((one) => isProof(one) && !one.onlyFor);

export interface Verdict {
  severity: Level;
  /** What made it lower than its impact alone would. */
  mitigations: Mitigation[];
}

/** `place` is the problem's own, where a rule's uncertainty stands. */
export function verdictOn(problem: Problem, rule: Rule, policy: Policy, place: Omit<Evidence, 'kind'>): Verdict {
  const { impact, uncertain, evidence = [] } = problem;
  const configured = configuredLevel(policy, rule);
  const level = configured ?? rule.severity;
  const own = problem.level ?? (impact ? IMPACTS[impact] : level);
  // Raising a rule makes its findings count, but advice stays advice, and nothing unsure rises with a default.
  const isRaised =
    RANK[level] > RANK[rule.severity] || (configured === 'error' && Object.hasOwn(policy.rules, rule.id));
  if (RANK[own] > RANK[level] || (isRaised && own !== 'notice')) return { severity: level, mitigations: [] };
  const likely = [...(uncertain ? [{ kind: uncertain, ...place }] : []), ...evidence.filter((one) => !one.onlyFor)];
  return own === 'error' && likely.length > 0
    ? { severity: 'warning', mitigations: likely.map(mitigationOf) }
    : { severity: own, mitigations: [] };
}
