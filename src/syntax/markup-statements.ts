import type { AnyNode, BlockStatement, ExpressionStatement, Program } from 'acorn';
import { memoizeWeakly } from '../core/collections.js';

declare module 'acorn' {
  interface Node {
    /** Set on the block in which a name that the markup binds is known. */
    isOfMarkup?: true;
    /** On the value of such a name: the expression that it comes from, and the step that leads from there. */
    takenFrom?: [source: AnyNode, step?: string];
  }
}

/** The statements at the top of a component's script, among them one for each expression of its markup. */
export const markupStatementsOf = memoizeWeakly(({ body }: Program | BlockStatement): ExpressionStatement[] =>
  body.flatMap((one) =>
    one.type === 'BlockStatement' && one.isOfMarkup
      ? markupStatementsOf(one)
      : one.type === 'ExpressionStatement'
        ? one
        : [],
  ),
);
