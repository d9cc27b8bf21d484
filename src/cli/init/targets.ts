import type { Build } from '../../analysis/project/builds/build.js';
import { describeStage } from '../../analysis/project/builds/describe.js';
import { resolveLevel } from '../../analysis/project/builds/lowering.js';
import { readList } from '../../analysis/project/config/list.js';
import { DEFAULT_TARGET, oldestOfEach, parseTarget, versionNumber } from '../../compat/browsers.js';
import { scriptSupport } from '../../compat/scripts.js';
import type { Files } from '../../core/files.js';
import { TargetError } from '../../policy/browserslist.js';
import { LATEST_EDITION, targetsOf } from '../../policy/groups.js';
import { resolveTargets } from '../../policy/targets.js';
import { lowerablesOn } from '../../rules/es5/targets.js';

export interface ChosenTargets {
  /** Absent for code that says it is legacy, which keeps iOS 9.3 and ES5. */
  targets?: 'browserslist' | string[];
  /** Where they come from. */
  origin: string;
  /** The browsers that a browserslist stands for. */
  resolved?: string[];
}

export const LEGACY_TARGETS: ChosenTargets = { origin: `${DEFAULT_TARGET}, for code that says it is legacy` };

/** `isLegacy`: a folder's name or a rule says that it is for an old browser, whatever the rest is built for. */
export async function browserslistTargets(
  files: Files,
  folder: string,
  isLegacy = false,
): Promise<ChosenTargets | undefined> {
  const resolved = await resolveTargets(['browserslist'], folder, files, { readList }).catch((error: unknown) => {
    if (!(error instanceof TargetError)) throw error;
  });
  const servesOldBrowser = (): boolean =>
    scriptSupport(targetsOf(resolved?.names.join() ?? '')).missing('details', 'arrow-function') !== undefined;
  return resolved?.source && (!isLegacy || servesOldBrowser())
    ? { targets: 'browserslist', origin: resolved.source.path, resolved: resolved.names }
    : undefined;
}

/** The first version of each main browser that parses all of an edition. */
function browsersOfEdition(edition: number): string[] {
  return ['chrome', 'edge', 'firefox', 'safari', 'ios_saf'].map((name) => {
    const support = scriptSupport(targetsOf(`${name} 1`));
    const firsts = lowerablesOn(support).flatMap((form) =>
      (form.since ?? 0) <= edition && !form.name.startsWith('regex')
        ? (support.missing('details', form.name)?.[0]?.since ?? [])
        : [],
    );
    return `${name} ${firsts.sort((a, b) => versionNumber(b) - versionNumber(a))[0]}`;
  });
}

/** The oldest browsers that the builds write for, or else browserslist's defaults. */
export async function buildTargets(files: Files, builds: readonly Build[]): Promise<ChosenTargets> {
  const named: { name: string; origin: string }[] = [];
  for (const stage of builds.flatMap(({ scripts = [] }) => scripts)) {
    const { browsers = [], edition = LATEST_EDITION } = (stage.level && (await resolveLevel(files, stage.level))) ?? {};
    // ES5 is what several tools write when they are told nothing, so it names no browser.
    const names =
      browsers.length > 0 ? browsers : edition > 5 && edition < LATEST_EDITION ? browsersOfEdition(edition) : [];
    const what = browsers.length > 0 ? `what ${stage.tool} builds for` : describeStage(stage);
    named.push(
      ...names
        .filter(parseTarget)
        .map((name) => ({ name, origin: `${what}, by ${stage.place.path}:${stage.place.line}` })),
    );
  }
  const oldest = oldestOfEach(named, ({ name }) => parseTarget(name));
  return oldest[0]
    ? { targets: oldest.map(({ name }) => name), origin: oldest[0].origin }
    : { targets: ['defaults'], origin: "browserslist's defaults, since the project names no browsers" };
}
