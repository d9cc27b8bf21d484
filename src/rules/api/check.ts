import type { Graph } from '../../analysis/js/guards/graph.js';
import { type ScriptPiece, scriptsIn } from '../../analysis/js/script.js';
import { useReader } from '../../analysis/js/use-reader.js';
import { once } from '../../core/collections.js';
import { isWithin } from '../../core/rule.js';
import { checkForGroups, problemsInPieces } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';
import { behaviourProblems } from './behaviours.js';
import type { ApiProblem } from './problem.js';
import { USAGE_RULES, usageProblems } from './usage.js';
import { missingApiProblems, USE_RULES } from './uses.js';

export const RULES = [...USE_RULES, ...USAGE_RULES];

const fixes = once(() => import('../../fixes/apis.js'));

export function checkApis(side: Side, file: CheckedFile): Promise<void> {
  return checkForGroups('apis', side, file, async (group, graph) =>
    problemsInPieces(await scriptsIn(file.path, file.source.text, group), (piece) =>
      apiProblems(piece, graph)
        .filter((problem) => !isComponentsOwn(problem, piece, file.path))
        .map(({ evident, ...problem }) => ({
          ...problem,
          findFix:
            evident && !piece.extension
              ? async () => (await fixes()).fixInProject(side, file, piece, evident)
              : undefined,
        })),
    ),
  );
}

/** In Vue's markup, a bare name is one of the component's own. */
const isComponentsOwn = (problem: ApiProblem, { script, markup = [] }: ScriptPiece, path: string): boolean =>
  problem.rule === 'api/global' &&
  /\.vue$/i.test(path) &&
  /[a-z]/.test(script.text.charAt(problem.start)) &&
  markup.some((span) => isWithin(problem, span));

export function apiProblems(piece: ScriptPiece, graph: Graph): ApiProblem[] {
  const { script } = piece;
  const useAt = useReader(piece, graph);
  const problems = [missingApiProblems, usageProblems, behaviourProblems].flatMap((find) => find(script, useAt));
  // In a guessed tree, a feature test may have come apart from what it protects.
  return script.parsed.grammar === 'broken'
    ? problems.map((one) => ({ ...one, uncertain: 'broken-syntax' }))
    : problems;
}
