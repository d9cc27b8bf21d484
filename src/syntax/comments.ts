import type { Source } from '../core/source.js';
import type { Comment } from '../core/suppressions.js';
import { legacyKindOf } from './file-kinds.js';

/** A file's comments, by its language's own grammar, so that a string which looks like one is not one. */
export async function commentsOf({ path, text }: Source): Promise<Comment[]> {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const kind = legacyKindOf(name);
  if (/\.[cm]?js$/i.test(path)) return scriptComments(text);
  if (kind === 'style') return styleComments(text);
  if (kind?.includes('template')) {
    const { parseTemplate } = await import('./template.js');
    const template = parseTemplate(name, text);
    const comments = [...template.comments];
    for (const { language, text: code, locate } of template.fragments) {
      for (const comment of await (language === 'style' ? styleComments(code) : scriptComments(code))) {
        comments.push({ ...comment, start: locate(comment.start), end: locate(comment.end) });
      }
    }
    return comments;
  }
  if (/\.md$/i.test(path)) {
    const [{ parseFrontmatter }, { parseMarkdown }] = await Promise.all([
      import('./frontmatter.js'),
      import('./markdown.js'),
    ]);
    const { bodyStart } = parseFrontmatter(text);
    return [...wholeLineComments(text.slice(0, bodyStart)), ...parseMarkdown(text, bodyStart).comments];
  }
  return /\.json$/i.test(path) ? [] : wholeLineComments(text);
}

export async function scriptComments(text: string): Promise<Comment[]> {
  const { parse } = await import('acorn-loose');
  const comments = new Map<number, Comment>();
  parse(text, {
    ecmaVersion: 'latest',
    onComment: (_isBlock, content, start, end) => void comments.set(start, { start, end, text: content }),
  });
  return [...comments.values()];
}

async function styleComments(text: string): Promise<Comment[]> {
  const { parseStyle } = await import('./css.js');
  const comments: Comment[] = [];
  parseStyle(text).root.walkComments(({ source, text: content }) => {
    comments.push({ start: source?.start?.offset ?? 0, end: source?.end?.offset ?? 0, text: content });
  });
  return comments;
}

/** For every other language: a line that holds nothing but a comment. */
function wholeLineComments(text: string): Comment[] {
  return [...text.matchAll(/^([ \t]*)(?:\{?\/\*|<!--|\{#|#|\/\/|--|;)(.*)/gm)].map(
    ({ 0: line, 1: indent = '', 2: content = '', index }) => ({
      start: index + indent.length,
      end: index + line.length,
      text: content.trimEnd().replace(/(\*\/\}?|-->|#\})$/, ''),
    }),
  );
}
