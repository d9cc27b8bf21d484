// What the project's builds prove about a use: that they lower it, or keep it on the server.
import { buildsOf, isBelow, sourcesOf } from '../analysis/project/builds/builds.js';
import { describeStage } from '../analysis/project/builds/describe.js';
import { type Fate, fateOf } from '../analysis/project/builds/lowering.js';
import { isServerExport, isServerFile } from '../analysis/project/builds/server-rules.js';
import { isPage, loadingOf } from '../analysis/project/loading.js';
import { scriptsOf } from '../analysis/project/scripts.js';
import type { Lowerable, UseProblem } from '../analysis/use.js';
import { memoize, once } from '../core/collections.js';
import type { Evidence } from '../core/evidence.js';
import type { Files } from '../core/files.js';
import { code } from '../core/wording.js';
import { type LegacyGroup, placeOfGroup } from '../policy/policy.js';

export interface Place {
  files: Files;
  /** The base's files, where this is the head of a change. */
  before?: Files;
  group: LegacyGroup;
  path: string;
  /** The files that are checked with it, where those are few. */
  beside?: readonly string[];
}

/** Weighs the problems of one file that a build may lower. */
export function buildProvider(place: Place): (problem: UseProblem, feature: Lowerable) => Promise<UseProblem> {
  const { files, before, group, path } = place;
  const isReached = once(() => isReachedByBuild(place));
  const additionsFor = memoize(async (key: string): Promise<Partial<UseProblem>> => {
    const feature = JSON.parse(key) as Lowerable;
    const { isPromised, kind } = feature;
    const importer =
      kind === 'nesting' &&
      !isPromised &&
      (await (await import('../analysis/css/importers.js')).importerOf(files, path));
    // Sass and Less flatten the nested rules of a `.css` file that they take in.
    if (importer) return { evidence: [{ kind: 'build', ...importer }], reads: [importer.path] };
    if (!isPromised && !group.compiled && !group.mayBeBuilt) return {};
    let fate = await fateOf(files, group, path, feature);
    // A change that raises the build's target is told so once, on that line.
    if (isPromised && fate.keptBy && before && kind === 'syntax') {
      const earlier = await fateOf(before, group, path, feature);
      if (earlier.loweredBy) fate = earlier;
    }
    if (fate.loweredBy && !isPromised && !group.compiled && !(await isReached())) return {};
    return additionsOf(fate, feature, group);
  });
  return async (problem, feature) => ({ ...problem, ...(await additionsFor(JSON.stringify(feature))) });
}

function additionsOf(
  { loweredBy, keptBy, unread }: Fate,
  { isPromised }: Lowerable,
  group: LegacyGroup,
): Partial<UseProblem> {
  if (loweredBy) return { evidence: [{ kind: 'build', ...loweredBy.place }], reads: [loweredBy.place.path] };
  if (!isPromised) return {};
  const at = (stage: NonNullable<Fate['keptBy']>): string => code(`${stage.place.path}:${stage.place.line}`, 200);
  if (keptBy)
    return {
      remark: `The build leaves it in: ${describeStage(keptBy)} (${at(keptBy)}). Have the build lower it, or else:`,
      reads: [keptBy.place.path],
    };
  const evidence: Evidence[] = [{ kind: 'declared-build', ...placeOfGroup(group) }];
  return {
    evidence,
    note:
      unread &&
      `What ${unread.tool} lowers could not be read from ${at(unread)}, so the build was taken to suit the targets.`,
  };
}

/** For a group that does not say `compiled`: whether a build's entry leads to the file, and no page loads it as it is. */
async function isReachedByBuild({ files, group, path }: Place): Promise<boolean> {
  const builds = (await buildsOf(files).covering(path)).filter((build) =>
    sourcesOf(build).some((folder) => isBelow(path, folder)),
  );
  const entries = builds.flatMap((build) => build.entries ?? []);
  const loading = loadingOf(scriptsOf(files, group));
  for (const page of await loading.pagesLoading(path)) if (!entries.includes(page)) return false;
  if (builds.some(({ folders }) => folders?.some((folder) => isBelow(path, folder)))) return true;
  return (
    (
      await loading.below(
        entries.filter((entry) => isPage(entry) || !entry.endsWith('css')),
        undefined,
        Infinity,
      )
    )?.has(path) === true
  );
}

/** A framework's rule that a file, or one export of it, runs only on a server. */
export async function serverRuleFor(files: Files, path: string, exported?: string): Promise<Evidence | undefined> {
  for (const build of await buildsOf(files).covering(path, 'scripts')) {
    const isKept =
      exported === undefined
        ? build.server && isServerFile(build, path, (await files.textIfReadable(path))?.text ?? '')
        : isServerExport(build, path, exported);
    if (isKept) return { kind: 'server-only', ...build.place };
  }
  return undefined;
}
