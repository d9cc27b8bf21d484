import type { AnyNode, ForInStatement, ForOfStatement, Function as FunctionNode, Options, Program } from 'acorn';
import { parse as parseLoosely } from 'acorn-loose';
import { KEYS } from 'eslint-visitor-keys';
import { isStackOverflow } from '../core/errors.js';
import { LeanParser } from './lean-parser.js';

declare module 'acorn' {
  interface Node {
    /** Set by `walk`. */
    parent?: AnyNode;
  }
}

export type AnyFunction = Extract<AnyNode, FunctionNode>;

export interface ParseFault {
  offset: number;
  reason: string;
}

export interface ParsedScript {
  program: Program;
  /** `allowed`: it parses at the allowed version. `newer`: only at a later one. `broken`: at none, so the tree is a guess. */
  grammar: 'allowed' | 'newer' | 'broken';
  /** Why the allowed version rejects it or, if it is broken, why the latest does. */
  fault?: ParseFault;
  trailingCommas: number[];
}

type Attempt = { program: Program; trailingCommas: number[] } | ParseFault;

const MODULE = { sourceType: 'module' } as const;
/** A bundle shows only in its last statement that it is a module, and would be parsed twice. */
const ENDS_IN_EXPORT = /[;}\n]export ?\{[^{}]*\};?\s*(\/\/#.*\s*)?$/;

export function parseScript(text: string, ecmaVersion: number, allowReturnOutsideFunction = false): ParsedScript {
  const firstOf = (version: Options['ecmaVersion'], variants: Partial<Options>[]): Attempt =>
    firstThatParses(
      text,
      variants.map((variant) => ({ ecmaVersion: version, allowReturnOutsideFunction, ...variant })),
    );
  const allowed = firstOf(
    ecmaVersion as Options['ecmaVersion'],
    ecmaVersion === 5 ? [{}] : ENDS_IN_EXPORT.test(text.slice(-20_000)) ? [MODULE, {}] : [{}, MODULE],
  );
  // ES5 reads `let [a, b] = pair` as an assignment to a member of `let`.
  const mayHideLet = ecmaVersion === 5 && /\blet(\s*\[|[ \t]*[\r\n])/.test(text);
  if ('program' in allowed && !mayHideLet) return { ...allowed, grammar: 'allowed' };

  const lenient = {
    allowAwaitOutsideFunction: true,
    allowImportExportEverywhere: true,
    allowSuperOutsideMethod: true,
    checkPrivateFields: false,
  };
  const latest = firstOf('latest', [{}, { sourceType: 'module' }, lenient]);
  if ('program' in latest) return { ...latest, grammar: 'newer', fault: 'program' in allowed ? undefined : allowed };
  if ('program' in allowed) return { ...allowed, grammar: 'allowed' };
  const program = parseLoosely(text, { ecmaVersion: 'latest', ranges: true, allowReturnOutsideFunction });
  return { program, grammar: 'broken', fault: latest, trailingCommas: [] };
}

/** Where every attempt fails, the one that came furthest knows the real fault. */
function firstThatParses(text: string, attempts: Options[]): Attempt {
  let furthest: ParseFault = { offset: -1, reason: '' };
  for (const options of attempts) {
    const trailingCommas: number[] = [];
    try {
      return {
        program: LeanParser.parse(text, { ...options, onTrailingComma: (at) => trailingCommas.push(at) }),
        trailingCommas,
      };
    } catch (error) {
      if (!(error instanceof SyntaxError) || isStackOverflow(error)) throw error;
      const { pos: offset } = error as SyntaxError & { pos: number };
      if (offset > furthest.offset) furthest = { offset, reason: error.message.replace(/ \(\d+:\d+\)$/, '') };
    }
  }
  return furthest;
}

// The library's lists are frozen, which makes a loop over them several times slower.
const CHILD_KEYS = new Map(Object.entries(KEYS).map(([type, keys]) => [type, [...keys]]));
export const childKeysOf = (type: string): readonly string[] => CHILD_KEYS.get(type) ?? [];

/** Visits every node, in no promised order, with its ancestors' `parent` set. It does not recurse. */
export function walk(root: AnyNode, visit: (node: AnyNode) => void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    visit(node);
    const { type } = node;
    // Half of all nodes.
    if (type === 'Identifier' || type === 'Literal') continue;
    for (const key of childKeysOf(type)) {
      const child = (node as unknown as Record<string, AnyNode | (AnyNode | null)[] | null | undefined>)[key];
      if (Array.isArray(child)) {
        for (const item of child) {
          if (!item) continue;
          item.parent = node;
          pending.push(item);
        }
      } else if (child) {
        child.parent = node;
        pending.push(child);
      }
    }
  }
}

export function isFunction(node: AnyNode | null | undefined): node is AnyFunction {
  return (
    node?.type === 'FunctionExpression' ||
    node?.type === 'FunctionDeclaration' ||
    node?.type === 'ArrowFunctionExpression'
  );
}

export function closest<Found extends AnyNode>(
  node: AnyNode,
  test: (ancestor: AnyNode) => ancestor is Found,
): Found | undefined {
  let ancestor = node.parent;
  while (ancestor && !test(ancestor)) ancestor = ancestor.parent;
  return ancestor;
}

export function stringValue(node: AnyNode | null | undefined): string | undefined {
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** What a computed key spells. `Symbol.asyncIterator` goes by its name, as streams got that member late. */
export function keyValue(node: AnyNode | null | undefined): string | undefined {
  const isSymbol = node?.type === 'MemberExpression' && lastName(node.object) === 'Symbol';
  return isSymbol && keyName(node) === 'asyncIterator' ? 'asyncIterator' : stringValue(node);
}

/** The name in `a.name`, `a['name']` or `{ name: … }`. */
export function keyName(
  node: Extract<AnyNode, { type: 'MemberExpression' | 'Property' | 'MethodDefinition' | 'PropertyDefinition' }>,
): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return !node.computed && key.type === 'Identifier' ? key.name : keyValue(key);
}

/** `name` for an identifier, and for a member expression that ends in it. */
export function lastName(node: AnyNode | null | undefined): string | undefined {
  return node?.type === 'Identifier' ? node.name : node?.type === 'MemberExpression' ? keyName(node) : undefined;
}

/** The call or `new` of which the node is the callee. */
export function callOf(node: AnyNode): Extract<AnyNode, { callee: unknown }> | undefined {
  const { parent } = node;
  return (parent?.type === 'CallExpression' || parent?.type === 'NewExpression') && parent.callee === node
    ? parent
    : undefined;
}

const TRIVIA = /\s+|\/\/.*|\/\*[^]*?\*\//y;

/** The offset of the next token. */
export function skipTrivia(text: string, offset: number): number {
  let at = offset;
  for (TRIVIA.lastIndex = at; TRIVIA.test(text);) at = TRIVIA.lastIndex;
  return at;
}

/** The name of the property or method that a value is stored as. */
export function propertyNameOf(value: AnyNode): string | undefined {
  const { parent } = value;
  if (parent?.type === 'AssignmentExpression')
    return parent.right === value && parent.left.type === 'MemberExpression' ? keyName(parent.left) : undefined;
  const isKeyed =
    parent?.type === 'Property' || parent?.type === 'MethodDefinition' || parent?.type === 'PropertyDefinition';
  return isKeyed && parent.value === value ? keyName(parent) : undefined;
}

/** The function, or the field or static block of a class, that gives a `this` its value. */
export const ownerOfThis = (node: AnyNode): AnyNode | undefined =>
  closest(node, (one): one is AnyNode =>
    /^(Function(Expression|Declaration)|PropertyDefinition|StaticBlock)$/.test(one.type),
  );

/** The loop whose item a name or a pattern is. */
export function loopOf(target: AnyNode): ForInStatement | ForOfStatement | undefined {
  const left = target.parent?.type === 'VariableDeclarator' ? target.parent.parent : target;
  const loop = left?.parent;
  return (loop?.type === 'ForInStatement' || loop?.type === 'ForOfStatement') && loop.left === left ? loop : undefined;
}

export const isAssigned = (node: AnyNode): boolean =>
  node.parent?.type === 'AssignmentExpression' && node.parent.left === node;

/** The written parts of a string, a concatenation or a template, with `unknown` for each value between them. */
export function writtenText(node: AnyNode | undefined, unknown: string, depth = 0): string {
  if (node?.type === 'TemplateLiteral') return node.quasis.map(({ value }) => value.cooked ?? '').join(unknown);
  if (node?.type === 'BinaryExpression' && node.operator === '+' && depth < 100)
    return writtenText(node.left, unknown, depth + 1) + writtenText(node.right, unknown, depth + 1);
  return stringValue(node) ?? unknown;
}

/** Whether the node, or one in it, passes the test. */
export function holds(root: AnyNode, test: (node: AnyNode) => boolean): boolean {
  let isFound = false;
  walk(root, (node) => void (isFound ||= test(node)));
  return isFound;
}
