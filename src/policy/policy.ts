import type { Target } from '../compat/browsers.js';
import { own } from '../core/collections.js';
import type { PathTest } from '../core/globs.js';
import type { Level, Rule, Severity, Span } from '../core/rule.js';
import type { Source } from '../core/source.js';
import type { TestData } from './schema.js';

export const POLICY_FILE = '.guardrails.yml';
export const BASELINE_FILE = '.guardrails-baseline.json';

/** Where `init` copies Guardrails. No rule takes what is there for the project's own. */
export const COPY_FOLDER = '.github/actions/guardrails';
/** The rule that `init` writes for Claude. */
export const RULE_FILE = '.claude/rules/legacy-es5.md';
export const isInCopy = (path: string): boolean => path.startsWith(`${COPY_FOLDER}/`);

export interface LegacyGroup {
  paths: string[];
  ignore: string[];
  /** The file or input that named the paths. */
  origin: string;
  /** The targets as the user wrote them. */
  targetNames: string[];
  /** Where they are queries, the oldest version of each browser that they stand for. */
  resolved?: ResolvedTargets;
  targets: readonly Target[];
  ecmaVersion: number;
  /** Whether a build lowers the syntax. Absent where the policy does not tell. */
  compiled?: boolean;
  /** Set where the policy leaves `compiled` out and bans no syntax, so that a build that reaches a file speaks for it. */
  mayBeBuilt?: boolean;
  /** Set for the files that a build has written. */
  isOutput?: boolean;
  classicScripts?: ReadonlySet<string>;
  /** Set on the part of a group that has a browserslist of its own: the folders of that. */
  within?: string[];
  polyfills: string[];
  duplicateTokens: number;
  eslint?: { rules: Record<string, unknown>; globals: Record<string, string | boolean> };
  /** Whether a path is under `paths`, ignored or not. */
  contains: PathTest;
  ignores: PathTest;
  /** Where the paths are written, unless they came from an input. */
  declared?: Span & { source: Source };
}

export interface ResolvedTargets {
  names: string[];
  /** The browserslist configuration that they come from. */
  source?: Source;
  /** The files that it extends. */
  extended: string[];
}

export const placeOfGroup = ({ declared }: LegacyGroup): { path: string; line: number } => ({
  path: declared?.source.path ?? POLICY_FILE,
  line: declared?.source.position(declared.start).line ?? 1,
});

export interface TeamPattern {
  paths: string[];
  appliesTo: PathTest;
  pattern: RegExp;
  message: string;
  severity: Severity;
}

export interface CommandPolicy {
  programs: string[];
  wrapper: string;
  action: 'warn' | 'block';
}

export interface GuardPolicy {
  branches: string[];
  destructive: boolean;
  secrets: string[];
  isSecret: PathTest;
  forbid: { command: string; message?: string }[];
  beforeCommit?: string;
}

/** The keys under `guards` that are in use. */
export const guardsIn = (guards: GuardPolicy): string[] =>
  (['branches', 'destructive', 'secrets', 'forbid', 'beforeCommit'] as const).filter((key) => [guards[key]].flat()[0]);

/** An entry under `together`. */
export interface Coupling {
  changed: string[];
  needs: string[];
  message?: string;
  appliesTo: PathTest;
  isMetBy: PathTest;
}

/** Names that Claude Code has gained since this version's data. */
export interface ExtraNames {
  events: string[];
  tools: string[];
  settings: string[];
  fields: string[];
}

export interface Policy {
  /** The policy file, where there is one. */
  source?: Source;
  legacy: LegacyGroup[];
  rules: Record<string, Level>;
  ignore: string[];
  ignores: PathTest;
  claude: ExtraNames;
  patterns: TeamPattern[];
  protect: string[];
  protects: PathTest;
  commands?: CommandPolicy;
  guards: GuardPolicy;
  together: Coupling[];
  tests: TestData[];
  log: boolean;
}

/** The level that the policy sets. `family/*` leaves the rules alone that are off until named. */
export function configuredLevel(
  { rules }: Pick<Policy, 'rules'>,
  rule: Pick<Rule, 'id' | 'severity'>,
): Level | undefined {
  const family = `${rule.id.slice(0, rule.id.indexOf('/'))}/*`;
  return own(rules, rule.id) ?? (rule.severity === 'off' ? undefined : own(rules, family));
}

export function levelOf(policy: Pick<Policy, 'rules'>, rule: Pick<Rule, 'id' | 'severity'>): Level {
  return configuredLevel(policy, rule) ?? rule.severity;
}
