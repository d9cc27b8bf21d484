import type { AnyNode } from 'acorn';
import { KEYS } from 'eslint-visitor-keys';
import { memoize } from '../../core/collections.js';
import { closest, isFunction, keyName, propertyNameOf, stringValue, walk } from '../../syntax/javascript.js';
import type { Place, PlaceFinder } from '../place.js';
import { targetOf } from './access.js';
import type { ScriptPiece } from './script.js';

const isStatement = ({ type }: AnyNode): boolean => /(Statement|Declaration|Definition|Case)$/.test(type);

/** A node's syntax without its layout, and without the names of its variables unless they are asked for. */
function syntaxOf(root: AnyNode, withNames: boolean, withBodies: boolean): string {
  const parts: string[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node !== root && !withBodies && isStatement(node) && node.parent?.type !== 'ExportNamedDeclaration') continue;
    const fields = node as unknown as Record<string, unknown>;
    const key = node.type === 'MemberExpression' || 'key' in node ? keyName(node as never) : undefined;
    const name = withNames || node.type.startsWith('JSX') ? fields.name : undefined;
    const text = node.type === 'Literal' ? node.value : node.type === 'TemplateElement' ? node.value.raw : undefined;
    if (!/^(Block|Empty)Statement$|^JSXText$/.test(node.type))
      parts.push([node.type, fields.operator ?? fields.kind, key, typeof name === 'string' && name, text].join());
    for (const field of KEYS[node.type] ?? [])
      if (key === undefined || (field !== 'key' && field !== 'property'))
        for (const child of [fields[field]].flat()) if (child) pending.push(child as AnyNode);
  }
  return parts.join(' ');
}

export function findScriptPlaces({ script, fragment }: ScriptPiece, finder: PlaceFinder): void {
  const shapeOf = memoize((node: AnyNode) => syntaxOf(node, false, false));
  const wholeOf = memoize((node: AnyNode) => syntaxOf(node, false, true));
  const textOf = (node: AnyNode): string =>
    script.text.slice(node.start, Math.min(node.end, node.start + 100)).replace(/\s/g, '');
  const indexes = memoize((list: AnyNode[]) => new Map(list.map((node, at) => [node, at])));

  /** The nearest name around a node, and for each callback inside that, what it is handed to. */
  const scopeOf = memoize((owner: AnyNode | undefined): string => {
    if (!owner) return '';
    const { parent } = owner;
    const target = targetOf(owner);
    if (target) return textOf(target);
    const holder = closest(owner, (one): one is AnyNode => isFunction(one) || /^(Class[DE]|Object)/.test(one.type));
    const callee = parent?.type === 'CallExpression' && parent.callee !== owner ? parent.callee : undefined;
    const name =
      propertyNameOf(owner) ??
      (callee
        ? `${textOf(callee).replaceAll('"', "'")}(${stringValue((parent as { arguments: AnyNode[] }).arguments[0])})`
        : '');
    return [scopeOf(holder), name].filter(Boolean).join('.');
  });

  const placeOf = (statement: AnyNode): Place => {
    const { parent } = statement;
    const owner = isFunction(statement) ? statement : closest(statement, isFunction);
    const list =
      parent?.type === 'SwitchCase' ? parent.consequent : parent && 'body' in parent ? parent.body : undefined;
    const at = Array.isArray(list) ? indexes(list).get(statement) : undefined;
    const neighbours = [-1, 1].map((step) => {
      const next = at === undefined ? undefined : (list as AnyNode[])[at + step];
      const block = at === undefined ? statement : parent;
      // The edge of a block is a neighbour too, if the block is the same branch of the same statement.
      const isElse = block?.parent?.type === 'IfStatement' && block.parent.alternate === block;
      return next
        ? `${step} ${wholeOf(next)}`
        : `${step} ${isElse} ${block?.parent && isStatement(block.parent) ? shapeOf(block.parent) : ''}`;
    });
    const [declarator] = statement.type === 'VariableDeclaration' ? statement.declarations : [];
    return {
      scope: scopeOf(owner),
      exact: syntaxOf(statement, true, false),
      shape: shapeOf(statement),
      owner: owner && wholeOf(owner),
      neighbours: [...neighbours, declarator && textOf(declarator.id)],
    };
  };
  const locate = fragment?.locate ?? ((offset: number) => offset);
  const known = memoize(placeOf);
  walk(script.parsed.program, (node) => {
    const isHead = node.parent?.type.startsWith('For') === true && node.type === 'VariableDeclaration';
    if (isStatement(node) && node.type !== 'BlockStatement' && !isHead)
      finder.offer(locate(node.start), locate(node.end), () => known(node));
  });
}
