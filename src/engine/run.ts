import { CONSTITUTION, isClaudePath } from '../analysis/paths.js';
import { append } from '../core/collections.js';
import { Files } from '../core/files.js';
import type { FailOn, Finding, Report, Scope } from '../core/report.js';
import type { Problem } from '../core/rule.js';
import { type Base, type Change, pathsOf, type Snapshot } from '../core/snapshot.js';
import type { Source } from '../core/source.js';
import { DIRECTIVE } from '../core/suppressions.js';
import { failsGate } from '../core/verdict.js';
import { loadPolicies, type Policies, type PolicyOptions } from '../policy/load.js';
import type { Inventory } from '../rules/claude/check.js';
import { checkChange, checkDuplicates } from './change-checks.js';
import { notesOn } from './notes.js';
import { checkFiles } from './select-files.js';
import { Side } from './side.js';

export interface CheckInput {
  head: Snapshot;
  /** Without a base, every finding is new. */
  base?: Base;
  policy?: PolicyOptions;
  /** Already loaded, in place of `policy`. */
  policies?: Policies;
  /** Limits the report to these paths. */
  includes?: (path: string) => boolean;
  scope?: Scope;
  failOn?: FailOn;
  /** For the hook and `audit`, which show neither notes nor duplicates, and know whether the change touches configuration. */
  quick?: { configuration: boolean; onlyNew?: boolean };
}

/** The one question that every way in asks: what did this change make worse? */
export async function runCheck(input: CheckInput): Promise<Report> {
  const { scope = 'new', failOn = 'error', includes = () => true, quick } = input;
  const changes = input.base?.changes ?? [];
  const headFiles = new Files(input.head);
  const baseFiles = input.base && new Files(input.base.snapshot);
  const policies =
    input.policies ??
    (await loadPolicies(baseFiles, headFiles, input.policy, input.base?.tip && new Files(input.base.tip)));
  const policy = policies.effective;
  const head = new Side(headFiles, policy, !quick);
  const base = baseFiles && new Side(baseFiles, policy);
  // The listing takes a process of its own, which can work while the changed files are parsed.
  const listing = quick ? undefined : input.head.list();
  listing?.catch(() => undefined);

  const untouched = await checkFiles(head, base, changes, {
    everything: !base || scope === 'all',
    includes,
    onlyNew: quick?.onlyNew,
  });
  const inventories = quick?.configuration === false ? {} : await checkConfiguration(head, base, changes);
  const ofChange = new Map<Source, Problem[]>();
  if (base) {
    await checkChange({ base, head, changes }, policies, inventories, (source, problem) =>
      append(ofChange, source, problem),
    );
    if (!quick) await checkDuplicates({ base, head, changes });
  }
  for (const side of base ? [head, base] : [head]) await noteSuppressingFiles(side);

  const hasProblems = head.problems.size + ofChange.size + (base?.problems.size ?? 0) > 0;
  const { findings, fixed, suppressed } = hasProblems
    ? await (await import('./settle.js')).settle({ head, base, changes, ofChange, untouched, includes, scope })
    : { findings: [] as Finding[], fixed: 0, suppressed: 0 };
  const count = (severity: Finding['severity']): number =>
    findings.filter((finding) => finding.counted && finding.severity === severity).length;
  const size = (paths: ReadonlySet<string>): number => [...paths].filter(includes).length;
  const [before, after] = [inventories.base?.budget, inventories.head?.budget];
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
    changedFiles: base && changes.length,
    checked: {
      legacy: size(head.checked.legacy),
      configuration: size(head.checked.configuration),
      team: size(head.checked.team),
    },
    legacy: policy.legacy.map(({ paths, ignore, targetNames, origin }) => ({
      paths,
      ignore,
      targets: targetNames,
      origin,
    })),
    notes: notesOn(policies, await listing),
    contextBudget:
      before && after && (before.lines !== after.lines || before.tokens !== after.tokens)
        ? { before, after }
        : undefined,
  };
}

/** Runs the rules that look at the repository as a whole, on both sides, since a change can break them from afar. */
async function checkConfiguration(
  head: Side,
  base: Side | undefined,
  changes: readonly Change[],
): Promise<{ base?: Inventory; head?: Inventory }> {
  const inventories: { base?: Inventory; head?: Inventory } = {};
  const changed = pathsOf(changes);
  if (changed.some(isClaudePath) || (await head.files.snapshot.list()).some(isClaudePath)) {
    const { checkClaude } = await import('../rules/claude/check.js');
    const run = async (side: Side): Promise<Inventory> => {
      const inventory = await checkClaude(side);
      for (const path of inventory.paths) side.checked.configuration.add(path);
      return inventory;
    };
    inventories.head = await run(head);
    inventories.base = base && (await run(base));
  }
  if ((await head.files.resolve(CONSTITUTION)).kind === 'file' && !head.policy.ignores(CONSTITUTION)) {
    const { checkSpecKit } = await import('../rules/speckit/check.js');
    const touched = new Set(changes.flatMap(({ after, sameContent }) => (after && !sameContent ? after : [])));
    for (const path of await checkSpecKit(head, touched)) head.checked.configuration.add(path);
    if (base) await checkSpecKit(base, new Set());
  }
  return inventories;
}

/** A file without findings can still hold a suppression that is malformed or unused. */
async function noteSuppressingFiles(side: Side): Promise<void> {
  for (const path of Object.values(side.checked).flatMap((paths) => [...paths])) {
    const source = side.policy.protects(path) ? undefined : await side.files.textIfReadable(path);
    if (source?.text.includes(DIRECTIVE) && !side.problems.has(source)) side.problems.set(source, []);
  }
}
