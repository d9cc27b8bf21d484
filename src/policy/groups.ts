import { DEFAULT_TARGET, parseTarget } from '../compat/browsers.js';
import { memoize, memoizeWeakly, rememberLast } from '../core/collections.js';
import { folderOfGlob, globTest } from '../core/globs.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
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
    mayBeBuilt: data.compiled === undefined && syntaxSettings(data).ecmaVersion > 5,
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
  rememberLast((path) =>
    legacyKindOf(path) ? groups.filter((group) => group.contains(path) && !group.ignores(path)) : [],
  ),
);

export function isLegacy(policy: Policy, path: string): boolean {
  return !policy.ignores(path) && groupsFor(policy.legacy, path).length > 0;
}

/** Whether a build stands between a file and the browser. No browser loads TypeScript, whatever its group says. */
export function isCompiled(path: string, { compiled }: Pick<LegacyGroup, 'compiled'>): boolean {
  if (/\.mjs$/i.test(path)) return compiled !== false;
  return compiled === true || /^(compiled|component)/.test(legacyKindOf(path) ?? '');
}

// docs/legacy.md has these two lists.
const TEST =
  /(^|\/)(tests?|__(tests?|mocks|fixtures)__)\/|\.(test|spec|stories|cy)(\.\w+)+$|(^|\/)((jest|vitest)\.setup|setupTests)\.\w+$/;
const TOOL = /(\.conf(ig)?|(^|\/)(\.[\w-]+rc|gulpfile(\.babel)?|gruntfile))\.[cm]?[jt]s$|\.cjs$/i;

export const isNamedAsTool = (path: string): boolean => TOOL.test(path);

/** Whether a file is named as a test or as a tool's configuration. What a group's paths spell out does not count. */
export function isNamedAsTestOrTool(path: string, globs: readonly string[] = []): boolean {
  if (!TEST.test(path) && !TOOL.test(path)) return false;
  const spelled = globs.map(folderOfGlob).filter((start) => `${path}/`.startsWith(`${start}/`));
  const rest = path.slice(Math.max(0, ...spelled.map(({ length }) => length)));
  return TEST.test(rest) || TOOL.test(rest);
}
