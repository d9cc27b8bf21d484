import { parse, parseExpression, type ParserPlugin } from '@babel/parser';
import type { Program } from 'acorn';
import { memoize, own } from '../core/collections.js';
import { isStackOverflow } from '../core/errors.js';
import { asEstree, type Loose } from './estree.js';
import { childKeysOf, type ParsedScript, type ParseFault, parseScript } from './javascript.js';

declare module 'acorn' {
  interface Node {
    /** The built-in type that an annotation gives it, or its result if it is a function. */
    declaredType?: string;
  }
}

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

export function isExpression(text: string): boolean {
  try {
    parseExpression(text, { plugins: ['typescript'], allowAwaitOutsideFunction: true });
    return true;
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    return false;
  }
}

const TYPE_ONLY =
  /^(TS(Interface|TypeAlias)Declaration|TSDeclare(Function|Method)|TSIndexSignature|TSNamespaceExportDeclaration|TypeAlias|OpaqueType|InterfaceDeclaration|Declare\w+)$/;
const CAST = /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|TypeCastExpression)$/;
const KEYWORD_TYPES: Record<string, string> = {
  TSStringKeyword: 'String',
  TSNumberKeyword: 'Number',
  TSArrayType: 'Array',
  TSTupleType: 'Array',
};
const ALIASES: Record<string, string> = {
  ReadonlyArray: 'Array',
  NodeListOf: 'NodeList',
  HTMLCollectionOf: 'HTMLCollection',
};

const roleOf = memoize((type: string) => ({
  /** The key of the name that it declares. */
  names: /^Import\w*Specifier$/.test(type) ? 'local' : /Declaration$|Alias$/.test(type) ? 'id' : undefined,
  isTypeOnly: TYPE_ONLY.test(type),
  isCast: CAST.test(type),
  isTypeScript: type.startsWith('TS'),
}));

class Eraser {
  /** Imported and declared types, such as React's `KeyboardEvent`, are not the built-ins of that name. */
  readonly #ownTypes = new Set<string>();
  /** The outermost cast speaks first. */
  readonly #cast: [node: Loose, annotation: Loose][] = [];
  readonly #annotated: [node: Loose, annotation: Loose][] = [];

  constructor(private readonly text: string) {}

  erase(program: Loose): Loose | undefined {
    const erased = this.#convert(program);
    for (const [node, annotation] of [...this.#cast.reverse(), ...this.#annotated])
      node.declaredType ??= this.#nameOf(annotation);
    return erased;
  }

  #convert(node: Loose): Loose | undefined {
    const { type } = node;
    if (type === 'Identifier' && !node.typeAnnotation) return node;
    const role = roleOf(type);
    if (role.names && node[role.names]) this.#ownTypes.add(String((node[role.names] as Loose).name));
    if (role.isTypeOnly || node.declare || (node.abstract === true && !node.body) || node.exportKind === 'type')
      return undefined;
    if (type === 'ImportDeclaration' && node.importKind !== 'value' && node.importKind) {
      for (const specifier of node.specifiers as Loose[]) this.#convert(specifier);
      return undefined;
    }
    if (role.isCast) {
      const inner = this.#convert(node.expression as Loose);
      if (inner && node.typeAnnotation) this.#cast.push([inner, node.typeAnnotation as Loose]);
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
    const annotation = (plain.typeAnnotation ?? plain.returnType) as Loose | undefined;
    if (annotation) this.#annotated.push([plain, annotation]);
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

  #nameOf(type: Loose): string | undefined {
    if (type.type === 'TSTypeAnnotation' || type.type === 'TSTypeOperator')
      return type.operator === 'keyof' ? undefined : this.#nameOf(type.typeAnnotation as Loose);
    if (type.type === 'TSUnionType') {
      const names = (type.types as Loose[])
        .filter((one) => !/^TS(Null|Undefined)Keyword$/.test(one.type))
        .map((one) => this.#nameOf(one));
      return names.every((name) => name === names[0]) ? names[0] : undefined;
    }
    const name = type.type === 'TSTypeReference' ? ((type.typeName as Loose).name as string | undefined) : undefined;
    return name === undefined
      ? KEYWORD_TYPES[type.type]
      : this.#ownTypes.has(name)
        ? undefined
        : (own(ALIASES, name) ?? name);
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
      return node.parameter as Loose;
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
