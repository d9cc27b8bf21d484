// What a template's tags may print, as far as that bears on a fix beside them.
import type { AnyNode } from 'acorn';
import type { Script, ScriptPiece } from '../../analysis/js/script.js';
import { memoizeWeakly } from '../../core/collections.js';
import { isWithin } from '../../core/rule.js';
import { walk } from '../../syntax/javascript.js';
import { PLACEHOLDER } from '../../syntax/template-tags.js';
import type { Rewrite } from '../draft.js';

/** The strings, templates and values that a tag prints a part of. */
const printedValuesIn = memoizeWeakly(({ parsed, text }: Script): AnyNode[] => {
  const found: AnyNode[] = [];
  walk(parsed.program, (node) => {
    const isValue =
      node.type === 'Identifier'
        ? node.parent?.type !== 'ExpressionStatement'
        : node.type === 'Literal' || node.type === 'TemplateElement';
    if (isValue && text.slice(node.start, node.end).includes(PLACEHOLDER)) found.push(node);
  });
  return found;
});

/** What a person must check. Nothing where the tags rule the edits out. */
export function doubtsAmongTags({ script, fragment }: ScriptPiece, { edits, subject }: Rewrite): string[] | undefined {
  const inside = fragment?.tags.filter((tag) => isWithin(tag, subject)) ?? [];
  if (inside.length === 0) return [];
  // Between other quotes, what a tag prints could end the string.
  const requotes = (template: AnyNode): boolean =>
    template.type === 'TemplateLiteral' &&
    edits.some(({ start, end }) => start <= template.start && template.start < end) &&
    inside.some((tag) => isWithin(tag, template));
  const values = printedValuesIn(script);
  if (script.forms.some(({ node }) => requotes(node))) return undefined;
  const printsCode = inside.some((tag) => tag.kind === 'value' && !values.some((value) => isWithin(tag, value)));
  return printsCode ? ['the code that the template tag prints there means the same afterwards'] : [];
}
