import { type Script, scriptsIn } from '../../analysis/js/script.js';
import { type StyleString, styleStringsIn } from '../../analysis/js/style-strings.js';
import type { Target } from '../../compat/browsers.js';
import { once } from '../../core/collections.js';
import { type Problem, spanOf } from '../../core/rule.js';
import { lastName } from '../../syntax/javascript.js';
import { checkAlone, problemsInPieces } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';

const sheets = once(() => import('./check.js'));

/** The `css/` rules for the selectors, queries and declarations in a script's strings. */
export function checkStyleStrings(side: Side, file: CheckedFile): Promise<void> {
  return checkAlone('style strings', side, file, async (group) => {
    const pieces = await scriptsIn(file.path, file.source.text, group);
    const strings = new Map(pieces.map((piece) => [piece, styleStringsIn(piece.script.facts)]));
    if ([...strings.values()].every(({ length }) => length === 0)) return [];
    const { checkStyle } = await sheets();
    return problemsInPieces(pieces, (piece) =>
      (strings.get(piece) ?? []).flatMap((string) =>
        checkStyle(string.text, { targets: group.targets }).flatMap((problem) =>
          inScript(problem, string, piece.script, group.targets),
        ),
      ),
    );
  });
}

function inScript(
  problem: Problem,
  { kind, nodeAt }: StyleString,
  { facts }: Script,
  targets: readonly Target[],
): Problem[] {
  if (/^css\/(syntax|nesting)$/.test(problem.rule)) return [];
  const node = nodeAt(problem.start);
  const guards = facts.guards();
  const api = { name: lastName(node) ?? 'style', owner: 'CSSStyleDeclaration', flag: /supports/i };
  const lacks = targets.map((target) => ({ target }));
  if (guards.isCaught(node) || guards.isInDoubt(node, api, lacks)) return [];
  const message =
    kind === 'selector'
      ? problem.message.replace(/the whole rule is discarded.*/, 'this call throws there.')
      : problem.message;
  // The script may choose its styles by a test that is not seen here.
  return [
    {
      rule: problem.rule,
      ...spanOf(node),
      severity: 'warning',
      message,
      help: kind === 'declarations' ? problem.help : undefined,
      anchor: problem.anchor,
    },
  ];
}
