// Styles that are written as an object, as in JSX's `style` and Emotion's `css`.
import type { AnyNode } from 'acorn';
import { keyName } from '../../../syntax/javascript.js';
import { PLACEHOLDER } from '../../../syntax/template-tags.js';
import type { Scopes } from '../scopes.js';
import { constantAt, textOf } from '../texts.js';
import { hyphenated, type StylePart } from './style-string.js';

const MAX_DEPTH = 5;

/** The values that an expression chooses among. */
function choicesOf(node: AnyNode | null | undefined, scopes: () => Scopes, depth: number): AnyNode[] {
  const among = (...nodes: (AnyNode | null)[]): AnyNode[] => nodes.flatMap((one) => choicesOf(one, scopes, depth + 1));
  if (!node || depth > MAX_DEPTH) return [];
  if (node.type === 'ConditionalExpression') return among(node.consequent, node.alternate);
  if (node.type === 'LogicalExpression')
    return node.operator === '&&' ? among(node.right) : among(node.left, node.right);
  if (node.type === 'ArrayExpression') return among(...node.elements);
  if (node.type === 'ArrowFunctionExpression') return among(node.body);
  const constant = constantAt(node, scopes);
  return constant ? among(constant) : [node];
}

/** One part for each declaration. An object under a key is a nested rule. */
export function declarationsOfObject(given: AnyNode | undefined, scopes: () => Scopes, depth = 0): StylePart[] {
  const properties = choicesOf(given, scopes, depth).flatMap((one) =>
    one.type === 'ObjectExpression' ? one.properties : [],
  );
  return properties.flatMap((property): StylePart[] => {
    if (property.type !== 'Property') return declarationsOfObject(property.argument, scopes, depth + 1);
    const { key: node, value } = property;
    const name = keyName(property);
    // A constant's styles apply where it is used.
    const sink = given && (node.start < given.start || node.end > given.end) ? given : undefined;
    if (name === undefined) return [];
    if (value.type === 'ObjectExpression')
      return [
        { text: `${name}{`, node, sink },
        ...declarationsOfObject(value, scopes, depth + 1),
        { text: '}', node, sink },
      ];
    // The browser drops a choice that it lacks, so the other one is no fallback.
    const values = value.type === 'ArrayExpression' ? choicesOf(value, scopes, depth) : [value];
    return values.map((one) => ({ text: `${hyphenated(name)}:${textOf(one, scopes, PLACEHOLDER)};`, node, sink }));
  });
}
