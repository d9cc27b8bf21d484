import type { AnyNode, ForOfStatement } from 'acorn';
import { isIndexed } from '../../analysis/js/types/type.js';
import { isConstant, isInList } from '../proofs/order.js';
import { variableNamesIn } from '../../analysis/js/survey.js';
import { closest, holds, isFunction } from '../../syntax/javascript.js';
import { Draft, ensure } from '../draft.js';
import { namesFor } from '../names.js';
import { boundIn, keywordFor } from './declarations.js';
import { Unpacker } from './patterns.js';

const INDEXES = ['i', 'j', 'k', 'index'];

/** An array's iterator reads `length` anew on each turn, and so does this loop. */
export function loopByIndex(draft: Draft, node: ForOfStatement): void {
  const { left, right, body } = node;
  const { layout } = draft;
  ensure(!node.await && right.type !== 'SequenceExpression' && draft.typeOf(right, isIndexed));
  const target = left.type === 'VariableDeclaration' ? left.declarations[0]?.id : left;
  ensure(target);
  // The body's own variables would hide what the first line of the new body needs.
  const inBody = body.type === 'BlockStatement' ? body.body.flatMap(declaredBy) : [];
  ensure(inBody.every((name) => !variableNamesIn(target).has(name)));
  ensure(left.type !== 'VariableDeclaration' || boundIn(target).every(({ name }) => !variableNamesIn(right).has(name)));

  const isNamed = right.type === 'Identifier' && isConstant(right, draft.scopes) && !inBody.includes(right.name);
  const list = isNamed
    ? right.name
    : draft.newName(node, [...namesFor(right).filter((name) => name !== 'result'), 'items', 'list']);
  const index = indexFor(draft, node, list);
  const keyword = left.type === 'VariableDeclaration' ? keywordFor(draft, left) : undefined;
  const unpacker = new Unpacker(draft, keyword);
  const first = unpacker.bind(target, `${list}[${index}]`);

  const counting = `${index} < ${list}.length; ${index}++) `;
  if (isNamed) draft.replace({ start: node.start, end: body.start }, `for (var ${index} = 0; ${counting}`);
  else {
    const isAhead = isInList(node);
    ensure(isAhead || !holds(right, (part) => part.type === 'BinaryExpression' && part.operator === 'in'));
    draft.replace(
      { start: node.start, end: right.start },
      isAhead ? `var ${list} = ` : `for (var ${index} = 0, ${list} = `,
    );
    draft.replace(
      { start: right.end, end: body.start },
      `;${isAhead ? `${layout.gapBefore(node)}for (var ${index} = 0;` : ''} ${counting}`,
    );
  }
  if (body.type === 'BlockStatement') return draft.addAtStart(body, first);
  const outer = layout.startsLine(node.start) ? layout.gapBefore(node) : ' ';
  const inner = outer === ' ' ? outer : outer + layout.step();
  draft.insert(body.start, ['{', ...first, ''].join(inner));
  draft.insert(body.end, `${outer}}`);
}

/** Loops side by side share a name. A nested one takes the next, so that no choice of fixes makes them meet. */
function indexFor(draft: Draft, node: ForOfStatement, list: string): string {
  // Old libraries leak a global `i`.
  if (!closest(node, isFunction) && draft.script.parsed.program.sourceType !== 'module')
    return draft.newName(node, [`${list}Index`]);
  let depth = 0;
  for (let outer = node.parent; outer && !isFunction(outer); outer = outer.parent)
    if (outer.type === 'ForOfStatement') depth++;
  const taken = variableNamesIn(closest(node, isFunction) ?? draft.script.parsed.program);
  const name = INDEXES.filter((one) => !taken.has(one))[depth];
  return name ? draft.newName(node, [name], true) : draft.newName(node, ['position']);
}

function declaredBy(statement: AnyNode): string[] {
  if (statement.type === 'VariableDeclaration')
    return statement.declarations.flatMap(({ id }) => boundIn(id).map(({ name }) => name));
  return statement.type === 'FunctionDeclaration' || statement.type === 'ClassDeclaration'
    ? [statement.id?.name ?? '']
    : [];
}
