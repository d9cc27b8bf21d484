import { tsPlugin } from '@sveltejs/acorn-typescript';
import { type AnyNode, Parser } from 'acorn';
import { KEYS } from 'eslint-visitor-keys';
import { once } from '../../core/collections.js';
import { isStackOverflow } from '../../core/errors.js';
import { isFunction, keyName, stringValue } from '../../syntax/javascript.js';
import type { Code } from './code.js';

const typeScriptParser = once(() => Parser.extend(tsPlugin()));

/** Nothing where the script does not parse. */
export function codeFromJavaScript(text: string, isTypeScript: boolean): Code[] | undefined {
  for (const sourceType of ['module', 'script'] as const) {
    try {
      const options = {
        ecmaVersion: 'latest',
        sourceType,
        allowReturnOutsideFunction: true,
        allowHashBang: true,
        locations: isTypeScript,
      } as const;
      return block((isTypeScript ? typeScriptParser() : Parser).parse(text, options).body);
    } catch (error) {
      if (isStackOverflow(error)) throw error;
    }
  }
  return undefined;
}

/** Function declarations are hoisted. */
function block(statements: readonly AnyNode[]): Code[] {
  const isHoisted = (node: AnyNode): boolean =>
    (node.type === 'ExportNamedDeclaration' ? node.declaration : node)?.type === 'FunctionDeclaration';
  return [...statements.filter(isHoisted), ...statements.filter((node) => !isHoisted(node))].map(convert);
}

function convert(node: AnyNode): Code {
  const at = { start: node.start, end: node.end };
  const other = (...parts: (Code | null | undefined)[]): Code => ({
    ...at,
    is: 'other',
    parts: parts.filter((part) => part !== undefined && part !== null),
  });
  const branch = (body: AnyNode | null | undefined, isTrouble = false): Code | undefined =>
    body ? { ...at, is: 'branch', body: [convert(body)], isTrouble } : undefined;
  if (isFunction(node)) {
    const params = node.params.map((param): [string, Code?] =>
      param.type === 'AssignmentPattern' && param.left.type === 'Identifier'
        ? [param.left.name, convert(param.right)]
        : [param.type === 'Identifier' ? param.name : ''],
    );
    const body: Code[] =
      node.body.type === 'BlockStatement'
        ? block(node.body.body)
        : [{ ...at, is: 'return', value: convert(node.body) }];
    const value: Code = { ...at, is: 'function', params, body };
    return node.type === 'FunctionDeclaration' && node.id ? assign(node.id, value) : value;
  }
  switch (node.type) {
    case 'Literal':
      return node.regex || node.bigint ? other() : { ...at, is: 'constant', value: node.value as string };
    case 'TemplateLiteral': {
      const parts = node.quasis.flatMap((quasi, index): Code[] => [
        { ...at, is: 'constant', value: quasi.value.cooked ?? '' },
        ...node.expressions.slice(index, index + 1).map(convert),
      ]);
      return { ...at, is: 'concatenation', parts };
    }
    case 'BinaryExpression':
      return {
        ...at,
        is: node.operator === '+' ? 'concatenation' : 'other',
        parts: [convert(node.left), convert(node.right)],
      };
    case 'LogicalExpression':
      return node.operator !== '&&' && node.right.type !== 'CallExpression'
        ? { ...at, is: 'fallback', parts: [convert(node.left), convert(node.right)] }
        : other(convert(node.left), branch(node.right));
    case 'Identifier':
      return { ...at, is: 'name', name: node.name };
    case 'MemberExpression':
      return {
        ...at,
        is: 'member',
        object: convert(node.object),
        key: node.computed ? convert(node.property) : { ...at, is: 'constant', value: keyName(node) ?? '' },
      };
    case 'CallExpression':
    case 'NewExpression':
      return { ...at, is: 'call', callee: convert(node.callee), args: node.arguments.map(convert), named: {} };
    case 'ObjectExpression':
      return {
        ...at,
        is: 'object',
        entries: node.properties.map((one) =>
          one.type === 'Property' ? [keyName(one), convert(one.value)] : [undefined, convert(one.argument)],
        ),
      };
    case 'VariableDeclarator':
      return assign(node.id, node.init ? convert(node.init) : other());
    case 'AssignmentExpression':
      return assign(node.left, node.operator === '=' ? convert(node.right) : other(convert(node.right)));
    case 'UpdateExpression':
      return assign(node.argument, other());
    case 'ImportDeclaration': {
      const from = (stringValue(node.source) ?? '').replace(/^node:/, '');
      return other(
        ...node.specifiers.map((one): Code => {
          const path =
            one.type === 'ImportSpecifier' && one.imported.type === 'Identifier'
              ? `${from}.${one.imported.name}`
              : from;
          return { ...at, is: 'import', name: one.local.name, path, isLocal: from.startsWith('.') };
        }),
      );
    }
    case 'BlockStatement':
      return other(...block(node.body));
    case 'IfStatement':
    case 'ConditionalExpression':
      return other(convert(node.test), branch(node.consequent), branch(node.alternate));
    case 'SwitchCase':
      return { ...at, is: 'branch', body: block(node.consequent) };
    case 'TryStatement':
      return other(branch(node.block), branch(node.handler?.body, true), node.finalizer && convert(node.finalizer));
    case 'ReturnStatement':
      return { ...at, is: 'return', value: node.argument ? convert(node.argument) : undefined };
    case 'ExpressionStatement':
    case 'ChainExpression':
      return convert(node.expression);
    case 'AwaitExpression':
      return convert(node.argument);
    default: {
      // `value as Type` and `value!`.
      if (node.type.startsWith('TS') && 'expression' in node && typeof node.expression === 'object')
        return convert(node.expression as AnyNode);
      const parts = (KEYS[node.type] ?? [])
        .flatMap((key) => (node as unknown as Record<string, AnyNode | AnyNode[] | null>)[key] ?? [])
        .filter(Boolean)
        .map(convert);
      return /^(For|While|DoWhile)/.test(node.type) ? { ...at, is: 'branch', body: parts } : other(...parts);
    }
  }
}

/** Destructuring becomes one assignment for each name. */
function assign(target: AnyNode, value: Code): Code {
  const at = { start: target.start, end: target.end };
  if (target.type === 'AssignmentPattern') return assign(target.left, value);
  if (target.type !== 'ObjectPattern') return { ...at, is: 'assignment', target: convert(target), value };
  const held: Code = { ...at, is: 'name', name: `#${target.start}` };
  const parts = target.properties.flatMap((one) =>
    one.type === 'Property'
      ? assign(one.value, {
          start: one.start,
          end: one.end,
          is: 'member',
          object: held,
          key: { ...at, is: 'constant', value: keyName(one) ?? '' },
        })
      : [],
  );
  return { ...at, is: 'other', parts: [{ ...at, is: 'assignment', target: held, value }, ...parts] };
}
