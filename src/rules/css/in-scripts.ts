import { scriptsIn } from '../../analysis/js/script.js';
import { type StyleString, styleStringsIn } from '../../analysis/js/style-strings.js';
import { type UseReader, useReader } from '../../analysis/js/use-reader.js';
import type { UseProblem } from '../../analysis/use.js';
import type { Target } from '../../compat/browsers.js';
import { once } from '../../core/collections.js';
import { type Problem, spanOf } from '../../core/rule.js';
import { lastName } from '../../syntax/javascript.js';
import { checkForGroups, problemsInPieces } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';

const sheets = once(() => import('./check.js'));

/** The `css/` rules for the selectors, queries and declarations in a script's strings. */
export function checkStyleStrings(side: Side, file: CheckedFile): Promise<void> {
  return checkForGroups('style strings', side, file, async (group, graph) => {
    const { targets } = group;
    const pieces = await scriptsIn(file.path, file.source.text, group);
    const strings = new Map(pieces.map((piece) => [piece, styleStringsIn(piece.script.facts)]));
    if ([...strings.values()].every(({ length }) => length === 0)) return [];
    const { checkStyle } = await sheets();
    return problemsInPieces(pieces, (piece) => {
      const useAt = useReader(piece, graph);
      return (strings.get(piece) ?? []).flatMap((string) =>
        checkStyle(string.text, { targets }).flatMap((problem) => inScript(problem, string, targets, useAt)),
      );
    });
  });
}

function inScript(problem: Problem, string: StyleString, targets: readonly Target[], useAt: UseReader): UseProblem[] {
  const { rule, start, end, message, help, anchor } = problem;
  if (/^css\/(syntax|nesting)$/.test(rule)) return [];
  const { kind, text, nodeAt } = string;
  const node = nodeAt(start);
  const throws = kind === 'selector';
  const testedAs = [lastName(node) ?? '', ...(text.slice(start, end).match(/[a-z][\w-]+/g) ?? [])];
  const lacks = targets
    .filter(({ label }) => message.includes(label) || !message.includes(' missing '))
    .map((target) => ({ target }));
  return [
    {
      rule,
      ...spanOf(node),
      anchor,
      // The script may choose its styles by a test that is not seen here.
      uncertain: 'unproven',
      impact: problem.impact,
      message: throws ? message.replace(/the whole rule is discarded.*/, 'this call throws there.') : message,
      help: kind === 'declarations' ? help : undefined,
      use: useAt(throws ? (node.parent ?? node) : node, lacks, { throws, isTried: throws, testedAs, isInstance: true }),
    },
  ];
}
