import type {
  AnyNode,
  ArrayPattern,
  AssignmentExpression,
  ObjectPattern,
  VariableDeclaration,
  VariableDeclarator,
} from 'acorn';
import { isIndexed } from '../../analysis/js/types/type.js';
import { isConstant, isInList, onlyReads } from '../proofs/order.js';
import { variableNamesIn } from '../../analysis/js/survey.js';
import { holds, keyName } from '../../syntax/javascript.js';
import { Draft, ensure, isTight } from '../draft.js';
import { namesFor } from '../names.js';
import { keywordFor } from './declarations.js';

/** Writes out what a pattern does, one statement for each name. */
export class Unpacker {
  /** `keyword` declares the names. Without one they are assigned. */
  constructor(
    private readonly draft: Draft,
    private readonly keyword?: string,
  ) {}

  /** `source` must be safe to read more than once. `value` is the node that tells what it holds. */
  unpack(pattern: AnyNode, source: string, value: AnyNode): string[] {
    const statements =
      pattern.type === 'ObjectPattern'
        ? this.#properties(pattern, source)
        : pattern.type === 'ArrayPattern'
          ? this.#items(pattern, source, value)
          : [];
    // An empty pattern still throws on null.
    ensure(statements.length > 0);
    return statements;
  }

  /** `source` is read once. */
  bind(target: AnyNode, source: string, stems: readonly string[] = []): string[] {
    const { draft, keyword } = this;
    if (target.type === 'Identifier' || target.type === 'MemberExpression')
      return [`${keyword ? `${keyword} ` : ''}${draft.textOf(target)} = ${source};`];
    if (target.type === 'AssignmentPattern' && target.left.type === 'Identifier') {
      const { name } = target.left;
      ensure(keyword && keyword !== 'const' && !variableNamesIn(target.right).has(name));
      return [...this.bind(target.left, source), this.fallback(name, target.right)];
    }
    const pattern = target.type === 'AssignmentPattern' ? target.left : target;
    const name = draft.newName(target, [...stems, ...namesForPattern(pattern)]);
    const fallback = target.type === 'AssignmentPattern' ? [this.fallback(name, target.right)] : [];
    return [`var ${name} = ${source};`, ...fallback, ...this.unpack(pattern, name, target)];
  }

  fallback(name: string, value: AnyNode): string {
    return `if (${name} === ${this.draft.builtIn('undefined')}) ${name} = ${this.draft.valueText(value)};`;
  }

  #properties({ properties }: ObjectPattern, source: string): string[] {
    return properties.flatMap((property) => {
      ensure(property.type === 'Property');
      return this.bind(property.value, source + accessOf(this.draft, property), [keyName(property) ?? '']);
    });
  }

  #items({ elements }: ArrayPattern, source: string, value: AnyNode): string[] {
    const type = this.draft.typeOf(value, isIndexed);
    ensure(type);
    return elements.flatMap((element, index) => {
      if (element?.type !== 'RestElement') return element ? this.bind(element, `${source}[${index}]`) : [];
      ensure(type.name === 'Array' && !type.mayHaveHoles);
      return this.bind(element.argument, `${source}.slice(${index})`);
    });
  }
}

export const namesForPattern = ({ type }: AnyNode): string[] =>
  type === 'ArrayPattern' ? ['entry', 'pair'] : ['item', 'data'];

/** `.name` or `[key]`. */
export function accessOf(draft: Draft, { key, computed }: { key: AnyNode; computed: boolean }): string {
  return key.type === 'Identifier' && !computed ? `.${draft.textOf(key)}` : `[${draft.textOf(key)}]`;
}

export const isPattern = ({ type }: AnyNode): boolean => type === 'ObjectPattern' || type === 'ArrayPattern';

export function unpackDeclaration(draft: Draft, node: VariableDeclaration): void {
  ensure(isInList(node) && node.declarations.some(({ id }) => isPattern(id)));
  const keyword = keywordFor(draft, node);
  const [{ id, init }, another] = node.declarations as [VariableDeclarator, VariableDeclarator?];
  if (init && !another) return unpackStatement(draft, node, id, init, new Unpacker(draft, keyword));
  const unpacker = new Unpacker(draft, keyword);
  const statements = node.declarations.flatMap((one) => {
    ensure(one.init);
    if (!isPattern(one.id)) return unpacker.bind(one.id, draft.valueText(one.init));
    if (staysTheSame(draft, one.init, one.id)) return unpacker.unpack(one.id, draft.textOf(one.init), one.init);
    const name = draft.newName(node, namesFor(one.init));
    return [`var ${name} = ${draft.valueText(one.init)};`, ...unpacker.unpack(one.id, name, one.init)];
  });
  draft.replace(node, statements.join(draft.layout.gapBefore(node)));
}

export function unpackAssignment(draft: Draft, { parent, left, right }: AssignmentExpression): void {
  ensure(parent?.type === 'ExpressionStatement' && isInList(parent));
  unpackStatement(draft, parent, left, right, new Unpacker(draft));
}

function unpackStatement(draft: Draft, statement: AnyNode, pattern: AnyNode, value: AnyNode, unpacker: Unpacker): void {
  const gap = draft.layout.gapBefore(statement);
  const isSingle =
    pattern.type === 'ObjectPattern' &&
    pattern.properties.length === 1 &&
    onlyReads(value) &&
    isTight(value) &&
    !holds(pattern, ({ type }) => type === 'CallExpression');
  if (staysTheSame(draft, value, pattern) || isSingle)
    return draft.replace(statement, unpacker.unpack(pattern, draft.textOf(value), value).join(gap));
  ensure(value.type !== 'SequenceExpression');
  const name = draft.newName(statement, namesFor(value));
  draft.replace({ start: statement.start, end: value.start }, `var ${name} = `);
  draft.replace({ start: value.end, end: statement.end }, [';', ...unpacker.unpack(pattern, name, value)].join(gap));
}

/** Whether the source still holds the same when the last name is read from it. */
function staysTheSame(draft: Draft, value: AnyNode, pattern: AnyNode): boolean {
  if (value.type !== 'Identifier') return value.type === 'ThisExpression';
  if (variableNamesIn(pattern).has(value.name)) return false;
  return (
    isConstant(value, draft.scopes) ||
    !holds(
      pattern,
      (node) =>
        (node.type === 'AssignmentPattern' && !onlyReads(node.right)) ||
        (node.type === 'Property' && !onlyReads(node.key)),
    )
  );
}
