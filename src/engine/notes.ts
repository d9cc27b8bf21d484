import { posix } from 'node:path';
import { parseTarget } from '../compat/browsers.js';
import { groupBy } from '../core/collections.js';
import { code, listOf } from '../core/wording.js';
import type { Policies } from '../policy/load.js';
import { type LegacyGroup, type Policy, POLICY_FILE } from '../policy/policy.js';
import { usesBrowserslist } from '../policy/targets.js';
import { isUnreadSource, legacyKindOf } from '../syntax/file-kinds.js';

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
