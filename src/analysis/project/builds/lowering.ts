import { parseTarget, type Target } from '../../../compat/browsers.js';
import { scriptSupport } from '../../../compat/scripts.js';
import { memoizeWeakly } from '../../../core/collections.js';
import type { Files } from '../../../core/files.js';
import { targetsOf } from '../../../policy/groups.js';
import type { LegacyGroup } from '../../../policy/policy.js';
import { browserslistAt, expandedQueries } from '../../../policy/browserslist.js';
import { resolveWithLibrary } from '../../../policy/targets.js';
import { readList } from '../config/list.js';
import type { Lowerable } from '../../use.js';
import type { Build, Level, Stage } from './build.js';
import { buildsOf, type Language } from './builds.js';

/** What the builds of a file do to a feature. With none of these, no build is known. */
export interface Fate {
  loweredBy?: Stage;
  /** A stage whose settings cannot be read. */
  unread?: Stage;
  /** Set where each build is read, and none lowers it. */
  keptBy?: Stage;
}

const resolvedIn = memoizeWeakly((files: Files) =>
  memoizeWeakly(async (level: Level): Promise<Level | undefined> => {
    try {
      const config = level.browserslistAt === undefined ? undefined : await browserslistAt(files, level.browserslistAt);
      const { browsers = [], edition } = level;
      if (config) return { browsers: await resolveWithLibrary(await expandedQueries(files, config, readList)) };
      if (level.browserslistAt !== undefined && !level.browsers && !edition) return undefined;
      return { edition, browsers: browsers.every(parseTarget) ? browsers : await resolveWithLibrary(browsers) };
    } catch {
      // The tool would fail on such a query too, or knows it from a package.
      return undefined;
    }
  }),
);

/** A level with its browsers as versions. Nothing where they cannot be told. */
export async function resolveLevel(files: Files, level: Level, group?: LegacyGroup): Promise<Level | undefined> {
  // The group's own browserslist is resolved already, which spares the library.
  const config =
    group?.resolved?.source && level.browserslistAt !== undefined
      ? await browserslistAt(files, level.browserslistAt).catch(() => undefined)
      : undefined;
  const isSame = config && group?.targetNames.length === 1 && config.source.text === group.resolved?.source?.text;
  return isSame ? { browsers: group.resolved?.names } : resolvedIn(files)(level);
}

async function lacks(targets: readonly Target[], { kind, group, name }: Lowerable): Promise<boolean> {
  const support =
    kind === 'syntax' ? scriptSupport(targets) : (await import('../../../compat/styles.js')).styleSupport(targets);
  return targets.length > 0 && (kind === 'prefixes' || support.missing(group, name) !== undefined);
}

async function lowers(
  stage: Stage,
  feature: Lowerable,
  files: Files,
  group: LegacyGroup,
): Promise<boolean | undefined> {
  const { kind, name, since = 0 } = feature;
  if (stage.only) return stage.only.includes(kind === 'syntax' ? name : kind);
  if (name === 'module-script') return false;
  const level = stage.level && (await resolveLevel(files, stage.level, group));
  if (!level) return undefined;
  // At most it becomes a call, which throws later.
  if (/^(regex|flag)-/.test(name) && !stage.rewritesPatterns) return false;
  return (
    (kind === 'syntax' && since > (level.edition ?? Infinity)) ||
    lacks(targetsOf(level.browsers?.join() ?? ''), feature)
  );
}

/** One stage that lowers a feature is enough: where there are several outputs, the old browsers get the lowered one. */
export async function fateIn(
  builds: readonly Build[],
  feature: Lowerable,
  files: Files,
  group: LegacyGroup,
): Promise<Fate> {
  const fate: Fate = {};
  for (const build of builds) {
    const { tool, place, bundles } = build;
    const stages = build[languageOf(feature)] ?? [];
    if (/^(module|dynamic-import)$/.test(feature.name) && bundles) return { loweredBy: { tool, place } };
    for (const stage of stages) {
      const answer = await lowers(stage, feature, files, group);
      if (answer) return { loweredBy: stage };
      if (answer === undefined) fate.unread ??= stage;
    }
    fate.keptBy ??= stages.find(({ level }) => level) ?? { tool, place, level: {} };
  }
  return fate.unread ? { unread: fate.unread } : fate;
}

export const languageOf = ({ kind }: Lowerable): Language => (kind === 'syntax' ? 'scripts' : 'styles');

export async function fateOf(files: Files, group: LegacyGroup, path: string, feature: Lowerable): Promise<Fate> {
  const builds = buildsOf(files);
  const own = await builds.covering(path, languageOf(feature));
  const fate = await fateIn(own, feature, files, group);
  return fate.keptBy
    ? fateIn([...own, ...(await builds.downstream(path, languageOf(feature)))], feature, files, group)
    : fate;
}
