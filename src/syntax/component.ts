import type { Span } from '../core/rule.js';
import { attributeOf, type Element, parseHtml } from './html.js';
import type { MarkupBinding } from './markup-bindings.js';
import { inSvelteMarkup, inVueMarkup } from './markup-code.js';
import { type MarkupExpression, svelteBranches, vueBranches, withConditions } from './markup-conditions.js';
import { cover, PLACEHOLDER } from './template-tags.js';
import { typeOf } from './template.js';

/** A Vue or Svelte component. Each text is as long as the file, with all else blanked, so that offsets hold. */
export interface Component {
  /** Its scripts and the expressions of its markup, which share one scope. */
  script: { text: string; extension: string; markup: MarkupExpression[]; bindings: MarkupBinding[] };
  /** Those of the attributes have no extension, since no build reads them. */
  styles: { text: string; extension?: string; isInline?: true }[];
  /** The languages of the blocks that no parser here reads. */
  unread: string[];
}

export function parseComponent(text: string, isSvelte: boolean): Component {
  const { elements, comments } = parseHtml(text);
  const languageOf = (element: Element, fallback: string): string =>
    attributeOf(element, 'lang')?.value.toLowerCase().replace('typescript', 'ts') ?? fallback;
  const blocks = elements.flatMap((element) =>
    element.content
      ? { ...element.content, element, language: languageOf(element, element.name === 'style' ? 'css' : 'js') }
      : [],
  );
  const isRead = ({ language }: { language: string }): boolean =>
    /^([jt]sx?|babel|s?css|less|p(ost)?css)$/.test(language);
  const scripts = blocks.filter(
    (block) => block.element.name === 'script' && isRead(block) && /^$|script|module|babel/.test(typeOf(block.element)),
  );
  const markup = cover(
    text,
    [...blocks, ...comments].sort((a, b) => a.start - b.start),
    () => ' ',
  );
  const { expressions, bindings } = isSvelte ? inSvelteMarkup(markup, elements) : inVueMarkup(markup, elements);

  const characters = new Array<string>(text.length).fill(' ');
  const copy = ({ start, end }: Span, opening: string, closing: string): void => {
    for (let at = start; at < end; at++) characters[at] = text.charAt(at);
    [characters[start - 1], characters[end]] = [opening, closing];
    // `</script>` leaves room to end a last statement that has no semicolon.
    if (closing === '\n') characters[end + 1] = ';';
  };
  // Each becomes a statement. Only what it uses matters, not its value.
  for (const span of expressions)
    copy(span, /^\s*(\{|function\b)/.test(text.slice(span.start, span.start + 40)) ? '!' : ';', ';');
  for (const span of scripts) copy(span, ';', '\n');
  const only = (span: Span): string => ' '.repeat(span.start) + text.slice(span.start, span.end);
  const templates = elements.filter(({ name }) => name === 'template').map((element) => languageOf(element, 'html'));
  return {
    script: {
      text: characters.join('').slice(0, text.length),
      extension: scripts.find(({ language }) => language.startsWith('ts'))?.language ?? 'js',
      bindings,
      markup: withConditions(expressions, isSvelte ? svelteBranches(markup, expressions) : vueBranches(elements)),
    },
    styles: [
      ...blocks
        .filter((block) => block.element.name === 'style' && isRead(block))
        .map((block) => ({ text: only(block), extension: block.language })),
      ...inlineStyles(
        cover(
          markup,
          expressions.map(({ start, end }) => ({ start: start - 1, end: end + 1 })),
          () => PLACEHOLDER,
        ),
        elements,
      ),
    ],
    unread: [
      ...blocks.filter((block) => !isRead(block)).map(({ language }) => language),
      ...templates.filter((language) => language !== 'html'),
    ],
  };
}

/** The `style` attributes and Svelte's `style:name`, each as a rule in its place. */
function inlineStyles(markup: string, elements: readonly Element[]): Component['styles'] {
  let text = '';
  for (const { name, start, end, offsets } of elements.flatMap(({ attributes }) => attributes)) {
    const [from = end, to = end] = [offsets[0], offsets.at(-1)];
    const property = /^style:([\w-]+)/.exec(name)?.[1];
    const value = markup.slice(from, to);
    if ((name !== 'style' && !property) || /[{}]/.test(value) || start < text.length) continue;
    const opening = property ? `${'a{'.padEnd('style:'.length)}${property}:` : 'a{';
    text = `${(text.padEnd(start) + opening).padEnd(from)}${value || PLACEHOLDER}}`;
  }
  return text === '' ? [] : [{ text, isInline: true }];
}
