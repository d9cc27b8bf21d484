import type { AnyNode, TemplateElement, TemplateLiteral } from 'acorn';
import type { Edit } from '../../core/rule.js';

/** Parents in which `a + b` needs no parentheses. */
const LOOSE_PARENTS =
  /^(VariableDeclarator|ReturnStatement|ThrowStatement|Property|ArrayExpression|AssignmentExpression|ConditionalExpression|ArrowFunctionExpression|TemplateLiteral)$/;

/**
 * Rewrites the quoted parts of an untagged template and leaves its expressions in place. A template
 * converts with `toString`, but `+` asks `valueOf` first, so a value that may be an object goes through `String()`.
 */
export function templateToConcatenation(node: TemplateLiteral, text: string): Edit[] | undefined {
  const { parent, quasis, expressions } = node;
  if (parent?.type === 'TaggedTemplateExpression' || expressions.some(({ type }) => type === 'SequenceExpression'))
    return undefined;
  const isArgument = (parent?.type === 'CallExpression' || parent?.type === 'NewExpression') && parent.callee !== node;
  const needsParentheses = expressions.length > 0 && !isArgument && !LOOSE_PARENTS.test(parent?.type ?? '');

  return quasis.map((quasi, index): Edit => {
    const before = expressions[index - 1];
    const after = expressions[index];
    const parts: string[] = [];
    if (before) parts.push(wrapperOf(before) === '' ? '' : ')');
    // The sum must begin with a string, or two numbers would be added.
    if (quasi.value.cooked !== '' || (!before && (!after || wrapperOf(after) !== 'String('))) parts.push(quote(quasi));
    if (after) parts.push(wrapperOf(after));
    let replacement = parts.join(' + ');
    if (needsParentheses) replacement = `${before ? '' : '('}${replacement}${after ? '' : ')'}`;
    if (!before && /[\w$]/.test(text.charAt(node.start - 1))) replacement = ` ${replacement}`;
    return { start: quasi.start - 1, end: quasi.end + (after ? 2 : 1), text: replacement };
  });
}

function wrapperOf(expression: AnyNode): string {
  if (expression.type === 'Literal' && !expression.regex) return '';
  return /^(Binary|Unary|Update)Expression$/.test(expression.type) ? '(' : 'String(';
}

function quote({ value }: TemplateElement): string {
  const written = new Set(value.raw);
  const escaped = JSON.stringify(value.cooked ?? '')
    .slice(1, -1)
    .replace(/\\.|'/g, (match) => (match === '\\"' ? '"' : match === "'" ? "\\'" : match))
    // What the author escaped stays escaped: the file's encoding may not hold it, and `</script` would end a page's script.
    .replace(/[^ -~]/gu, (character) =>
      written.has(character) && !/[\u2028\u2029]/.test(character) ? character : unicodeEscape(character),
    )
    .replace(/<\/(?=script)|<!--/gi, (match) => (match === '</' ? '<\\/' : '\\x3C!--'));
  return `'${escaped}'`;
}

export function unicodeEscape(characters: string): string {
  return characters.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`);
}
