import type { AnyNode, ArrayExpression, CallExpression, MemberExpression } from 'acorn';
import { isArray, isArrayLike, isDense, isIterable } from '../../analysis/js/types/type.js';
import { canRunEarlier, isInChain, onlyReads, statementStartedBy } from '../proofs/order.js';
import type { Span } from '../../core/rule.js';
import { callOf, lastName } from '../../syntax/javascript.js';
import { Draft, ensure, isRepeatable, isTight } from '../draft.js';
import { namesFor } from '../names.js';

type Item = AnyNode | null;

/** Items side by side that are not spread, or one that is. */
interface Run extends Span {
  spread?: AnyNode;
  items: AnyNode[];
}

/** `brackets` are the offsets just inside those of the list. */
export function runsOf(draft: Draft, items: readonly Item[], brackets: Span): Run[] {
  const runs: Run[] = [];
  let start = draft.layout.next(brackets.start);
  for (const item of items) {
    ensure(item);
    // The brackets of an item are no part of its node.
    let end = item.end;
    while (draft.layout.next(end) < brackets.end && draft.text[draft.layout.next(end)] === ')')
      end = draft.layout.next(end) + 1;
    const last = runs.at(-1);
    if (item.type === 'SpreadElement') runs.push({ start, end, spread: item.argument, items: [] });
    else if (last && !last.spread) Object.assign(last, { end }).items.push(item);
    else runs.push({ start, end, items: [item] });
    start = draft.layout.next(draft.layout.next(end) + 1);
  }
  return runs;
}

/** Writes `texts` around and between the runs, which stay in place without their `...`. */
export function weave(draft: Draft, whole: Span, runs: readonly Run[], texts: readonly string[]): void {
  let position = whole.start;
  runs.forEach(({ start, end, spread }, at) => {
    draft.replace({ start: position, end: spread ? start + '...'.length : start }, texts[at] ?? '');
    position = end;
  });
  draft.replace({ start: position, end: whole.end }, texts[runs.length] ?? '');
}

type Wrapper = readonly [string, string];

/** What makes an array without holes of a run. `isCopy` asks for one that nothing else holds. */
function asArray(draft: Draft, { spread }: Run, isCopy: boolean): Wrapper {
  if (!spread) return ['[', ']'];
  const type = draft.typeOf(spread, isIterable);
  ensure(type);
  const [open, close] = isTight(spread) || draft.layout.isBracketed(spread) ? ['', ''] : ['(', ')'];
  if (isDense(type)) return [open, isCopy ? `${close}.slice()` : close];
  if (isArrayLike(type)) return [`${draft.builtIn('Array')}.prototype.slice.call(`, ')'];
  ensure(draft.hasStatic('Array', 'from'));
  return ['Array.from(', ')'];
}

/** The texts that join runs into one new array. */
function concatenation(draft: Draft, runs: readonly Run[]): string[] {
  // A spread copies at once, but `concat` only when all of its arguments have run.
  const lastEffect = runs.findLastIndex(({ spread, items }) => !(spread ? [spread] : items).every(onlyReads));
  const wrappers = runs.map((run, at) => asArray(draft, run, at < lastEffect || runs.length === 1));
  const joint = (at: number): string => {
    const run = runs[at];
    if (!run) return at > 1 ? ')' : '';
    const gap = draft.layout.gapBefore(run);
    return at === 0 ? '' : at === 1 ? `.concat(${gap === ' ' ? '' : gap}` : `,${gap}`;
  };
  return [...runs, undefined].map((_, at) => (wrappers[at - 1]?.[1] ?? '') + joint(at) + (wrappers[at]?.[0] ?? ''));
}

export function rewriteArray(draft: Draft, node: ArrayExpression): void {
  const runs = runsOf(draft, node.elements, { start: node.start + 1, end: node.end - 1 });
  const texts = concatenation(draft, runs);
  ensure(!callOf(node) && !(statementStartedBy(node) && texts[0] === '' && runs[0]?.spread?.type !== 'Identifier'));
  weave(draft, node, runs, texts);
}

export function rewriteCall(draft: Draft, node: CallExpression): void {
  const { callee } = node;
  ensure(
    !isInChain(node) && callee.type !== 'Super' && callee.type !== 'ChainExpression' && lastName(callee) !== 'eval',
  );
  const open = draft.layout.afterBrackets(callee);
  const runs = runsOf(draft, node.arguments, { start: open + 1, end: node.end - 1 });
  const receiver = callee.type === 'MemberExpression' ? receiverOf(draft, node, callee) : draft.builtIn('undefined');
  const only = runs.length === 1 ? runs[0]?.spread : undefined;
  const texts = draft.typeOf(only, (type) => isArray(type) || isArrayLike(type))
    ? ['', '']
    : concatenation(draft, runs);
  weave(draft, { start: open, end: node.end }, runs, [
    `.apply(${receiver}, ${texts[0]}`,
    ...texts.slice(1, -1),
    `${texts.at(-1)})`,
  ]);
}

function receiverOf(draft: Draft, call: CallExpression, { object, computed, property }: MemberExpression): string {
  ensure(object.type !== 'Super' && (!computed || onlyReads(property)));
  if (isRepeatable(object)) return draft.textOf(object);
  const name = draft.newName(call, namesFor(object));
  if (canRunEarlier(call, object, draft.scopes)) {
    draft.addBefore(call, [`var ${name} = ${draft.valueText(object)};`]);
    draft.replace(object, name);
  } else {
    draft.ensureCanOpenWithBracket(object);
    draft.addBefore(call, [`var ${name};`]);
    draft.replace(object, `(${name} = ${draft.valueText(object)})`);
  }
  return name;
}
