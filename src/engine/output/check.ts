// Checks what a build has written. It has no base in git, so the baseline says what is old.
import { Dependencies } from '../../analysis/output/dependencies.js';
import type { Stage } from '../../analysis/project/builds/build.js';
import { fateOf } from '../../analysis/project/builds/lowering.js';
import { groupBy } from '../../core/collections.js';
import { type Files, filesOf } from '../../core/files.js';
import type { Finding, Report, Scope } from '../../core/report.js';
import { RANK } from '../../core/rule.js';
import type { BuildOutput, Range } from '../../core/snapshot.js';
import { byPosition, countsTowardsGate } from '../../core/verdict.js';
import {
  type Accepted,
  acceptanceBy,
  type Baseline,
  keyOf,
  readBaseline,
  readEarlierBaseline,
} from '../../policy/baseline.js';
import type { LegacyGroup, Policy } from '../../policy/policy.js';
import { loadRules } from '../../rules/catalog.js';
import { staleProblems } from '../../rules/output/check.js';
import { candidatesOf, Redactor, toFinding } from '../findings.js';
import { type Audience, audienceOf } from './audience.js';
import { type Blamed, featureOf, onBuildTarget, onBuiltFile, onOwnLine, onPackage } from './blame.js';
import { scanOutput } from './scan.js';
import { type ShippedUse, usesIn } from './uses.js';

interface Context {
  /** The commit that findings are shown on. */
  files: Files;
  disk: Files;
  policy: Policy;
}

export interface OutputOutcome {
  /** Those of the source too. */
  findings: Finding[];
  output: NonNullable<Report['output']>;
  notes: string[];
  /** What a baseline would have to hold. */
  found: Accepted[];
}

/** One for each line of the project's own code, each package and each setting of the build, for each feature. */
async function blame(
  uses: readonly ShippedUse[],
  { home, groups }: Audience,
  dependencies: Dependencies,
  { files }: Context,
): Promise<Blamed[]> {
  const stages: (Stage | undefined)[] = [];
  for (const {
    problem: { lowerable },
    origin,
  } of uses) {
    const path = origin.is === 'project' ? origin.source.path : `${home}/x.js`.replace(/^\//, '');
    stages.push(lowerable && (await fateOf(files, groups[0] as LegacyGroup, path, lowerable)).keptBy);
  }
  const placed = uses.map((use, at) => ({ use, stage: stages[at] }));
  const blamed: Blamed[] = [];
  for (const same of groupBy(placed, ({ use: { entry, origin }, stage }) =>
    JSON.stringify([
      entry.feature,
      stage?.place ?? [entry.owner, origin.is === 'project' ? origin.line : origin.is === 'package' && origin.version],
    ]),
  ).values()) {
    const alike = same.map(({ use }) => use);
    const [{ use: first, stage }] = same as [(typeof same)[number]];
    const settings = stage && (await files.textIfReadable(stage.place.path));
    if (stage && settings) blamed.push(onBuildTarget(alike, stage, settings));
    else if (first.origin.is === 'package') blamed.push(await onPackage(alike, first.origin, dependencies));
    else if (first.origin.is === 'unknown') blamed.push(onBuiltFile(alike));
    else {
      // The build may have been of a merge, or of a file that git does not hold.
      const isShown = (await files.textIfReadable(first.origin.source.path))?.text === first.origin.source.text;
      blamed.push({ ...onOwnLine(first, first.origin), more: isShown ? undefined : { inOutput: true } });
    }
  }
  return blamed;
}

/** The base's, so that a change cannot accept its own findings. */
const rulingBaseline = async ({ base }: Range, own: Baseline, notes: string[]): Promise<Baseline> =>
  base
    ? readEarlierBaseline(filesOf(base.tip ?? base.snapshot), (fault) =>
        notes.push(`The base's baseline is broken, so it was not used. ${fault}`),
      )
    : own;

/** Adds the output's findings to those of the source. A use that both have found is reported once, as the worse. */
export async function withOutput(
  inSource: readonly Finding[],
  range: Range & { scope: Scope },
  output: BuildOutput,
  policy: Policy,
): Promise<OutputOutcome> {
  const context = { files: filesOf((range.proposal ?? range).head), disk: filesOf(output.disk), policy };
  const outcome: OutputOutcome = { findings: [], output: [], notes: [], found: [] };
  const own = await readBaseline(context.files);
  const isAccepted = acceptanceBy((await rulingBaseline(range, own, outcome.notes)).entries);
  const redactor = new Redactor([]);
  const findingsOf = ({ source, problem, more }: Blamed, status: Finding['status']): Finding[] =>
    candidatesOf(source, source.path, [{ ...problem, fix: undefined }], policy, redactor).map((candidate) => ({
      ...toFinding(candidate, status, countsTowardsGate(status, false, range.scope), redactor),
      ...more,
    }));
  const told = groupBy(inSource, (finding) => `${finding.path}:${finding.line} ${featureOf(finding)}`);
  const replaced = new Set<Finding>();
  const isNews = ({ origin, entry }: ShippedUse): boolean => {
    const twins = (origin.is === 'project' && told.get(`${origin.source.path}:${origin.line} ${entry.feature}`)) || [];
    if (twins.some(({ severity }) => RANK[severity] >= RANK[entry.severity] || isAccepted(entry))) return false;
    for (const twin of twins) replaced.add(twin);
    return true;
  };

  await loadRules(['file/unchecked', 'output/*']);
  for (const folder of output.folders) {
    const audience = await audienceOf(folder, context.files, policy);
    const dependencies = new Dependencies(context.files, context.disk, audience.home);
    const scan = await scanOutput(context.disk, folder, audience, policy);
    outcome.notes.push(...scan.notes);
    for (const { built, problem } of scan.unchecked)
      outcome.findings.push(...findingsOf({ source: built, problem, more: { inOutput: true } }, 'new'));
    const uses = await usesIn(folder, scan, dependencies, policy);
    for (const [isOld, some] of groupBy(uses.filter(isNews), ({ entry }) => isAccepted(entry)))
      for (const blamed of await blame(some, audience, dependencies, context))
        outcome.findings.push(...findingsOf(blamed, isOld ? 'existing' : 'new'));
    outcome.found = outcome.found.concat(uses.map(({ entry }) => entry));
    outcome.output.push({ folder, files: scan.files, targets: audience.targets.map(({ label }) => label) });
  }

  const standing = new Set(outcome.found.map(keyOf));
  const stale = own.entries.filter(
    (entry) => outcome.output.some(({ folder }) => folder === entry.folder) && !standing.has(keyOf(entry)),
  );
  const notices = staleProblems(stale).flatMap((problem) =>
    own.source ? findingsOf({ source: own.source, problem }, 'new') : [],
  );
  // Two folders can ship one package.
  const distinct = new Map(
    [...outcome.findings, ...notices].map((one) => [
      [one.path, one.line, one.anchor, one.status, one.severity].join('\0'),
      one,
    ]),
  );
  return {
    ...outcome,
    findings: [...inSource.filter((one) => !replaced.has(one)), ...distinct.values()].sort(byPosition),
  };
}
