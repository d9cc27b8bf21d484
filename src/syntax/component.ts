import type { Span } from '../core/rule.js';
import { isExpression } from './compiled-script.js';
import { attributeOf, type Element, parseHtml } from './html.js';
import { type MarkupExpression, svelteBranches, vueBranches, withConditions } from './markup-conditions.js';
import { cover } from './template-tags.js';
import { typeOf } from './template.js';

/** A Vue or Svelte component. Each text is as long as the file, with all else blanked, so that offsets hold. */
export interface Component {
  /** Its scripts and the expressions of its markup, which share one scope. */
  script: { text: string; extension: string; markup: MarkupExpression[] };
  styles: { text: string; extension: string }[];
  /** The languages of the blocks that no parser here reads. */
  unread: string[];
}

const MAX_TRIES = 50;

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
  const expressions = isSvelte ? inBraces(markup) : inVueMarkup(markup, elements);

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
      markup: withConditions(expressions, isSvelte ? svelteBranches(markup, expressions) : vueBranches(elements)),
    },
    styles: blocks
      .filter((block) => block.element.name === 'style' && isRead(block))
      .map((block) => ({ text: only(block), extension: block.language })),
    unread: [
      ...blocks.filter((block) => !isRead(block)).map(({ language }) => language),
      ...templates.filter((language) => language !== 'html'),
    ],
  };
}

function inVueMarkup(markup: string, elements: readonly Element[]): Span[] {
  const bound = elements
    .flatMap(({ attributes }) => attributes)
    .filter(({ name, value }) => /^([:@]|v-(bind|on|if|else-if|show|text|html|model)\b)/.test(name) && value !== '')
    .map(({ offsets }) => ({ start: offsets[0] ?? 0, end: offsets.at(-1) ?? 0 }));
  const printed = [...markup.matchAll(/\{\{((?:(?!\{\{|\}\})[^])*)\}\}/g)].map(({ index, 1: inner = '' }) => ({
    start: index + 2,
    end: index + 2 + inner.length,
  }));
  const spans = [...bound, ...printed].sort((a, b) => a.start - b.start);
  return spans.filter(
    ({ start, end }, at) => start > (spans[at - 1]?.end ?? 0) && isExpression(markup.slice(start, end)),
  );
}

/** `{expression}`, and the one in `{#if …}`, `{@html …}` or `{#each … as item}`. It ends where it first parses. */
function inBraces(markup: string): Span[] {
  const spans: Span[] = [];
  const openers = /\{(#(?:if|each|await|key)\s|:else if\s|@(?:html|render)\s|\.\.\.|(?![#:/@]))/g;
  for (let match = openers.exec(markup); match; match = openers.exec(markup)) {
    const start = openers.lastIndex;
    const closers = /\}|\s(as|then)\s/g;
    closers.lastIndex = start;
    for (
      let tries = 0, closer = closers.exec(markup);
      closer && tries < MAX_TRIES;
      tries++, closer = closers.exec(markup)
    ) {
      if (!isExpression(markup.slice(start, closer.index))) continue;
      spans.push({ start, end: closer.index });
      openers.lastIndex = closer.index;
      break;
    }
  }
  return spans;
}
