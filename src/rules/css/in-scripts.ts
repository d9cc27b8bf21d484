import type { AnyNode } from 'acorn';
import { type ScriptPiece, scriptsIn } from '../../analysis/js/script.js';
import { styleStringsIn } from '../../analysis/js/styles/strings.js';
import type { StyleString } from '../../analysis/js/styles/style-string.js';
import { type UseReader, useReader } from '../../analysis/js/use-reader.js';
import type { UseProblem } from '../../analysis/use.js';
import type { Target } from '../../compat/browsers.js';
import { once } from '../../core/collections.js';
import { isWithin } from '../../core/rule.js';
import { lastName } from '../../syntax/javascript.js';
import { markupStatementsOf } from '../../syntax/markup-statements.js';
import { checkForGroups, problemsInPieces } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';

const sheets = once(() => import('./check.js'));

/** The `css/` rules for the CSS in a script's strings, templates and objects. */
export function checkStyleStrings(side: Side, file: CheckedFile): Promise<void> {
  return checkForGroups('style strings', side, file, async (group, graph) => {
    const { targets } = group;
    const pieces = await scriptsIn(file.path, file.source.text, group);
    const strings = new Map(pieces.map((piece) => [piece, styleStringsIn(piece.script.facts, boundStylesOf(piece))]));
    if ([...strings.values()].every(({ length }) => length === 0)) return [];
    const { checkStyle } = await sheets();
    const html =
      [...strings.values()].flat().some(({ kind }) => kind === 'markup') && (await import('../../syntax/html.js'));
    const sheetOf = ({ kind, text }: StyleString): string => (kind === 'markup' && html ? html.onlyStyles(text) : text);
    return problemsInPieces(pieces, (piece) => {
      const useAt = useReader(piece, graph);
      return (strings.get(piece) ?? []).flatMap((string) =>
        checkStyle(sheetOf(string), { targets, compiled: string.isRewritten }).flatMap((problem) =>
          inScript(problem, string, targets, useAt),
        ),
      );
    });
  });
}

function boundStylesOf({ script, markup = [] }: ScriptPiece): AnyNode[] {
  const spans = markup.filter(({ isStyle }) => isStyle);
  return (spans.length > 0 ? markupStatementsOf(script.parsed.program) : [])
    .map(({ expression }) => (expression.type === 'UnaryExpression' ? expression.argument : expression))
    .filter((value) => spans.some((span) => isWithin(value, span)));
}

function inScript(
  problem: UseProblem,
  string: StyleString,
  targets: readonly Target[],
  useAt: UseReader,
): UseProblem[] {
  const { rule, start, end, message, help, anchor } = problem;
  const { kind, text, isRewritten, isCertain } = string;
  const isLeftToLibrary = isRewritten && /^(prefixes|nesting)$/.test(problem.lowerable?.kind ?? '');
  if (rule === 'css/syntax' || isLeftToLibrary || (rule === 'css/nesting' && !isCertain)) return [];
  const { span, node, sink } = string.placeOf(problem);
  const throws = kind === 'selector';
  const testedAs = [lastName(node) ?? '', ...(text.slice(start, end).match(/[a-z][\w-]+/g) ?? [])];
  const lacks = targets
    .filter(({ label }) => message.includes(label) || !message.includes(' missing '))
    .map((target) => ({ target }));
  return [
    {
      rule,
      ...span,
      anchor,
      // The script may choose its styles by a test that is not seen here.
      uncertain: isCertain ? undefined : 'unproven',
      impact: problem.impact,
      message: throws ? message.replace(/the whole rule is discarded.*/, 'this call throws there.') : message,
      help: kind === 'selector' || kind === 'query' ? undefined : help,
      use: useAt(throws ? (node.parent ?? node) : sink, lacks, { throws, isTried: throws, testedAs, isInstance: true }),
    },
  ];
}
