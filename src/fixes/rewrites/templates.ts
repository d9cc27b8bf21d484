import type { AnyNode, TemplateElement, TemplateLiteral } from 'acorn';
import { isPrimitive } from '../../analysis/js/types/built-ins.js';
import { statementStartedBy } from '../proofs/order.js';
import { Draft, ensure, isTight } from '../draft.js';

/**
 * Rewrites the quoted parts of an untagged template and leaves its expressions in place. A template
 * converts with `toString`, but `+` asks `valueOf` first, so a value that may be an object goes through `String()`.
 */
export function rewriteTemplate(draft: Draft, node: TemplateLiteral): void {
  const { parent, quasis, expressions } = node;
  const { layout } = draft;
  ensure(parent?.type !== 'TaggedTemplateExpression' && !statementStartedBy(node));
  ensure(expressions.every(({ type }) => type !== 'SequenceExpression'));
  const wrappers = expressions.map((expression) => wrapperOf(draft, expression));
  const lines = quasis.map(linesOf);
  const isSum = expressions.length > 0 || (lines[0]?.length ?? 0) > 1;
  const [open, close] = isSum ? draft.bracketsFor(node) : ['', ''];
  const lineBreak = ` +${layout.lineEnd}${layout.indentAt(node.start)}${layout.step()}`;

  quasis.forEach((quasi, index) => {
    const [before, after] = [wrappers[index - 1], wrappers[index]];
    const parts = before === undefined ? [] : [before === '' ? '' : ')'];
    // The sum must begin with a string, or two numbers would be added.
    if (quasi.value.cooked !== '' || (index === 0 && after !== 'String('))
      parts.push((lines[index] ?? []).map((line) => quote(line, quasi)).join(lineBreak));
    if (after !== undefined) parts.push(after);
    draft.replace(
      { start: quasi.start - 1, end: quasi.end + (quasi.tail ? 1 : 2) },
      (index === 0 ? open : '') + parts.join(' + ') + (quasi.tail ? close : ''),
    );
  });
}

function wrapperOf(draft: Draft, expression: AnyNode): string {
  if (!draft.typeOf(expression, ({ name }) => isPrimitive(name))) return `${draft.builtIn('String')}(`;
  return expression.type === 'Literal' || isTight(expression) ? '' : '(';
}

/** A template of several lines stays so. Where some line breaks are written as `\n`, it becomes one line. */
function linesOf({ value: { cooked, raw } }: TemplateElement): string[] {
  const lines = (cooked ?? '').split(/(?<=\n)/);
  return raw.split('\n').length === (cooked ?? '').split('\n').length ? lines : [cooked ?? ''];
}

function quote(line: string, { value }: TemplateElement): string {
  const escaped = JSON.stringify(line)
    .slice(1, -1)
    .replace(/\\.|'/g, (match) => (match === '\\"' ? '"' : match === "'" ? "\\'" : match))
    // What the author escaped stays escaped: the file's encoding may not hold it, and `</script` would end a page's script.
    .replace(/[^ -~]/gu, (character) =>
      value.raw.includes(character) && !/[\u2028\u2029]/.test(character) ? character : unicodeEscape(character),
    )
    .replace(/<\/(?=script)|<!--/gi, (match) => (match === '</' ? '<\\/' : '\\x3C!--'));
  return `'${escaped}'`;
}

export function unicodeEscape(characters: string): string {
  return characters.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`);
}
