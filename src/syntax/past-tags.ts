import type { ParsedScript } from './javascript.js';
import type { TemplateTag } from './template-tags.js';

/** In place of a value, a tag may print whole properties, arguments or statements, or an operator. */
const FILLS = [' ', '+'];
const MAX_TAGS = 20;

function suspectsAt(text: string, { fault }: ParsedScript, tags: readonly TemplateTag[]): TemplateTag[] {
  const offset = fault?.offset ?? 0;
  const before = tags.filter(({ kind, start }) => kind === 'value' && start <= offset).slice(-2);
  return before.filter(({ end }) => text.slice(end, offset).trim() === '').reverse();
}

/** The text and its tree, with those tags taken for something else at which the parser stumbles. Nothing if it still does. */
export function pastTags(
  text: string,
  broken: ParsedScript,
  tags: readonly TemplateTag[],
  parse: (text: string) => ParsedScript | undefined,
  left = MAX_TAGS,
): { text: string; parsed: ParsedScript } | undefined {
  for (const tag of left > 0 ? suspectsAt(text, broken, tags) : []) {
    for (const fill of FILLS) {
      const other = text.slice(0, tag.start) + fill.padEnd(tag.end - tag.start) + text.slice(tag.end);
      const parsed = parse(other);
      if (parsed && parsed.grammar !== 'broken') return { text: other, parsed };
      // It was the right guess if the next fault is at another tag.
      if (parsed && suspectsAt(other, parsed, tags).some(({ start }) => start > tag.start))
        return pastTags(other, parsed, tags, parse, left - 1);
    }
  }
  return undefined;
}
