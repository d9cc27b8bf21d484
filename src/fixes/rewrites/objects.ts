import type { AnyNode, ObjectExpression, VariableDeclaration } from 'acorn';
import { canRunEarlier, isInList, onlyReads } from '../proofs/order.js';
import { variableNamesIn } from '../../analysis/js/survey.js';
import type { Span } from '../../core/rule.js';
import { callOf, holds, isFunction, keyName, lastName } from '../../syntax/javascript.js';
import { Draft, ensure } from '../draft.js';
import { accessOf } from './patterns.js';
import { runsOf, weave } from './spread.js';

type Member = ObjectExpression['properties'][number];

/** An assignment or a copy does not do what these do in a literal. */
function ensurePlain({ survey }: Draft, members: readonly Member[]): void {
  ensure(!survey.namesProto);
  for (const member of members) {
    ensure(
      member.type === 'SpreadElement' ||
        (member.kind === 'init' && keyName(member) !== '__proto__' && !survey.usesSuper.has(member.value)),
    );
  }
}

/** `{ ...a, b: 1 }` becomes `Object.assign({}, a, { b: 1 })`. */
export function rewriteObjectSpread(draft: Draft, node: ObjectExpression): void {
  ensure(draft.hasStatic('Object', 'assign'));
  ensurePlain(draft, node.properties);
  const runs = runsOf(draft, node.properties, { start: node.start + 1, end: node.end - 1 });
  const { layout } = draft;
  const pad = layout.gapBefore(runs[0] as Span) === ' ' ? ' ' : layout.lineEnd + layout.indentAt(node.end - 1);
  // A spread copies at once, but `assign` only when all of its arguments have run.
  const restarts = runs.map(
    ({ spread, items }, at) =>
      runs.slice(0, at).some((run) => run.spread) &&
      !(spread ? [spread] : items).every((item) => leavesObjectsAlone(draft, item)),
  );
  const texts = [...runs, undefined].map((run, at) => {
    const closing = at > 0 && !runs[at - 1]?.spread ? `${pad}}` : '';
    if (!run) return `${closing})`;
    const opening = run.spread ? '' : `{${layout.gapBefore(run)}`;
    if (at > 0) return `${closing}${restarts[at] ? ')' : ''}, ${opening}`;
    return 'Object.assign('.repeat(restarts.filter(Boolean).length + 1) + (run.spread ? '{}, ' : opening);
  });
  ensure(!callOf(node));
  weave(draft, node, runs, texts);
}

function leavesObjectsAlone({ scopes }: Draft, node: AnyNode): boolean {
  const isHarmless = (part: AnyNode): boolean => {
    if (part.type !== 'CallExpression' && part.type !== 'NewExpression')
      return (
        !/^(Assignment|Update|Await|Yield|TaggedTemplate)Expression$/.test(part.type) &&
        !(part.type === 'UnaryExpression' && part.operator === 'delete')
      );
    const root = part.callee.type === 'MemberExpression' ? part.callee.object : part.callee;
    return (
      root.type === 'NewExpression' ||
      (scopes.isGlobal(root) &&
        /^(Date|Math|JSON|String|Number|Boolean|parseInt|parseFloat)$/.test(lastName(root) ?? ''))
    );
  };
  return onlyReads(node) || !holds(node, (part) => !isHarmless(part));
}

/** The literal keeps what stands before its first computed key, and the rest is assigned. */
export function rewriteComputedKeys(draft: Draft, node: ObjectExpression): void {
  const { properties, parent } = node;
  const { layout, text } = draft;
  const first = properties.findIndex((member) => member.type === 'Property' && member.computed);
  ensure(properties.every(({ type }) => type === 'Property'));
  ensurePlain(draft, properties);
  const assignmentsTo = (name: string): string[] =>
    properties.slice(first).map((member) => {
      ensure(
        member.type === 'Property' &&
          !(isFunction(member.value) && member.method && (member.value.async || member.value.generator)),
      );
      return `${name}${accessOf(draft, member)} = ${member.method ? 'function ' : ''}${draft.valueText(member.value)};`;
    });
  const kept = properties[first - 1];
  const cut = { start: kept?.end ?? node.start + 1, end: node.end };
  const closing = kept ? `${/\s*$/.exec(text.slice(Math.max(cut.start, node.end - 200), node.end - 1))?.[0]}}` : '}';

  const declaration = parent?.type === 'VariableDeclarator' ? (parent.parent as VariableDeclaration) : undefined;
  const target = parent?.type === 'VariableDeclarator' && parent.end === node.end ? parent.id : undefined;
  const isOwnStatement = declaration?.declarations.length === 1 && isInList(declaration);
  // Nothing may see the variable while it is half built.
  if (
    isOwnStatement &&
    target?.type === 'Identifier' &&
    !variableNamesIn(node).has(target.name) &&
    (declaration.kind !== 'var' || onlyReads(node))
  ) {
    return draft.replace(
      { ...cut, end: declaration.end },
      [`${closing};`, ...assignmentsTo(target.name)].join(layout.gapBefore(declaration)),
    );
  }
  ensure(canRunEarlier(node, node, draft.scopes));
  const name = draft.newName(node, parent?.type === 'ReturnStatement' ? ['result', 'object'] : ['fields', 'object']);
  draft.addBefore(node, [`var ${name} = ${text.slice(node.start, cut.start)}${closing};`, ...assignmentsTo(name)]);
  draft.replace(node, name);
}
