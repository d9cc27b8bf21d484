import type { Piece } from '../../analysis/pieces.js';
import { scriptsOf } from '../../analysis/project/scripts.js';
import type { NamedSource } from '../../analysis/project/word-search.js';
import type { Files } from '../../core/files.js';
import type { Edit } from '../../core/rule.js';
import { groupsFor } from '../../policy/groups.js';
import type { Policy } from '../../policy/policy.js';
import type { Rewrite } from '../draft.js';
import { neighboursOf } from './neighbours.js';

/** The snapshot in which a fix is proven, and the legacy files of it that have been read. */
export interface FixSide {
  files: Files;
  policy: Policy;
  checked: { legacy: ReadonlySet<string> };
}

const MAX_UNREAD_SCRIPTS = 5000;

/** The edits of a rewrite, if the other scripts that may share its page bear out what it assumes. */
export async function provenInProject(
  side: FixSide,
  file: NamedSource,
  piece: Piece,
  found: Rewrite | undefined,
): Promise<Edit[] | undefined> {
  for (const assumption of found?.assumptions ?? []) {
    for (const group of groupsFor(side.policy.legacy, file.path)) {
      // One suggestion is not worth reading a huge group for. A check of the whole has read it anyway.
      if ((await scriptsOf(side.files, group).ownPaths()).length - side.checked.legacy.size > MAX_UNREAD_SCRIPTS)
        return undefined;
      if (await neighboursOf(side.files)(group).contradict(assumption, file.source, piece)) return undefined;
    }
  }
  return found?.edits;
}

/** For a caller that sees one file, and so cannot tell who else knows a name. */
export function provenInFile(found: Rewrite | undefined): Edit[] | undefined {
  return found?.assumptions.some(({ is }) => is === 'unknown' || is === 'unassigned') ? undefined : found?.edits;
}
