import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { own } from '../core/collections.js';
import { UncheckableError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import type { DataNode, ParsedData } from './data.js';

const REASONS: Record<string, string> = {
  InvalidCommentToken: 'JSON has no comments',
  InvalidSymbol: 'this is neither a value nor punctuation; strings need double quotes',
  PropertyNameExpected: 'a key in double quotes is expected',
  InvalidEscapeCharacter: 'a backslash in a string must be doubled',
  UnexpectedEndOfString: 'a string is not closed on its line',
};

/** Strict JSON: no comments and no trailing commas. */
export function parseJson(text: string): ParsedData {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: true, allowTrailingComma: false });
  const [error] = errors;
  if (!error) return tree ? { root: convert(tree, 0) } : { fault: { start: 0, end: 0, reason: 'the file is empty' } };
  const before = text.slice(0, error.offset).trimEnd();
  if (before.endsWith(',') && /[}\]]/.test(text.charAt(error.offset))) {
    return { fault: { start: before.length - 1, end: before.length, reason: 'JSON allows no trailing comma' } };
  }
  const name = printParseErrorCode(error.error);
  const reason = own(REASONS, name) ?? name.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  return { fault: { start: error.offset, end: error.offset + error.length, reason } };
}

function convert(node: Node, depth: number): DataNode {
  if (depth > LIMITS.nestingDepth) throw new UncheckableError(`it nests deeper than ${LIMITS.nestingDepth} levels`);
  const span = { start: node.offset, end: node.offset + node.length };
  const children = node.children ?? [];
  if (node.type === 'array') return { kind: 'array', ...span, items: children.map((item) => convert(item, depth + 1)) };
  if (node.type !== 'object') return { kind: 'scalar', ...span, value: node.value as string };
  const entries = children.flatMap(({ children: [key, value] = [] }) =>
    key && value
      ? [{ key: String(key.value), start: key.offset, end: key.offset + key.length, value: convert(value, depth + 1) }]
      : [],
  );
  return { kind: 'object', ...span, entries };
}
