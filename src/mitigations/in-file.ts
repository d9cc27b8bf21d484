import { definitionsIn } from '../analysis/js/polyfills/definitions.js';
import { holdsAny, type Provision } from '../analysis/js/polyfills/keys.js';
import { keysOfEntry, keysOfLoad } from '../analysis/js/polyfills/packages.js';
import type { ScriptPiece } from '../analysis/js/script.js';
import type { GuardNode } from '../analysis/js/guards/graph.js';
import { loadsOfLiteral } from '../analysis/outline.js';
import type { UseProblem } from '../analysis/use.js';
import type { Evidence } from '../core/evidence.js';
import { type Elsewhere, evidenceAtOnce, UNGUARDED } from './guards.js';
import { questionOf, withFindings } from './targets.js';

/** For a caller that sees one script and no project. `declared` are the entries under `polyfills`. */
export function withEvidenceInFile<Found extends UseProblem>(
  { script: { facts } }: ScriptPiece,
  { problems, guards }: { problems: Found[]; guards: GuardNode[] },
  declared: readonly string[],
): Found[] {
  const installs = facts.callsTo('polyfill').length > 0;
  const provided = new Set([
    ...declared.flatMap(keysOfEntry),
    ...definitionsIn(facts).map(({ key }) => key),
    ...facts.loads.flatMap(loadsOfLiteral).flatMap((load) => keysOfLoad(load, installs)),
  ]);
  const isProvided = ({ keys }: Provision): boolean => holdsAny(provided, keys);
  // No other file is taken to use what this one defines, or to hold a test for it.
  const elsewhere: Elsewhere = {
    sitesOf: (node) => (node.is === 'loaded' || (node.is === 'flag' && !node.isOptional) ? [UNGUARDED] : []).values(),
    mayBePolyfilled: isProvided,
  };
  return problems.map((problem) => {
    const { use } = problem;
    if (problem.lowerable?.isPromised) return { ...problem, evidence: [{ kind: 'declared-build', path: '', line: 1 }] };
    const byTarget = use?.lacks.map((lack) => {
      const found = evidenceAtOnce({ path: '', guards, guard: use.guard }, questionOf(use, lack), elsewhere);
      const kinds = use.provision && isProvided(use.provision) ? ['polyfill' as const] : found.map(({ kind }) => kind);
      return [lack, kinds.map((kind): Evidence => ({ kind, path: '', line: 1 }))] as const;
    });
    return withFindings(problem, new Map(byTarget));
  });
}
