// TypeScript's types as plain data, as far as they can say what a value is.
import type { AnyNode } from 'acorn';
import { once } from '../core/collections.js';
import type { Loose } from './estree.js';

export type Stated =
  /** `name` may have dots. */
  | { is: 'named'; name: string; args: Stated[] }
  | { is: 'object'; members: Record<string, Stated>; index?: Stated }
  | { is: 'function'; params: Stated[]; result: Stated }
  | { is: 'tuple' | 'union' | 'intersection'; parts: Stated[] }
  /** `T['name']`, or without a name `T[number]`. */
  | { is: 'member'; of: Stated; name?: string }
  | { is: 'null' | 'unknown' };

export interface Import {
  from: string;
  /** `*` for the module itself. */
  name: string;
}

/** The names of a module's types. Blocks are not told apart, so a name that is declared twice is unknown. */
export interface TypeScope {
  declared: Record<string, { params: string[]; type: Stated }>;
  imported: Record<string, Import>;
  /** A local name, or another module's, by the name that it is exported as. */
  exported: Record<string, string | Import>;
  /** The modules of `export *`. */
  passesOn: string[];
}

declare module 'acorn' {
  interface Node {
    /** The outermost cast that stood around it. */
    castTo?: Loose;
    /** Set on the parameter of `constructor(private name: Type)`. */
    isProperty?: true;
  }
  interface Program {
    typeScope?: () => TypeScope;
  }
}

const UNKNOWN: Stated = { is: 'unknown' };
const named = (name: string, ...args: Stated[]): Stated => ({ is: 'named', name, args });
const listIn = (node: unknown, key: string): Loose[] => ((node as Loose | undefined)?.[key] ?? []) as Loose[];

function nameOf(given: unknown): string {
  const { left, right, object, property, name, value } = (given ?? {}) as Partial<Loose>;
  return (left ?? object) ? `${nameOf(left ?? object)}.${nameOf(right ?? property)}` : String(name ?? value ?? '');
}

const referenceTo = (name: unknown, args: unknown): Stated =>
  named(nameOf(name), ...listIn(args, 'params').map(statedBy));

const signatureOf = (node: Loose): Stated => ({
  is: 'function',
  params: listIn(node, node.parameters ? 'parameters' : 'params').map((one) => statedBy(one.typeAnnotation)),
  result: statedBy(node.returnType ?? node.typeAnnotation),
});

function statedBy(given: unknown): Stated {
  const node = given as Loose | undefined;
  switch (node?.type) {
    case 'TSTypeAnnotation':
    case 'TSParenthesizedType':
    case 'TSOptionalType':
      return statedBy(node.typeAnnotation);
    case 'TSTypeOperator':
      return node.operator === 'readonly' ? statedBy(node.typeAnnotation) : UNKNOWN;
    case 'TSNamedTupleMember':
      return statedBy(node.elementType);
    case 'TSStringKeyword':
    case 'TSTemplateLiteralType':
      return named('String');
    case 'TSLiteralType':
      return /^(String|Template)Literal$/.test((node.literal as Loose).type) ? named('String') : UNKNOWN;
    case 'TSNumberKeyword':
      return named('Number');
    case 'TSNullKeyword':
    case 'TSUndefinedKeyword':
      return { is: 'null' };
    case 'TSArrayType':
      return named('Array', statedBy(node.elementType));
    case 'TSTupleType':
      return { is: 'tuple', parts: listIn(node, 'elementTypes').map(statedBy) };
    case 'TSUnionType':
    case 'TSIntersectionType':
      return { is: node.type === 'TSUnionType' ? 'union' : 'intersection', parts: listIn(node, 'types').map(statedBy) };
    case 'TSTypeReference':
    case 'TSExpressionWithTypeArguments':
      return referenceTo(node.typeName ?? node.expression, node.typeParameters);
    case 'TSFunctionType':
      return signatureOf(node);
    case 'TSTypeLiteral':
      return objectOf(listIn(node, 'members'));
    case 'TSIndexedAccessType': {
      const index = node.indexType as Loose;
      if (index.type !== 'TSNumberKeyword' && index.type !== 'TSLiteralType') return UNKNOWN;
      return { is: 'member', of: statedBy(node.objectType), name: index.literal ? nameOf(index.literal) : undefined };
    }
    default:
      return UNKNOWN;
  }
}

