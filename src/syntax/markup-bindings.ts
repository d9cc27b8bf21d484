// Gives the names that a component's markup binds a scope in its script.
import type { AnyNode, Program } from 'acorn';
import { isWithin, type Span } from '../core/rule.js';
import { parseParameters } from './compiled-script.js';
import { markupStatementsOf } from './markup-statements.js';

/** Its own span is the markup in which the names are known. */
export interface MarkupBinding extends Span {
  /** A list of patterns. The first gets `source`, or its item for the step `[]`, or its result for `await`. */
  names: { text: string; start: number };
  source?: Span;
  step?: '[]' | 'await';
}

export function bind(program: Program, bindings: readonly MarkupBinding[]): void {
  const statements = markupStatementsOf({ ...program });
  const holds = ({ start, end }: Span, node: AnyNode): boolean =>
    node.type === 'ExpressionStatement'
      ? start < node.expression.end && node.expression.end <= end
      : node.isOfMarkup === true && isWithin(node, { start, end });
  for (const binding of bindings.toSorted((a, b) => a.end - a.start - (b.end - b.start))) {
    const { start, end, names, source, step } = binding;
    const from = source && statements.find((statement) => holds(source, statement));
    const inside = program.body.filter((node) => node !== from && holds(binding, node));
    // Without a width, these nodes are no finding's place.
    const nowhere = { start, end: start, range: [start, start] };
    const declarations = parseParameters(names.text, names.start).map((id, at) => ({
      ...nowhere,
      type: 'VariableDeclarator',
      id: id.type === 'AssignmentPattern' ? id.left : id.type === 'RestElement' ? id.argument : id,
      init: {
        ...nowhere,
        type: 'Identifier',
        name: '',
        takenFrom: at === 0 && from ? [from.expression, step] : undefined,
      },
    }));
    const body = [{ ...nowhere, type: 'VariableDeclaration', kind: 'let', declarations }, ...inside];
    const block = { start, end, range: [start, end], type: 'BlockStatement', isOfMarkup: true, body };
    program.body = [
      ...program.body.filter((node) => !inside.includes(node)),
      block as unknown as Program['body'][number],
    ];
  }
}
