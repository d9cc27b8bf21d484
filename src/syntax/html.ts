import { QuoteType, Tokenizer } from 'htmlparser2';
import type { Span } from '../core/rule.js';
import type { Comment } from '../core/suppressions.js';

export interface Attribute extends Span {
  name: string;
  /** With character references decoded. */
  value: string;
  /** For each offset in `value`, and for its end, the offset in the file. */
  offsets: number[];
}

/** Its own span is the tag's name. */
export interface Element extends Span {
  name: string;
  attributes: Attribute[];
  /** The text inside a `<script>` or `<style>`. */
  content?: Span;
  /** The innermost element that was open at its start, and where its own closing tag ends. */
  parent?: Element;
  closedAt?: number;
  /** The `<picture>` that it stands in. */
  picture?: Element;
}

export function attributeOf(element: Element, name: string): Attribute | undefined {
  return element.attributes.find((attribute) => attribute.name === name);
}

const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

/** Tokens only: a template is often a fragment, and a tree builder would drop a `<td>` outside its table. */
export function parseHtml(text: string): { elements: Element[]; comments: Comment[] } {
  const elements: Element[] = [];
  const comments: Comment[] = [];
  let attribute: Attribute | undefined;
  let picture: Element | undefined;
  let open: Element | undefined;
  let cursor = 0;
  const nameAt = (start: number, end: number): string => text.slice(start, end).toLowerCase();
  const endOpeningTag = (end: number): void => {
    const element = elements.at(-1);
    if (element?.name === 'script' || element?.name === 'style') element.content = { start: end + 1, end: text.length };
  };
  const ignore = (): void => undefined;

  const tokenizer = new Tokenizer(
    {},
    {
      onopentagname(start, end) {
        const element: Element = { name: nameAt(start, end), start, end, attributes: [], picture, parent: open };
        const previous = elements.at(-1)?.content;
        if (previous?.end === text.length) previous.end = previous.start;
        elements.push(element);
        if (!VOID.test(element.name)) open = element;
        if (element.name === 'picture') picture = element;
      },
      onattribname(start, end) {
        attribute = { name: nameAt(start, end), start, end, value: '', offsets: [] };
        cursor = end;
      },
      onattribdata(start, end) {
        if (!attribute) return;
        attribute.value += text.slice(start, end);
        for (cursor = start; cursor < end; cursor++) attribute.offsets.push(cursor);
      },
      onattribentity(codePoint) {
        if (!attribute) return;
        const start = text.indexOf('&', cursor);
        attribute.value += String.fromCodePoint(codePoint);
        while (attribute.offsets.length < attribute.value.length) attribute.offsets.push(start === -1 ? cursor : start);
        cursor = start === -1 ? cursor : start + 1;
      },
      onattribend(quote, end) {
        if (!attribute) return;
        attribute.end = Math.max(attribute.end, end);
        attribute.offsets.push(quote === QuoteType.Double || quote === QuoteType.Single ? end - 1 : end);
        elements.at(-1)?.attributes.push(attribute);
      },
      onopentagend: endOpeningTag,
      onselfclosingtag(end) {
        endOpeningTag(end);
        if (open === elements.at(-1)) open = open?.parent;
      },
      onclosetag(start, end) {
        const element = elements.at(-1);
        if (element?.content?.end === text.length && element.name === nameAt(start, end))
          element.content.end = start - '</'.length;
        if (open?.name === nameAt(start, end)) [open.closedAt, open] = [end, open.parent];
        if (nameAt(start, end) === 'picture') picture = undefined;
      },
      oncomment: (start, end, offset) =>
        void comments.push({ start: start - '<!--'.length, end: end + 1, text: text.slice(start, end - offset) }),
      oncdata: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onprocessinginstruction: ignore,
      ontext: ignore,
      ontextentity: ignore,
    },
  );
  tokenizer.write(text);
  tokenizer.end();
  return { elements, comments };
}

/** The text with all but the content of its `<style>` elements blanked. */
export function onlyStyles(text: string): string {
  const sheets = parseHtml(text).elements.flatMap(({ name, content }) => (name === 'style' ? (content ?? []) : []));
  return sheets.reduce((kept, { start, end }) => kept.padEnd(start) + text.slice(start, end), '');
}
