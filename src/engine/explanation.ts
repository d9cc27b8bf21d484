import { describeBuilds } from '../analysis/project/builds/describe.js';
import type { Files } from '../core/files.js';
import { groupBy } from '../core/collections.js';
import type { Mitigation } from '../core/evidence.js';
import type { Explanation, ExplainedUse, Standing } from '../core/explanation.js';
import type { Problem } from '../core/rule.js';
import type { Snapshot } from '../core/snapshot.js';
import type { Source } from '../core/source.js';
import { mitigationOf, verdictOn } from '../mitigations/table.js';
import { groupsFor, isCompiled, LATEST_EDITION } from '../policy/groups.js';
import type { PolicyOptions } from '../policy/load.js';
import type { LegacyGroup, Policy } from '../policy/policy.js';
import { loadRules, ruleOf } from '../rules/catalog.js';
import { holdsScripts, isUnreadSource, legacyKindOf } from '../syntax/file-kinds.js';
import { Comparison } from './comparison.js';
import { policiesOf } from './policies.js';

/** Why each use in a file is reported, or is not. It asks the same engine as a check does. */
export async function explain(
  head: Snapshot,
  path: string,
  line: number | undefined,
  options: PolicyOptions,
): Promise<Explanation> {
  const policies = await policiesOf({ head }, options);
  const policy = policies.effective;
  const comparison = new Comparison({ head, policies, includes: (one) => one === path });
  const { findings } = await comparison.outcome();
  const side = comparison.head;
  const real = (await side.files.resolve(path)).path;
  const reported = groupBy(findings, ({ rule, line: at, column }) => `${rule} ${at} ${column}`);
  const uses: ExplainedUse[] = [];
  for (const [source, problems] of [...side.problems, ...side.cleared].filter(([one]) => one.path === real)) {
    await loadRules(problems.map(({ rule }) => rule));
    for (const problem of problems) {
      const position = source.position(problem.start);
      const [finding] = reported.get(`${problem.rule} ${position.line} ${position.column}`) ?? [];
      const { severity } = verdictOn(problem, ruleOf(problem.rule), policy, { path, line: position.line });
      const isCleared = side.cleared.get(source)?.includes(problem);
      uses.push({
        ...position,
        rule: problem.rule,
        verdict: isCleared ? 'cleared' : (finding?.severity ?? (severity === 'off' ? 'off' : 'suppressed')),
        // A finding's text has had any secret taken out.
        message: finding?.message ?? (problem.secret ? ruleOf(problem.rule).title : problem.message),
        help: finding?.help,
        mitigations: mitigationsOf(problem, source),
        read: (problem.reads ?? []).filter((one) => one !== path),
      });
    }
  }
  const groups = policy.ignores(path) ? [] : groupsFor(policy.legacy, path);
  const source =
    line && holdsScripts(path) && !side.leftOut.has(path) ? await side.files.textIfReadable(path) : undefined;
  for (const group of source ? groups.slice(0, 1) : [])
    uses.push(
      ...(await (await import('./quiet-names.js')).quietNamesOn(source as Source, line as number, group, uses)),
    );
  const isChecked = Object.values(side.checked).some((paths) => paths.has(real));
  return {
    version: 1,
    path,
    line,
    standing: side.leftOut.has(path) ? 'left-out' : isChecked || uses.length > 0 ? 'checked' : standingOf(path, policy),
    groups: await Promise.all(groups.map((group) => describe(side.files, group, path))),
    uses: uses.filter((use) => !line || use.line === line).sort((a, b) => a.line - b.line || a.column - b.column),
  };
}

function mitigationsOf({ uncertain, evidence = [], start }: Problem, source: Source): Mitigation[] {
  const own = uncertain ? [{ kind: uncertain, path: source.path, line: source.position(start).line }] : [];
  return [...own, ...evidence].map(mitigationOf);
}

function standingOf(path: string, { ignores, legacy }: Policy): Standing {
  const holders = legacy.filter((group) => group.contains(path));
  if (ignores(path) || (holders.length > 0 && holders.every((group) => group.ignores(path)))) return 'ignored';
  if (holders.length === 0) return 'unguarded';
  return isUnreadSource(path) || !legacyKindOf(path) ? 'unread' : 'unguarded';
}

async function describe(files: Files, group: LegacyGroup, path: string): Promise<Explanation['groups'][number]> {
  const { paths, origin, declared, targets, targetNames, resolved, ecmaVersion, compiled, polyfills } = group;
  const at = declared ? `${origin}:${declared.source.position(declared.start).line}` : origin;
  return {
    paths,
    origin: at,
    targets: targets.map(({ label }) => label),
    targetsFrom: resolved?.source?.path ?? (resolved ? `${targetNames.join(', ')} at ${at}` : at),
    ecmaVersion: ecmaVersion === LATEST_EDITION ? 'latest' : ecmaVersion,
    compiled: isCompiled(path, group) || compiled,
    compiledFrom: isCompiled(path, group) && !compiled ? "the file's ending" : at,
    builds: isCompiled(path, group) || group.mayBeBuilt ? await describeBuilds(files, path) : [],
    polyfills,
  };
}
