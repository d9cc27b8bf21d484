import { DEFAULT_TARGET, parseTarget } from '../compat/browsers.js';
import { memoize, memoizeWeakly, rememberLast } from '../core/collections.js';
import { folderOfGlob, globTest } from '../core/globs.js';
import { holdsScripts, isTest, legacyKindOf, polyfillStemOf } from '../syntax/file-kinds.js';
import { isInCopy, type LegacyGroup, type Policy, type ResolvedTargets } from './policy.js';
import type { GroupData } from './schema.js';

export function toList(value: string | string[] | undefined): string[] {
  return typeof value === 'string' ? [value] : (value ?? []);
}

// One array for each list of targets, so that groups share what is read from the tables.
export const targetsOf = memoize((names: string) => names.split(',').flatMap((name) => parseTarget(name) ?? []));

export const LATEST_EDITION = 2026;

/** `latest` bans nothing, so without `compiled` it means that the files run as they are written. */
export function syntaxSettings({
  ecmaVersion,
  compiled,
}: Pick<GroupData, 'ecmaVersion' | 'compiled'>): Pick<LegacyGroup, 'ecmaVersion' | 'compiled'> {
  const edition = ecmaVersion ?? (compiled ? 'latest' : 5);
  if (edition === 'latest') return { ecmaVersion: LATEST_EDITION, compiled: compiled ?? false };
  return { ecmaVersion: edition > 5 && edition < 2015 ? edition + 2009 : edition, compiled };
}

export function createGroup(
  data: GroupData,
  origin: string,
  declared?: LegacyGroup['declared'],
  resolved?: ResolvedTargets,
): LegacyGroup {
  const paths = toList(data.paths);
  const ignore = toList(data.ignore);
  const targetNames = toList(data.targets ?? DEFAULT_TARGET);
  const matches = globTest(paths);
  return {
    paths,
    ignore,
    origin,
    declared,
    targetNames,
    targets: targetsOf((resolved?.names ?? targetNames).join(',')),
    resolved,
    ...syntaxSettings(data),
    polyfills: toList(data.polyfills),
    duplicateTokens: data.duplicateTokens ?? 75,
    eslint: data.eslint && { rules: data.eslint.rules ?? {}, globals: data.eslint.globals ?? {} },
    contains: (path) => matches(path) && !isInCopy(path),
    ignores: globTest(ignore),
  };
}

/** The groups that check a file. */
export function groupsFor(groups: readonly LegacyGroup[], path: string): readonly LegacyGroup[] {
  return groupsAmong(groups)(path);
}

// Each family asks about a path in turn.
const groupsAmong = memoizeWeakly((groups: readonly LegacyGroup[]) =>
  rememberLast((path) => {
    const isLoaded = (group: LegacyGroup): boolean => !isTest(path) || !isCompiled(path, group);
    return legacyKindOf(path)
      ? groups.filter((group) => group.contains(path) && !group.ignores(path) && isLoaded(group))
      : [];
  }),
);

export function isLegacy(policy: Policy, path: string): boolean {
  return !policy.ignores(path) && groupsFor(policy.legacy, path).length > 0;
}

/** Whether a build stands between a file and the browser. No browser loads TypeScript, whatever its group says. */
export function isCompiled(path: string, { compiled }: Pick<LegacyGroup, 'compiled'>): boolean {
  if (/\.mjs$/i.test(path)) return compiled !== false;
  return compiled === true || /^(compiled|component)/.test(legacyKindOf(path) ?? '');
}

/**
 * Whether a file tells of a group's build: it lies in one of the group's folders, or above it. A group that bans syntax
 * and is not compiled stands apart from the build on purpose.
 */
export function isBuildConfigOf(group: Pick<LegacyGroup, 'compiled' | 'paths' | 'ecmaVersion'>, path: string): boolean {
  const folder = /^(.*\/|)(\.babelrc(\.(json|[cm]?js))?|babel\.config\.(json|[cm]?js)|package\.json)$/.exec(path)?.[1];
  return (
    (group.compiled === true || (group.ecmaVersion === LATEST_EDITION && path.endsWith('package.json'))) &&
    folder !== undefined &&
    group.paths.some((glob) => `${folderOfGlob(glob)}/`.startsWith(folder))
  );
}

/** Whether a file can bring a polyfill to a group. An ignored one can, and so can one outside that the group loads. */
export function mayServe(group: LegacyGroup, path: string): boolean {
  if (holdsScripts(path) && group.contains(path)) return true;
  return (
    isBuildConfigOf(group, path) ||
    (/^(compiled-)?script$/.test(legacyKindOf(path) ?? '') && polyfillStemOf(path) !== undefined && !isInCopy(path))
  );
}

const TEST_NAME =
  /(^|\/)(tests?|specs?|testing|test[-_](utils?|helpers?|support)|e2e|cypress|mocks|fixtures|stories)\/|[._-](tests?|spec)\.\w+$/i;

/** A page may have such a name too, so it proves nothing. The part of the path that the group spells out does not count. */
export function mayBeTest(path: string, globs: readonly string[]): boolean {
  const folders = globs.map(folderOfGlob).filter((folder) => path.startsWith(`${folder}/`));
  return TEST_NAME.test(path.slice(Math.max(0, ...folders.map(({ length }) => length))));
}

/** Asset pipelines pick their source by such a name. */
export const isNamedAsSource = (path: string): boolean => /\.(es6|babel)\.js$/i.test(path);

/** What a file's name says against its being served as it is. Where the policy bans syntax, a name lifts no ban. */
export function excusingName(path: string, group: LegacyGroup): 'test' | 'source' | undefined {
  if (group.ecmaVersion !== LATEST_EDITION) return undefined;
  if (mayBeTest(path, group.paths)) return 'test';
  return isNamedAsSource(path) && !group.compiled ? 'source' : undefined;
}

/** Groups for the same browsers are often parts of the same pages. */
export const withSameTargets = (groups: readonly LegacyGroup[], { targets }: LegacyGroup): LegacyGroup[] =>
  groups.filter((group) => group.targets === targets);
