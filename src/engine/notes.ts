import { code } from '../core/wording.js';
import type { Policies } from '../policy/load.js';
import { POLICY_FILE } from '../policy/policy.js';
import { legacyKindOf } from '../syntax/file-kinds.js';

/** What a reader should know before trusting a pass. */
export function notesOn(policies: Policies, paths: readonly string[]): string[] {
  const { source, ignores } = policies.effective;
  const unread = paths.find((path) => path.endsWith(`/${POLICY_FILE}`) && path !== source?.path && !ignores(path));
  return [
    ...policies.notes,
    ...emptyGroups(policies, paths),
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
