import { parse, parseExpression, type ParserPlugin } from '@babel/parser';
import type { Pattern, Program } from 'acorn';
import { memoize } from '../core/collections.js';
import { isStackOverflow } from '../core/errors.js';
import { asEstree, type Loose } from './estree.js';
import { childKeysOf, type ParsedScript, type ParseFault, parseScript } from './javascript.js';
import { TypeScopeReader } from './stated-types.js';

const COMMON: ParserPlugin[] = ['decorators-legacy', 'decoratorAutoAccessors', 'exportDefaultFrom'];

/** `<T>value` is a cast in a .ts file and an element elsewhere. A .js file may be either, or Flow. */
function dialectsOf(extension: string): ParserPlugin[][] {
  if (/^m?ts$/.test(extension)) return [['typescript'], ['typescript', 'jsx']];
  return extension === 'tsx'
    ? [['typescript', 'jsx']]
    : [
        ['jsx', 'flow'],
        ['typescript', 'jsx'],
      ];
}

/** TypeScript, JSX or Flow, as the tree that is left once the types are gone. */
export function parseCompiled(text: string, extension: string): ParsedScript {
  let fault: ParseFault = { offset: -1, reason: '' };
  for (const dialect of dialectsOf(extension)) {
    try {
      const { program } = parse(text, {
        plugins: [...COMMON, ...dialect],
        sourceType: 'module',
        strictMode: false,
        // What a build would refuse is its own business.
        errorRecovery: true,
        ranges: true,
        attachComment: false,
        createImportExpressions: true,
      });
      return {
        program: new Eraser(text).erase(program as unknown as Loose) as unknown as Program,
        grammar: 'allowed',
        trailingCommas: [],
      };
    } catch (error) {
      if (!(error instanceof SyntaxError) || isStackOverflow(error)) throw error;
      const { pos: offset = 0 } = error as SyntaxError & { pos?: number };
      if (offset > fault.offset) fault = { offset, reason: error.message.replace(/\.? \(\d+:\d+\)$/, '') };
    }
  }
  return { ...parseScript(text, 2026), grammar: 'broken', fault };
}

function expressionIn(text: string, startIndex = 0): Loose | undefined {
  try {
    const options = { allowAwaitOutsideFunction: true, ranges: true, startIndex, startColumn: 0 };
    return parseExpression(text, { ...options, plugins: ['typescript'] }) as unknown as Loose;
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    return undefined;
  }
}

export const isExpression = (text: string): boolean => expressionIn(text) !== undefined;
export const isBlock = (text: string): boolean => isExpression(`()=>{${text}\n}`);

/** A list of patterns that stands at an offset. None where it is no such list. */
export function parseParameters(text: string, start: number): Pattern[] {
  const arrow = expressionIn(`(${text})=>0`, start - 1);
  return arrow?.type === 'ArrowFunctionExpression' ? (new Eraser('').erase(arrow).params as Pattern[]) : [];
}

const TYPE_ONLY =
  /^(TS(Interface|TypeAlias)Declaration|TSDeclare(Function|Method)|TSIndexSignature|TSNamespaceExportDeclaration|TypeAlias|OpaqueType|InterfaceDeclaration|Declare\w+)$/;
const CAST = /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|TypeCastExpression)$/;

const roleOf = memoize((type: string) => ({
  isDeclaration: type.endsWith('Declaration'),
  isTypeOnly: TYPE_ONLY.test(type),
  isCast: CAST.test(type),
  isTypeScript: type.startsWith('TS'),
}));

class Eraser {
  readonly #types = new TypeScopeReader();

  constructor(private readonly text: string) {}

  erase(program: Loose): Loose {
    return Object.assign(this.#convert(program) ?? program, { typeScope: this.#types.scope });
  }

  #convert(node: Loose): Loose | undefined {
    const { type } = node;
    if (type === 'Identifier') return node;
    const role = roleOf(type);
    if (role.isDeclaration || node.typeParameters) this.#types.note(node);
    if (node.exportKind === 'type' && node.declaration) this.#types.note(node.declaration as Loose);
    if (role.isTypeOnly || node.declare || (node.abstract === true && !node.body) || node.exportKind === 'type')
      return undefined;
    if (type === 'ImportDeclaration' && node.importKind !== 'value' && node.importKind) return undefined;
    if (role.isCast) {
      const inner = this.#convert(node.expression as Loose);
      if (inner && node.typeAnnotation) inner.castTo = node.typeAnnotation;
      return inner;
    }
    const plain = asEstree(role.isTypeScript ? asPlain(node) : node, this.text);
    for (const key of childKeysOf(plain.type)) {
      const value = plain[key] as Loose | (Loose | null)[] | null | undefined;
      if (Array.isArray(value)) this.#convertAll(value);
      else if (value) {
        const converted = this.#convert(value);
        if (converted !== value) plain[key] = converted ?? null;
      }
    }
    if (plain.type === 'ExportDefaultDeclaration' && !plain.declaration) return undefined;
    return plain;
  }

  #convertAll(items: (Loose | null)[]): void {
    let kept = 0;
    for (const item of items) {
      const converted = item && this.#convert(item);
      if (converted !== undefined) items[kept++] = converted;
    }
    if (kept < items.length) items.length = kept;
  }
}

/** The TypeScript nodes that leave code behind, as the nearest plain JavaScript. */
function asPlain(node: Loose): Loose {
  const { start, end, range } = node;
  const at = { start, end, range };
  const variable = (init: unknown): Loose => ({
    ...at,
    type: 'VariableDeclaration',
    kind: 'var',
    declarations: [{ ...at, type: 'VariableDeclarator', id: node.id, init }],
  });
  switch (node.type) {
    case 'TSParameterProperty':
      return Object.assign(node.parameter as Loose, { isProperty: true });
    case 'TSEnumDeclaration':
      return variable({
        ...at,
        type: 'ArrayExpression',
        elements: (node.members as Loose[]).flatMap(({ initializer }) => initializer ?? []),
      });
    case 'TSImportEqualsDeclaration':
      return variable(null);
    case 'TSModuleDeclaration': {
      let body = node.body as Loose | undefined;
      while (body?.type === 'TSModuleDeclaration') body = body.body as Loose | undefined;
      return variable({
        ...at,
        type: 'FunctionExpression',
        id: null,
        params: [],
        body: { ...at, type: 'BlockStatement', body: body?.body ?? [] },
      });
    }
    case 'TSExportAssignment':
      return { ...at, type: 'ExpressionStatement', expression: node.expression };
    default:
      return node;
  }
}
