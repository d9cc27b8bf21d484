import { DEFAULT_TARGET, parseTarget } from '../compat/browsers.js';
import { memoize } from '../core/collections.js';
import { globTest } from '../core/globs.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import { isInCopy, type LegacyGroup, type Policy } from './policy.js';
import type { GroupData } from './schema.js';

export function toList(value: string | string[] | undefined): string[] {
  return typeof value === 'string' ? [value] : (value ?? []);
}

// One array for each list of targets, so that groups share what is read from the tables.
const targetsOf = memoize((names: string) => names.split(',').flatMap((name) => parseTarget(name) ?? []));

export function createGroup(data: GroupData, origin: string, declared?: LegacyGroup['declared']): LegacyGroup {
  const paths = toList(data.paths);
  const ignore = toList(data.ignore);
  const targetNames = toList(data.targets ?? DEFAULT_TARGET);
  const matches = globTest(paths);
  const edition = data.ecmaVersion ?? 5;
  return {
    paths,
    ignore,
    origin,
    declared,
    targetNames,
    targets: targetsOf(targetNames.join(',')),
    ecmaVersion: edition > 5 && edition < 2015 ? edition + 2009 : edition,
    polyfills: toList(data.polyfills),
    duplicateTokens: data.duplicateTokens ?? 75,
    eslint: data.eslint && { rules: data.eslint.rules ?? {}, globals: data.eslint.globals ?? {} },
    contains: (path) => matches(path) && !isInCopy(path),
    ignores: globTest(ignore),
  };
}

/** The groups that check a file. */
export function groupsFor(groups: readonly LegacyGroup[], path: string): LegacyGroup[] {
  return legacyKindOf(path) ? groups.filter((group) => group.contains(path) && !group.ignores(path)) : [];
}

export function isLegacy(policy: Policy, path: string): boolean {
  return !policy.ignores(path) && groupsFor(policy.legacy, path).length > 0;
}
