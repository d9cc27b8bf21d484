import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/python';
import type { Code } from './code.js';

/** The modules that a hook usually imports, none of which exits or prints for it. */
const STANDARD =
  /^(__future__|sys|os|json|re|pathlib|subprocess|typing|datetime|time|shlex|shutil|fnmatch|glob|argparse|collections|dataclasses|enum|functools|itertools|hashlib|logging|random|tempfile|textwrap|traceback|urllib|io|ast|contextlib|platform|string|math|uuid|dotenv|yaml|requests)(\.|$)/;

/** Nothing where the script does not parse. */
export function codeFromPython(text: string): Code[] | undefined {
  const tree = parser.parse(text);
  let isBroken = false;
  tree.iterate({ enter: ({ type }) => void (isBroken ||= type.isError) });
  return isBroken ? undefined : childrenOf(tree.topNode).map((node) => new Converter(text).convert(node));
}

export function pythonFaultIn(text: string): { offset: number; reason: string } | undefined {
  let offset: number | undefined;
  parser.parse(text).iterate({ enter: ({ type, from }) => void (offset ??= type.isError ? from : undefined) });
  return offset === undefined ? undefined : { offset, reason: 'this is not valid Python' };
}

function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.name !== 'Comment') children.push(child);
  }
  return children;
}

/** The comma-separated parts between a pair of brackets. */
function listedIn(node: SyntaxNode | undefined): SyntaxNode[][] {
  const items: SyntaxNode[][] = [[]];
  for (const child of node ? childrenOf(node).slice(1, -1) : []) {
    if (child.name === ',') items.push([]);
    else items.at(-1)?.push(child);
  }
  return items.filter((item) => item.length > 0);
}

class Converter {
  constructor(private readonly text: string) {}

