import type { ScriptPiece } from '../../analysis/js/script.js';
import { scriptsOf } from '../../analysis/project/scripts.js';
import type { NamedSource } from '../../analysis/project/word-search.js';
import type { Files } from '../../core/files.js';
import type { Fix } from '../../core/rule.js';
import { groupsFor } from '../../policy/groups.js';
import type { Policy } from '../../policy/policy.js';
import { wordsFor } from '../assumptions.js';
import type { Rewrite } from '../draft.js';
import { isWholePage, neighboursOf } from './neighbours.js';
import { doubtsAmongTags } from './tags.js';

/** The snapshot in which a fix is proven, and the legacy files of it that have been read. */
export interface FixSide {
  files: Files;
  policy: Policy;
  checked: { legacy: ReadonlySet<string> };
}

const MAX_UNREAD_SCRIPTS = 5000;

const RUNS_ONCE = 'no page runs this script twice';

/** A rewrite, unless its template's tags or the other scripts that may share its page disprove it. */
export async function provenInProject(
  side: FixSide,
  file: NamedSource,
  piece: ScriptPiece,
  found: Rewrite | undefined,
): Promise<Fix | undefined> {
  const doubts = found && doubtsAmongTags(piece, found);
  if (!doubts) return undefined;
  const unproven = [
    ...found.unproven,
    ...doubts,
    ...(found.mustRunOnce && !isWholePage(file.source) ? [RUNS_ONCE] : []),
  ];
  for (const assumption of found.assumptions) {
    for (const group of groupsFor(side.policy.legacy, file.path)) {
      // One suggestion is not worth reading a huge group for. A check of the whole has read it anyway.
      const unread = (await scriptsOf(side.files, group).ownPaths()).length - side.checked.legacy.size;
      const holds =
        unread > MAX_UNREAD_SCRIPTS
          ? undefined
          : await neighboursOf(side.files)(group).confirm(assumption, file.source, piece);
      if (holds === false) return undefined;
      if (!holds) unproven.push(wordsFor(assumption));
    }
  }
  return { edits: found.edits, unproven: [...new Set(unproven)] };
}

/** For a caller that sees one file, and so cannot tell who else knows a name. */
export function provenInFile(found: Rewrite | undefined): Fix | undefined {
  if (!found) return undefined;
  const { edits, unproven, assumptions, mustRunOnce } = found;
  return {
    edits,
    unproven: [...new Set([...unproven, ...assumptions.map(wordsFor), ...(mustRunOnce ? [RUNS_ONCE] : [])])],
  };
}
