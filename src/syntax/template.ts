import { firstIndexAbove } from '../core/source.js';
import type { Comment } from '../core/suppressions.js';
import { legacyKindOf, wholeLanguageOf } from './file-kinds.js';
import { type Attribute, attributeOf, type Element, parseHtml } from './html.js';
import { tagsIn } from './server-tags.js';
import { maskTags, PLACEHOLDER, type TemplateTag } from './template-tags.js';

/** JavaScript or CSS inside a template, with its tags masked. */
export interface Fragment {
  language: 'script' | 'module' | 'style';
  text: string;
  /** The template tags in it, with offsets into `text`. */
  tags: TemplateTag[];
  /** Its language has tags that may not have been found. */
  mayHoldTags: boolean;
  /** Maps an offset in `text` to the file. */
  locate(offset: number): number;
  /** The attribute whose value it is. */
  attribute?: string;
  /** The type of the event that it handles. */
  event?: string;
}

export interface Template {
  elements: Element[];
  fragments: Fragment[];
  /** HTML comments, and those of the template language. */
  comments: Comment[];
  tags: TemplateTag[];
}

const JAVASCRIPT_TYPE = /^((text|application)\/(x-)?(java|ecma)script[\d.]*|text\/jscript)?$/;

/** By the stems of the events' names, since an attribute such as `online` or `ontology` holds no code. */
const HANDLER =
  /^on(abort|afterprint|animation|auxclick|before|blur|can(cel|play)|change|click|close|composition|contextmenu|copy|cut|dblclick|drag|drop|duration|emptied|ended|error|focus|formdata|fullscreen|gesture|hashchange|input|invalid|key|load|message|mouse|offline|online|orientation|page|paste|pause|play|pointer|popstate|progress|ratechange|reset|resize|scroll|search|seek|select|stalled|storage|submit|suspend|timeupdate|toggle|touch|transition|unload|volumechange|waiting|webkit|wheel)[a-z]*$/;

/** A tag that touches a whole name prints attributes. In `<h{{ level }}>` it ends the name. */
const AFTER_NAME = new RegExp(`${PLACEHOLDER}(?<=<(?!h${PLACEHOLDER})[a-z]{1,12}${PLACEHOLDER})`, 'gi');

/** XHTML pages hide a block's code from the XML parser. */
function withoutWrappers(code: string): string {
  const blank = (wrapper: string): string => ' '.repeat(wrapper.length);
  return code.replace(/^\s*<!\[CDATA\[/, blank).replace(/\]\]>\s*$/, blank);
}

/** The path tells the template's language, and whether it is a page or one script or style sheet such as `app.js.erb`. */
export function parseTemplate(path: string, text: string): Template {
  const whole = wholeLanguageOf(legacyKindOf(path));
  const { tags, areLoose } = tagsIn(path, text);
  // In XML of another kind, `<script>` may hold anything.
  const isForeignXml = text.startsWith('<?xml') && !/<(html|svg)\b/i.test(text);
  const mayHoldTags = isForeignXml || areLoose;
  const masked = maskTags(text, tags);
  const starts = tags.map(({ start }) => start);
  const tagsBetween = (start: number, end: number): TemplateTag[] =>
    tags.slice(firstIndexAbove(starts, start - 1), firstIndexAbove(starts, end - 1));
  const block = (language: Fragment['language'], start: number, end: number): Fragment => ({
    language,
    text: withoutWrappers(masked.slice(start, end)),
    mayHoldTags,
    tags: tagsBetween(start, end).map((tag) => ({
      ...tag,
      start: tag.start - start,
      end: Math.min(tag.end, end) - start,
    })),
    locate: (offset) => start + offset,
  });
  const inAttribute = (language: Fragment['language'], { name, value, offsets, start, end }: Attribute): Fragment => ({
    language,
    text: value,
    attribute: name,
    mayHoldTags,
    tags: tagsBetween(start, end).map((tag) => ({
      ...tag,
      start: firstIndexAbove(offsets, tag.start - 1),
      end: Math.min(value.length, firstIndexAbove(offsets, tag.end - 1)),
    })),
    locate: (offset) => offsets[Math.min(offset, value.length)] ?? start,
  });

  const templateComments = tags.flatMap(({ kind, start, end, content }) =>
    kind === 'comment' || /^\s*\/[*/]/.test(content)
      ? [{ start, end, text: content.replace(/^[-#!]+|(-|\*\/\s*)$/g, '') }]
      : [],
  );
  if (whole) return { elements: [], fragments: [block(whole, 0, text.length)], comments: templateComments, tags };

  const { elements, comments } = parseHtml(masked.replace(AFTER_NAME, ' '));
  const fragments: Fragment[] = [];
  for (const element of elements) {
    const language = languageOf(element);
    if (language && element.content) fragments.push(block(language, element.content.start, element.content.end));
    for (const attribute of element.attributes) {
      if (attribute.name === 'style') fragments.push(inAttribute('style', attribute));
      else if (HANDLER.test(attribute.name))
        fragments.push({ ...inAttribute('script', attribute), event: attribute.name.slice('on'.length) });
      else if (isScriptAddress(attribute)) fragments.push(inAttribute('script', attribute));
    }
  }
  return { elements, fragments, comments: [...comments, ...templateComments], tags };
}

/** The scheme parses as a label, so it can stay. Percent escapes would parse as something else. */
function isScriptAddress({ name, value }: Attribute): boolean {
  return /^(href|action|formaction)$/.test(name) && /^\s*javascript:/i.test(value) && !/%[\da-f]{2}/i.test(value);
}

export function typeOf(element: Element): string {
  return attributeOf(element, 'type')?.value.split(';')[0]?.trim().toLowerCase() ?? '';
}

function languageOf(element: Element): Fragment['language'] | undefined {
  const type = typeOf(element);
  if (element.name === 'style')
    return (type === '' || type === 'text/css') && !attributeOf(element, 'lang') ? 'style' : undefined;
  // With `src`, a browser ignores what is inside.
  if (element.name !== 'script' || attributeOf(element, 'src')) return undefined;
  return type === 'module' ? 'module' : JAVASCRIPT_TYPE.test(type) ? 'script' : undefined;
}