/** The members of an interface, or those of a class's instances. */
function objectOf(list: readonly Loose[]): Stated {
  const members = new Map<string, Stated>();
  for (const member of list.filter((one) => one.key && !one.computed && !one.static && one.kind !== 'set')) {
    const method = (
      member.type === 'MethodDefinition' ? member.value : member.type === 'TSMethodSignature' && member
    ) as Loose | false;
    const name = ((member.key as Loose).type === 'PrivateIdentifier' ? '#' : '') + nameOf(member.key);
    const type = !method
      ? statedBy(member.typeAnnotation)
      : member.kind === 'get'
        ? statedBy(method.returnType ?? method.typeAnnotation)
        : signatureOf(method);
    // Overloads may differ in their results.
    members.set(name, members.has(name) ? UNKNOWN : type);
    for (const parameter of member.kind === 'constructor'
      ? listIn(method, 'params').filter((one) => one.isProperty)
      : []) {
      const target = (parameter.left ?? parameter) as Loose;
      members.set(nameOf(target), statedBy(target.typeAnnotation));
    }
  }
  const index = list.find(({ type }) => type === 'TSIndexSignature');
  return { is: 'object', members: Object.fromEntries(members), index: index && statedBy(index.typeAnnotation) };
}

/** What an interface, an alias or a class declares. */
export function declaredBy(given: AnyNode | Loose): Stated {
  const node = given as Loose;
  if (node.type === 'TSTypeAliasDeclaration') return statedBy(node.typeAnnotation);
  if (!/^(Class|TSInterface)/.test(node.type)) return UNKNOWN;
  const bases = node.superClass
    ? [referenceTo(node.superClass, node.superTypeParameters)]
    : listIn(node, 'extends').map(statedBy);
  return { is: 'intersection', parts: [objectOf(listIn(node.body, 'body')), ...bases] };
}

/** What a cast or an annotation says of a value. */
export function annotationOf(given: AnyNode): Stated | undefined {
  const annotation = given.castTo ?? (given as unknown as Loose).typeAnnotation;
  return annotation ? statedBy(annotation) : undefined;
}

export function resultStatedBy(owner: AnyNode): Stated | undefined {
  const { returnType } = owner as unknown as Loose;
  return returnType ? statedBy(returnType) : undefined;
}

export const typeArgumentsOf = (call: AnyNode): Stated[] =>
  listIn((call as unknown as Loose).typeParameters, 'params').map(statedBy);

const parametersOf = (node: Loose): string[] =>
  (node.typeParameters as Loose | undefined)?.type === 'TSTypeParameterDeclaration'
    ? listIn(node.typeParameters, 'params').map(nameOf)
    : [];

/** Notes the declarations while the types are erased, and reads them only if someone asks. */
export class TypeScopeReader {
  readonly #nodes: Loose[] = [];
  readonly #parameters: string[] = [];
  readonly #exported: TypeScope['exported'] = Object.create(null) as TypeScope['exported'];
  readonly #passesOn: string[] = [];

  /** For a node that declares, imports or exports a name, or has type parameters. */
  note(node: Loose): void {
    this.#parameters.push(...parametersOf(node));
    if (/^(Import|Class|TS(Interface|TypeAlias|Enum))Declaration$/.test(node.type)) this.#nodes.push(node);
    if (!node.type.startsWith('Export')) return;
    const from = node.source ? nameOf(node.source) : undefined;
    const { id, name } = (node.declaration ?? {}) as Partial<Loose>;
    if (id ?? name)
      this.#exported[node.type === 'ExportDefaultDeclaration' ? 'default' : nameOf(id)] = nameOf(id ?? { name });
    if (node.type === 'ExportAllDeclaration' && from) this.#passesOn.push(from);
    for (const { local, exported } of listIn(node, 'specifiers'))
      this.#exported[nameOf(exported)] = from ? { from, name: local ? nameOf(local) : '*' } : nameOf(local);
  }

  readonly scope = once((): TypeScope => {
    const declared = new Map<string, TypeScope['declared'][string]>();
    const imported = new Map<string, Import>();
    for (const node of this.#nodes) {
      for (const { type, local, imported: name } of listIn(node, 'specifiers')) {
        const whole = type === 'ImportNamespaceSpecifier' ? '*' : 'default';
        imported.set(nameOf(local), { from: nameOf(node.source), name: name ? nameOf(name) : whole });
      }
      const name = nameOf(node.id);
      if (name)
        declared.set(name, { params: parametersOf(node), type: declared.has(name) ? UNKNOWN : declaredBy(node) });
    }
    for (const name of this.#parameters) declared.set(name, { params: [], type: UNKNOWN });
    return {
      declared: Object.fromEntries(declared),
      imported: Object.fromEntries(imported),
      exported: { ...this.#exported },
      passesOn: this.#passesOn,
    };
  });
}
