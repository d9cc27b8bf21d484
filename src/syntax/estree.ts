// Babel's nodes as ESTree's. Its own `estree` plugin does the same, but nearly doubles the time of a parse.

/** A node of Babel's tree, which has more kinds than ESTree. */
export interface Loose {
  type: string;
  start: number;
  end: number;
  [key: string]: unknown;
}

const spanOf = ({ start, end, range }: Loose) => ({ start, end, range });
const rawOf = (node: Loose): unknown => (node.extra as { raw?: string } | undefined)?.raw;
const literal = (node: Loose, value: unknown, raw = rawOf(node)): Loose => ({
  type: 'Literal',
  start: node.start,
  end: node.end,
  range: node.range,
  value,
  raw,
});

/** Null for one that this Node does not know, as in ESTree. */
function regExpOf({ pattern, flags }: Loose): RegExp | null {
  try {
    return new RegExp(String(pattern), String(flags));
  } catch {
    return null;
  }
}

/** Babel makes one node of a method and its function. */
function functionOf(method: Loose, text: string): Loose {
  const { params, body, async, generator, returnType, typeParameters, end } = method;
  const start = (typeParameters as Loose | undefined)?.start ?? text.indexOf('(', (method.key as Loose).end);
  return {
    type: 'FunctionExpression',
    start,
    end,
    range: [start, end],
    id: null,
    expression: false,
    params,
    body,
    async,
    generator,
    returnType,
  };
}

const isLink = (node: unknown): node is Loose => /^Optional(Member|Call)/.test((node as Loose).type);
const isParenthesized = (node: Loose): boolean =>
  (node.extra as { parenthesized?: true } | undefined)?.parenthesized === true;

/** Only the last link of an optional chain stands in a `ChainExpression`. */
function chainOf(last: Loose): Loose {
  for (let link: Loose | undefined = last; link;) {
    link.type = link.type.replace('Optional', '');
    let inner = (link.object ?? link.callee) as Loose;
    while (inner.type === 'TSNonNullExpression' && !isParenthesized(inner)) inner = inner.expression as Loose;
    link = isLink(inner) && !isParenthesized(inner) ? inner : undefined;
  }
  return { type: 'ChainExpression', ...spanOf(last), expression: last };
}

/** Converts one node and not those below it. `text` is the script's. */
export function asEstree(node: Loose, text: string): Loose {
  switch (node.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
      return literal(node, node.value);
    case 'BooleanLiteral':
    case 'NullLiteral':
      return literal(node, node.value ?? null, String(node.value ?? null));
    case 'BigIntLiteral':
      return { ...literal(node, BigInt(String(node.value))), bigint: node.value };
    case 'RegExpLiteral':
      return { ...literal(node, regExpOf(node)), regex: { pattern: node.pattern, flags: node.flags } };
    case 'PrivateName':
      return { type: 'PrivateIdentifier', ...spanOf(node), name: (node.id as Loose).name };
    case 'ObjectProperty':
      return Object.assign(node, { type: 'Property', kind: 'init' });
    case 'ObjectMethod': {
      const { key, computed, method, kind } = node;
      const value = functionOf(node, text);
      return {
        type: 'Property',
        ...spanOf(node),
        key,
        computed,
        method,
        shorthand: false,
        kind: method ? 'init' : kind,
        value,
      };
    }
    case 'ClassMethod':
    case 'ClassPrivateMethod': {
      const { key, computed = false, kind, static: isStatic } = node;
      return {
        type: 'MethodDefinition',
        ...spanOf(node),
        key,
        computed,
        kind,
        static: isStatic,
        value: functionOf(node, text),
      };
    }
    case 'ClassProperty':
    case 'ClassPrivateProperty':
    case 'ClassAccessorProperty':
      return Object.assign(node, { type: 'PropertyDefinition', computed: node.computed ?? false });
    case 'OptionalMemberExpression':
    case 'OptionalCallExpression':
      return chainOf(node);
    case 'ArrowFunctionExpression':
      node.expression = (node.body as Loose).type !== 'BlockStatement';
      return node;
    case 'Program':
    case 'BlockStatement':
      for (const { value, ...directive } of ((node.directives ?? []) as Loose[]).toReversed()) {
        const { raw, expressionValue, rawValue } = (value as Loose).extra as Record<string, string>;
        const expression = literal(value as Loose, expressionValue, raw);
        (node.body as Loose[]).unshift({
          type: 'ExpressionStatement',
          ...spanOf(directive as Loose),
          expression,
          directive: rawValue,
        });
      }
      return node;
    case 'ExportNamedDeclaration': {
      const [only, another] = node.specifiers as Loose[];
      return only?.type === 'ExportNamespaceSpecifier' && !another
        ? { ...node, type: 'ExportAllDeclaration', exported: only.exported }
        : node;
    }
    default:
      return node;
  }
}
