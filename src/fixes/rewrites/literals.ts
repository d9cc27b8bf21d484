import type { AnyNode, BinaryExpression, CatchClause, Literal } from 'acorn';
import { variableNamesIn } from '../../analysis/js/survey.js';
import type { Span } from '../../core/rule.js';
import { callOf } from '../../syntax/javascript.js';
import { Draft, ensure } from '../draft.js';
import { unicodeEscape } from './templates.js';

export function rewriteNumber(draft: Draft, node: Literal): void {
  const written = draft.textOf(node);
  ensure(typeof node.value === 'number' && draft.text[node.end] !== '.');
  const isDecimal = !/^0[bo]/i.test(written);
  ensure(isDecimal || Number.isSafeInteger(node.value));
  draft.replace(node, isDecimal ? written.replaceAll('_', '') : String(node.value));
}

export function rewriteEscape(draft: Draft, node: AnyNode, span: Span): void {
  const written = draft.textOf(span);
  const character = written.length === 1 ? written : String.fromCodePoint(parseInt(written.slice(3), 16));
  ensure(node.type !== 'Identifier' || character.length === 1);
  draft.replace(span, unicodeEscape(character));
}

export function expandShorthand(draft: Draft, node: AnyNode): void {
  const name = draft.textOf(node);
  ensure(name !== '__proto__');
  draft.insert(node.end, `: ${name}`);
}

export function nameError(draft: Draft, node: CatchClause): void {
  ensure(!draft.survey.isDynamic && !variableNamesIn(node).has('ignored'));
  draft.insert(node.start + 'catch'.length, ' (ignored)');
}

export function rewriteExponent(draft: Draft, node: BinaryExpression): void {
  // `Math.pow` throws on a BigInt.
  ensure(!draft.survey.hasBigInt && !callOf(node));
  const operator = draft.layout.afterBrackets(node.left);
  draft.insert(node.start, `${draft.builtIn('Math')}.pow(`);
  draft.replace(
    {
      start: node.start + draft.text.slice(node.start, operator).trimEnd().length,
      end: draft.layout.next(operator + '**'.length),
    },
    ', ',
  );
  ensure(draft.layout.commentsIn({ start: node.left.end, end: operator }).length === 0);
  draft.insert(node.end, ')');
}
