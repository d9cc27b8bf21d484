import type { AnyNode } from 'acorn';
import { own, words } from '../core/collections.js';
import { lastName } from '../syntax/javascript.js';

const RESERVED = new Set(
  words(`arguments await break case catch class const continue debugger default delete do else enum eval export extends
  false finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch this throw true try typeof undefined var void while with yield`),
);

/** A capital would risk hiding a built-in that a later fix needs. */
export const isBindable = (name: string): boolean => /^[a-z_$][\w$]*$/.test(name) && !RESERVED.has(name);

const RESULTS: Record<string, string> = {
  getElementById: 'element',
  querySelector: 'element',
  closest: 'ancestor',
  querySelectorAll: 'elements',
  getBoundingClientRect: 'rect',
  split: 'parts',
  match: 'match',
  exec: 'match',
  find: 'found',
  keys: 'keys',
  values: 'values',
  entries: 'entries',
  json: 'data',
  parse: 'data',
  all: 'results',
  import: 'module',
};

/** What a person might call a value, best first. */
export function namesFor(node: AnyNode): string[] {
  switch (node.type) {
    case 'ChainExpression':
      return namesFor(node.expression);
    case 'AwaitExpression':
      return namesFor(node.argument);
    case 'LogicalExpression':
      return namesFor(node.left);
    case 'ArrayExpression':
      return ['values', 'items', 'list'];
    case 'CallExpression': {
      const callee = lastName(node.callee) ?? '';
      const [, initial = '', rest = ''] =
        /^(?:get|find|read|load|fetch|create|parse|calculate|compute)([A-Z])(\w+)$/.exec(callee) ?? [];
      return [own(RESULTS, callee) ?? initial.toLowerCase() + rest, 'result'];
    }
    case 'Identifier':
    case 'MemberExpression': {
      const name = lastName(node)?.replace(/^#/, '');
      return name ? [name, `${name}Value`] : ['item', 'entry'];
    }
    default:
      return ['value'];
  }
}
