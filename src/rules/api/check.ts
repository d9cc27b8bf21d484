import { type ImportedNames, leadsIn } from '../../analysis/js/api-uses.js';
import { settingsOf } from '../../analysis/js/environment.js';
import type { Graph } from '../../analysis/js/guards/graph.js';
import { type ScriptPiece, scriptsIn } from '../../analysis/js/script.js';
import type { Lead } from '../../analysis/js/types/type.js';
import { useReader } from '../../analysis/js/use-reader.js';
import { memoize, once } from '../../core/collections.js';
import { summaries } from '../../core/remember.js';
import { isWithin } from '../../core/rule.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { checkForGroups, problemsInPieces } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';
import { behaviourProblems } from './behaviours.js';
import type { ApiProblem } from './problem.js';
import { USAGE_RULES, usageProblems } from './usage.js';
import { missingApiProblems, USE_RULES } from './uses.js';

export const RULES = [...USE_RULES, ...USAGE_RULES];

const importedTypes = once(() => import('../../analysis/project/imported-types.js'));
const fixes = once(() => import('../../fixes/apis.js'));

/** The types that other modules state of a file's receivers. They are all that its check reads beyond the file. */
async function importedNamesFor(
  { files }: Side,
  { path, source }: CheckedFile,
  group: LegacyGroup,
): Promise<ImportedNames> {
  if (!/\.(m?ts|tsx|vue|svelte)$/i.test(path)) return {};
  const leads = await summaries.recall(path, source.text, `leads ${settingsOf(path, group)}`, async () =>
    (await scriptsIn(path, source.text, group)).flatMap(({ script }) => leadsIn(script.facts)),
  );
  const names: Record<string, string | undefined> = {};
  for (const json of leads)
    names[json] = await (await importedTypes()).importedTypesIn(files).nameAt(JSON.parse(json) as Lead[], path);
  return names;
}

export function checkApis(side: Side, file: CheckedFile): Promise<void> {
  const importedFor = memoize((group: LegacyGroup) => importedNamesFor(side, file, group));
  const nameFor = async (group: LegacyGroup): Promise<string> =>
    `apis ${Object.values(await importedFor(group)).join()}`;
  return checkForGroups(nameFor, side, file, async (group, graph) => {
    const imported = await importedFor(group);
    return problemsInPieces(await scriptsIn(file.path, file.source.text, group), (piece) =>
      apiProblems(piece, graph, imported)
        .filter((problem) => !isComponentsOwn(problem, piece, file.path))
        .map(({ evident, ...problem }) => ({
          ...problem,
          findFix:
            evident && !piece.extension
              ? async () => (await fixes()).fixInProject(side, file, piece, evident)
              : undefined,
        })),
    );
  });
}

/** In Vue's markup, a bare name is one of the component's own. */
const isComponentsOwn = (problem: ApiProblem, { script, markup = [] }: ScriptPiece, path: string): boolean =>
  problem.rule === 'api/global' &&
  /\.vue$/i.test(path) &&
  /[a-z]/.test(script.text.charAt(problem.start)) &&
  markup.some((span) => isWithin(problem, span));

export function apiProblems(piece: ScriptPiece, graph: Graph, imported?: ImportedNames): ApiProblem[] {
  const { script } = piece;
  const useAt = useReader(piece, graph);
  const problems = [
    ...missingApiProblems(script, useAt, imported),
    ...usageProblems(script, useAt),
    ...behaviourProblems(script, useAt),
  ];
  // In a guessed tree, a feature test may have come apart from what it protects.
  return script.parsed.grammar === 'broken'
    ? problems.map((one) => ({ ...one, uncertain: 'broken-syntax' }))
    : problems;
}