  readonly convert = (node: SyntaxNode | undefined): Code => {
    if (!node) return { start: 0, end: 0, is: 'other', parts: [] };
    const at = { start: node.from, end: node.to };
    const children = childrenOf(node);
    const [first, second, third] = children;
    const all = (): Code[] => children.map(this.convert);
    switch (node.name) {
      case 'VariableName':
        return { ...at, is: 'name', name: this.#textOf(node) };
      case 'PropertyName':
        return { ...at, is: 'constant', value: this.#textOf(node) };
      case 'Number':
        return { ...at, is: 'constant', value: Number(this.#textOf(node)) };
      case 'Boolean':
      case 'None':
        return { ...at, is: 'constant', value: node.name === 'None' ? null : this.#textOf(node) === 'True' };
      case 'String':
      case 'FormatString':
        return this.#string(node);
      case 'ContinuedString':
        return { ...at, is: 'concatenation', parts: all() };
      case 'BinaryExpression': {
        const operator = this.#textOf(second);
        return {
          ...at,
          is: operator === '+' || operator === '%' ? 'concatenation' : operator === 'or' ? 'fallback' : 'other',
          parts: [this.convert(first), this.convert(children.at(-1))],
        };
      }
      case 'ParenthesizedExpression':
      case 'AwaitExpression':
        return this.convert(second);
      case 'ExpressionStatement':
        return this.convert(first);
      case 'MemberExpression':
        return { ...at, is: 'member', object: this.convert(first), key: this.convert(third ?? second) };
      case 'Subscript':
        return children.length === 3 ? this.convert(second) : { ...at, is: 'other', parts: all() };
      case 'CallExpression': {
        const items = listedIn(second);
        const named = items.filter((item) => item[1]?.name === 'AssignOp');
        const args = items
          .filter((item) => !named.includes(item))
          .map((item): Code =>
            item.length === 1 ? this.convert(item[0]) : { ...at, is: 'other', parts: item.map(this.convert) },
          );
        return {
          ...at,
          is: 'call',
          callee: this.convert(first),
          args,
          named: Object.fromEntries(named.map(([name, , value]) => [this.#textOf(name), this.convert(value)])),
        };
      }
      case 'ArrayExpression':
        return { ...at, is: 'other', parts: listedIn(node).flat().map(this.convert) };
      case 'DictionaryExpression':
        return {
          ...at,
          is: 'object',
          entries: listedIn(node).map((item) => {
            const key = this.convert(item[0]);
            return [
              key.is === 'constant' && item.length === 3 ? String(key.value) : undefined,
              this.convert(item.at(-1)),
            ];
          }),
        };
      case 'AssignStatement':
        if (children.some(({ name }) => name === ','))
          return {
            ...at,
            is: 'other',
            parts: children.map((child, index) =>
              index < children.length - 1 && child.name === 'VariableName' ? this.#forget(child) : this.convert(child),
            ),
          };
        return { ...at, is: 'assignment', target: this.convert(first), value: this.convert(children.at(-1)) };
      case 'UpdateStatement':
        return { ...at, is: 'other', parts: [this.convert(third), this.#forget(first)] };
      case 'FunctionDefinition': {
        const params = listedIn(node.getChild('ParamList') ?? undefined).map((item): [string, Code?] => [
          this.#textOf(item.find(({ name }) => name === 'VariableName')),
          item.at(-2)?.name === 'AssignOp' ? this.convert(item.at(-1)) : undefined,
        ]);
        const value: Code = { ...at, is: 'function', params, body: [this.convert(children.at(-1))] };
        return { ...at, is: 'assignment', target: this.convert(node.getChild('VariableName') ?? undefined), value };
      }
      case 'IfStatement':
      case 'ForStatement':
      case 'WhileStatement':
      case 'TryStatement':
      case 'MatchClause': {
        if (/^__name__\s*==\s*.__main__.$/.test(this.#textOf(second))) return this.convert(third);
        let isTrouble = false;
        const parts = children.map((child): Code => {
          if (/^(except|else|finally)$/.test(child.name)) isTrouble = child.name === 'except';
          return child.name === 'Body'
            ? { ...at, is: 'branch', body: [this.convert(child)], isTrouble }
            : this.convert(child);
        });
        return { ...at, is: 'other', parts };
      }
      case 'ReturnStatement':
        return {
          ...at,
          is: 'return',
          value: children.length > 2 ? { ...at, is: 'other', parts: all() } : second && this.convert(second),
        };
      case 'ImportStatement':
        return { ...at, is: 'other', parts: this.#imports(node) };
      default:
        return { ...at, is: 'other', parts: all() };
    }
  };

  #textOf(node: SyntaxNode | undefined): string {
    return node ? this.text.slice(node.from, node.to) : '';
  }

  #forget(node: SyntaxNode | undefined): Code {
    const target = this.convert(node);
    return { start: target.start, end: target.end, is: 'assignment', target, value: this.convert(undefined) };
  }

  #string(node: SyntaxNode): Code {
    const at = { start: node.from, end: node.to };
    const [opening = '', prefix = '', quote = ''] = /^([a-z]*)("""|'''|"|')/i.exec(this.#textOf(node)) ?? [];
    const literal = (from: number, to: number): Code => {
      const raw = this.text.slice(from, to);
      const value = /r/i.test(prefix)
        ? raw
        : raw.replace(/\\(["'\\n])/g, (_, character: string) => (character === 'n' ? '\n' : character));
      return { ...at, is: 'constant', value: node.name === 'FormatString' ? value.replace(/([{}])\1/g, '$1') : value };
    };
    const parts: Code[] = [];
    let from = node.from + opening.length;
    for (const replacement of node.getChildren('FormatReplacement')) {
      parts.push(literal(from, replacement.from), this.convert(childrenOf(replacement)[1]));
      from = replacement.to;
    }
    const last = literal(from, node.to - quote.length);
    return parts.length === 0 ? last : { ...at, is: 'concatenation', parts: [...parts, last] };
  }

  #imports(node: SyntaxNode): Code[] {
    const tokens = childrenOf(node)
      .map((child) => this.#textOf(child))
      .filter((token) => token !== '(' && token !== ')');
    const keyword = tokens.indexOf('import');
    const from = keyword > 0 ? `${tokens.slice(1, keyword).join('')}.` : '';
    return tokens
      .slice(keyword + 1)
      .map((token) => (token === 'as' ? ' ' : token))
      .join('')
      .split(',')
      .map((item) => {
        const [imported = '', alias] = item.split(' ');
        const path = from + (alias || from ? imported : (imported.split('.')[0] ?? ''));
        return {
          start: node.from,
          end: node.to,
          is: 'import',
          name: alias ?? path.slice(from.length),
          path,
          isLocal: !STANDARD.test(path),
        };
      });
  }
}
