import MarkdownIt from 'markdown-it';
import { memoizeWeakly, once } from '../core/collections.js';
import type { Span } from '../core/rule.js';
import { firstIndexAbove, Source } from '../core/source.js';
import type { Comment } from '../core/suppressions.js';

type Token = ReturnType<InstanceType<typeof MarkdownIt>['parse']>[number];

export interface Heading extends Span {
  level: number;
  text: string;
}

/** A paragraph, a list item's text, a heading, or a whole table row. Code blocks and comments are not prose. */
export interface Prose extends Span {
  kind: 'paragraph' | 'item' | 'heading' | 'row' | 'header-row';
  /** Without markup. Code spans are kept, and table cells are joined by ` | `. */
  text: string;
  /** The same, with each code span in its backticks. */
  quoted: string;
  /** The runs of text outside code spans. */
  runs: string[];
  links: string[];
}

export interface Markdown {
  headings: Heading[];
  prose: Prose[];
  numberedLists: (Span & { items: number })[];
  comments: Comment[];
}

const parser = once(() => {
  const markdownIt = new MarkdownIt({ html: true });
  markdownIt.normalizeLink = (url) => url;
  return markdownIt;
});

/** The structure of the text from `bodyStart` on, with offsets into the whole text. */
export function parseMarkdown(text: string, bodyStart = 0): Markdown {
  // markdown-it would count a lone CR as a line end.
  const body = new Source('', text.slice(bodyStart).replace(/\r(?!\n)/g, ' '));
  const spanOf = ({ map }: Token): Span => ({
    start: bodyStart + body.lineSpan((map?.[0] ?? 0) + 1).start,
    end: bodyStart + body.lineSpan(map?.[1] ?? 1).end,
  });
  const markdown: Markdown = { headings: [], prose: [], numberedLists: [], comments: [] };
  const lists: (Span & { items: number })[] = [];
  let row: Prose | undefined;
  let opener: Token | undefined;
  let inTableHead = false;

  for (const token of parser().parse(body.text, {})) {
    if (token.type === 'ordered_list_open' || token.type === 'bullet_list_open') {
      const list = { ...spanOf(token), items: 0 };
      lists.push(list);
      if (token.type === 'ordered_list_open') markdown.numberedLists.push(list);
    } else if (token.type.endsWith('_list_close')) lists.pop();
    else if (token.type === 'list_item_open') {
      const list = lists.at(-1);
      if (list) list.items++;
    } else if (token.tag === 'thead') inTableHead = token.nesting === 1;
    else if (token.type === 'tr_open') {
      row = { ...spanOf(token), kind: inTableHead ? 'header-row' : 'row', text: '', quoted: '', runs: [], links: [] };
      markdown.prose.push(row);
    } else if (token.type === 'tr_close') row = undefined;
    else if (token.type === 'html_block') markdown.comments.push(...commentsIn(text, spanOf(token)));
    else if (token.type === 'inline' && row) {
      if (row.text !== '') Object.assign(row, { text: `${row.text} | `, quoted: `${row.quoted} | ` });
      addInline(row, token);
    } else if (token.type === 'inline') {
      const isHeading = opener?.type === 'heading_open';
      const kind = isHeading ? 'heading' : lists.length > 0 ? 'item' : 'paragraph';
      const prose: Prose = { ...spanOf(token), kind, text: '', quoted: '', runs: [], links: [] };
      addInline(prose, token);
      markdown.prose.push(prose);
      if (isHeading)
        markdown.headings.push({ ...spanOf(token), level: Number(opener?.tag.slice(1)), text: prose.text });
      if (token.children?.some(({ type }) => type === 'html_inline'))
        markdown.comments.push(...commentsIn(text, prose));
    }
    opener = token;
  }
  return markdown;
}

function addInline(prose: Prose, { children }: Token): void {
  for (const child of children ?? []) {
    if (child.type === 'text') prose.runs.push(child.content);
    if (child.type === 'text' || child.type === 'code_inline') prose.text += child.content;
    if (child.type.endsWith('break')) prose.text += '\n';
    prose.quoted +=
      child.type === 'code_inline'
        ? `\`${child.content}\``
        : child.type === 'text'
          ? child.content
          : child.type.endsWith('break')
            ? ' '
            : '';
    const target =
      child.type === 'link_open' ? child.attrGet('href') : child.type === 'image' ? child.attrGet('src') : null;
    if (target) prose.links.push(String(target));
  }
}

function commentsIn(text: string, { start, end }: Span): Comment[] {
  const block = text.slice(start, end);
  const comments: Comment[] = [];
  for (let open = block.indexOf('<!--'), close; open !== -1; open = block.indexOf('<!--', close)) {
    close = block.indexOf('-->', open + 4);
    if (close === -1) break;
    comments.push({ start: start + open, end: start + close + 3, text: block.slice(open + 4, close) });
  }
  return comments;
}

/** Where `part` stands inside a block. markdown-it gives positions for blocks only. */
export function locateIn(text: string, block: Span, part: string): Span {
  const at = text.slice(block.start, block.end).indexOf(part);
  return at === -1
    ? { start: block.start, end: block.end }
    : { start: block.start + at, end: block.start + at + part.length };
}

/** The prose under a heading, up to the next heading of its level or above. */
export function sectionOf({ headings, prose }: Markdown, heading: Heading): Prose[] {
  let next = firstIndexAbove(startsOf(headings), heading.start);
  while ((headings[next]?.level ?? 0) > heading.level) next++;
  const starts = startsOf(prose);
  return prose.slice(
    firstIndexAbove(starts, heading.start),
    firstIndexAbove(starts, (headings[next]?.start ?? Infinity) - 1),
  );
}

const startsOf = memoizeWeakly((spans: readonly Span[]) => spans.map(({ start }) => start));
