// The text that an expression spells, through sums, templates and constants.
import type { AnyNode, TemplateLiteral } from 'acorn';
import { keyName, lastName, stringValue } from '../../syntax/javascript.js';
import { onlyValue, type Scopes } from './scopes.js';

export interface TextPart {
  /** Nothing for a value that is not known. */
  text?: string;
  node: AnyNode;
  /** Where the text starts in the script, if it stands there letter for letter. */
  start?: number;
}

/** Constants can double a text at each step. */
const MAX_VISITS = 2000;

/** What a variable, or a property of a literal in one, always holds. */
export function constantAt(node: AnyNode, scopes: () => Scopes): AnyNode | undefined {
  if (node.type === 'Identifier') return onlyValue(scopes().variableOf(node));
  const object =
    node.type === 'MemberExpression' && node.object.type === 'Identifier' && constantAt(node.object, scopes);
  if (!object || object.type !== 'ObjectExpression') return undefined;
  const property = object.properties.findLast((one) => one.type !== 'Property' || keyName(one) === lastName(node));
  return property?.type === 'Property' ? property.value : undefined;
}

export function textPartsOf(root: AnyNode | undefined, scopes: () => Scopes): TextPart[] {
  const open = new Set<AnyNode>();
  let visits = 0;
  const inTemplate = ({ quasis, expressions }: TemplateLiteral, isRaw: boolean): TextPart[] =>
    quasis.flatMap((node, at) => {
      const text = (isRaw ? undefined : node.value.cooked) ?? node.value.raw;
      const start = text.length === node.end - node.start ? node.start : undefined;
      return [{ text, node, start }, ...partsOf(expressions[at])];
    });
  const joined = (list: AnyNode, separator: AnyNode | undefined): TextPart[] | undefined => {
    const array = constantAt(list, scopes) ?? list;
    if (array.type !== 'ArrayExpression' || !separator) return undefined;
    return array.elements.flatMap((item, at) => [...(at > 0 ? partsOf(separator) : []), ...partsOf(item ?? undefined)]);
  };
  const read = (node: AnyNode): TextPart[] | undefined => {
    const text = stringValue(node);
    if (text !== undefined)
      return [{ text, node, start: text.length === node.end - node.start - 2 ? node.start + 1 : undefined }];
    if (node.type === 'TemplateLiteral') return inTemplate(node, false);
    if (node.type === 'TaggedTemplateExpression')
      return lastName(node.tag) === 'raw' ? inTemplate(node.quasi, true) : undefined;
    if (node.type === 'BinaryExpression')
      return node.operator === '+' ? [node.left, node.right].flatMap(partsOf) : undefined;
    if (node.type === 'CallExpression')
      return node.callee.type === 'MemberExpression' && keyName(node.callee) === 'join'
        ? joined(node.callee.object, node.arguments[0])
        : undefined;
    const constant = constantAt(node, scopes);
    return constant && partsOf(constant);
  };
  function partsOf(node: AnyNode | undefined): TextPart[] {
    if (!node) return [];
    if (++visits > MAX_VISITS || open.size > 100 || open.has(node)) return [{ node }];
    open.add(node);
    const parts = read(node) ?? [{ node }];
    open.delete(node);
    return parts;
  }
  return partsOf(root);
}

/** With `unknown` for each value that is not known. */
export const textOf = (node: AnyNode | undefined, scopes: () => Scopes, unknown: string): string =>
  textPartsOf(node, scopes)
    .map(({ text = unknown }) => text)
    .join('');
