import { posix } from 'node:path';
import { MOST_METERED } from '../analysis/project/word-search.js';
import { parseTarget } from '../compat/browsers.js';
import { groupBy } from '../core/collections.js';
import type { Snapshot } from '../core/snapshot.js';
import { code, listOf } from '../core/wording.js';
import { isLegacy } from '../policy/groups.js';
import type { Policies } from '../policy/load.js';
import { type LegacyGroup, type Policy, POLICY_FILE } from '../policy/policy.js';
import { usesBrowserslist } from '../policy/targets.js';
import { FAMILIES } from '../rules/catalog.js';
import type { CheckedSide } from './side.js';
import { holdsScripts, isUnreadSource, legacyKindOf } from '../syntax/file-kinds.js';

const NAMES_SHOWN = 10;

/** What a reader should know before trusting a pass. */
export function notesOn(policies: Policies, paths: readonly string[]): string[] {
  const { source, ignores } = policies.effective;
  const unread = paths.find((path) => path.endsWith(`/${POLICY_FILE}`) && path !== source?.path && !ignores(path));
  return [
    ...policies.notes,
    ...emptyGroups(policies, paths),
    ...policies.effective.legacy.flatMap(targetNotes),
    ...(unread
      ? [`${code(unread, 200)} was not read. The policy is the one at the root, or the one that \`config\` names.`]
      : []),
  ];
}

/** The named files and folders in which no rule has anything to read. */
export function uncheckedAmong(
  named: readonly string[],
  { policy, checked, leftOut }: CheckedSide,
  paths: readonly string[],
): string[] {
  const isCovered = (path: string): boolean =>
    Object.values(checked).some((some) => some.has(path)) ||
    (!leftOut.has(path) &&
      !policy.ignores(path) &&
      FAMILIES.some((family) => family.reads?.(path, policy) || family.watches?.(path, policy)));
  const unchecked = named.filter((name) => !paths.some((path) => `${path}/`.startsWith(`${name}/`) && isCovered(path)));
  if (unchecked.length === 0) return [];
  const shown = unchecked.slice(0, NAMES_SHOWN).map((path) => code(path, 200));
  const rest = unchecked.length > NAMES_SHOWN ? [`${unchecked.length - NAMES_SHOWN} more`] : [];
  return [
    `Not checked, since no group covers ${unchecked.length === 1 ? 'it' : 'them'}: ${listOf([...shown, ...rest])}. Add a path under \`legacy\` in ${code(POLICY_FILE)}, or ask \`guardrails explain PATH\` why.`,
  ];
}

export function meteredNote({ isMetered }: Snapshot, { effective }: Policies, paths: readonly string[]): string[] {
  const others =
    isMetered && effective.legacy.length > 0
      ? paths.filter((path) => holdsScripts(path) && !isLegacy(effective, path))
      : [];
  return others.length > MOST_METERED
    ? [
        `There is no checkout, so polyfills and feature tests were sought in only ${MOST_METERED} of the ${others.length} scripts and pages outside the legacy paths. Add \`actions/checkout\` in front of this step to have all read.`,
      ]
    : [];
}

function emptyGroups({ effective }: Policies, paths: readonly string[]): string[] {
  if (effective.legacy.length === 0)
    return [
      'No legacy paths are set, so no script or style sheet was checked. Run `guardrails init`, or set `legacy` in `.guardrails.yml` or the `legacy-paths` input.',
    ];
  return effective.legacy
    .filter((group) => !paths.some((path) => group.contains(path) && legacyKindOf(path)))
    .map(
      (group) =>
        `The legacy paths ${code(group.paths.join(', '))} match no script, style sheet or template, so nothing was checked for them.`,
    );
}

function targetNotes(group: LegacyGroup): string[] {
  const unknown = group.resolved?.names.filter((name) => !parseTarget(name)) ?? [];
  return [
    usesBrowserslist(group) &&
      !group.resolved?.source &&
      `No browserslist configuration was found for ${code(group.paths.join(', '))}, so its \`defaults\` were used.`,
    unknown.length > 0 &&
      `There is no compatibility data for ${listOf(unknown)}, so nothing was checked for ${unknown.length === 1 ? 'it' : 'them'}.`,
  ].filter((note) => note !== false);
}

export function unreadSource(
  { legacy, ignores }: Policy,
  paths: readonly string[],
): Record<string, number> | undefined {
  const isGuarded = (path: string): boolean =>
    !ignores(path) && legacy.some((group) => group.contains(path) && !group.ignores(path));
  const byType = groupBy(
    paths.filter((path) => isUnreadSource(path) && isGuarded(path)),
    (path) => posix.extname(path).toLowerCase(),
  );
  return byType.size > 0 ? Object.fromEntries([...byType].map(([type, files]) => [type, files.length])) : undefined;
}
