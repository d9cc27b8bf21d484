import type { Span } from '../core/rule.js';

/**
 * `value` prints something. `open`, `branch` and `close` make up a conditional or a loop.
 * `silent` prints nothing, and neither does a `comment`.
 */
export type TagKind = 'value' | 'open' | 'branch' | 'close' | 'silent' | 'comment';

export interface TemplateTag extends Span {
  kind: TagKind;
  /** Without the delimiters. */
  content: string;
}

/** A letter that is valid in a name in JavaScript, CSS and HTML alike, and that nobody writes there. */
export const PLACEHOLDER = 'ʘ';

const CLOSERS: Record<string, string> = {
  '{{!--': '--}}',
  '{{{': '}}}',
  '{{': '}}',
  '{%': '%}',
  '{#': '#}',
  '<%': '%>',
  '[%': '%]',
  '<?php': '?>',
  '<?=': '?>',
  '<?': '?>',
};
const OPENER = /\{\{!--|\{\{\{|\{[{%#]|[<[]%|<\?(php\b|=|(?=\s|(?!xml)[a-z]{2,12}\s))/gi;

/** The tags of Django, Jinja, Twig, Liquid, Handlebars, Go, ERB, EJS, PHP and Template Toolkit, and any `<?name … ?>`, in order. */
export function findTemplateTags(text: string): TemplateTag[] {
  const tags: TemplateTag[] = [];
  // The next place of each closer. Remembering it keeps a text full of openers linear.
  const next = new Map<string, number>();
  const find = (closer: string, from: number): number => {
    const known = next.get(closer);
    if (known === undefined || (known !== -1 && known < from)) next.set(closer, text.indexOf(closer, from));
    return next.get(closer) ?? -1;
  };
  const openers = new RegExp(OPENER);
  for (let match = openers.exec(text); match; match = openers.exec(text)) {
    const opener = match[0].toLowerCase();
    const closer = CLOSERS[opener] ?? '';
    const from = openers.lastIndex;
    const isNamed = opener === '<?' && /\w/.test(text.charAt(from));
    const close = closer === '?>' && !isNamed ? endOfPhp(text, from) : find(closer, from);
    // `{#menu {…` in minified CSS is a selector, and `{{{ a }}: 1}` an object.
    const lineEnd = find('\n', from);
    const isSelector = opener === '{#' && !/[\s-]/.test(text.charAt(from)) && lineEnd !== -1 && lineEnd < close;
    const isObject =
      (opener === '{{{' && close !== find('}}', from)) || (opener === '{{' && /[%]/.test(text.charAt(from)));
    // A script that handles templates has the opener alone in a string, and the code after it must stay in sight.
    const isQuoted =
      /^(["'])[^"']+\1$/.test(text.slice(match.index - 1, from + 1)) && /[\s,;)]/.test(text.charAt(from + 1));
    if (close === -1 || isSelector || isObject || isQuoted) {
      openers.lastIndex = match.index + 1;
      continue;
    }
    const content = text.slice(from, close);
    const tag: TemplateTag = {
      start: match.index,
      end: Math.min(text.length, close + closer.length),
      content,
      kind: classify(opener, content),
    };
    tags.push(tag);
    openers.lastIndex = tag.end;

    const block = opener === '{%' ? /^-?\s*(comment|verbatim|raw)\b/.exec(content)?.[1] : undefined;
    const blockEnd = block ? find(`end${block}`, tag.end) : -1;
    const endTagEnd = blockEnd === -1 ? -1 : find('%}', blockEnd);
    if (endTagEnd === -1) continue;
    const endTag = { start: text.lastIndexOf('{%', blockEnd), end: endTagEnd + 2 };
    if (endTag.start < tag.end) continue;
    if (block === 'comment')
      Object.assign(tag, { kind: 'comment', end: endTag.end, content: text.slice(tag.end, endTag.start) });
    else tags.push({ ...endTag, kind: 'silent', content: '' });
    openers.lastIndex = endTag.end;
  }
  return tags;
}

/** `?>` ends PHP code, and a line comment with it, but means nothing in a string, a heredoc or a block comment. */
function endOfPhp(text: string, from: number): number {
  const tokens = /\?>|["']|\/\*|\/\/|#(?!\[)|<<<[ \t]*["']?(\w+)["']?/g;
  tokens.lastIndex = from;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token, label] = match;
    if (token === '?>') return match.index;
    const ending = label
      ? `^[ \\t]*${label}\\b`
      : token === '/*'
        ? '\\*/'
        : /["']/.test(token)
          ? `\\\\[^]|${token}`
          : '$|(?=\\?>)';
    const closers = new RegExp(ending, 'gm');
    closers.lastIndex = tokens.lastIndex;
    let closer = closers.exec(text);
    while (closer?.[0].startsWith('\\')) closer = closers.exec(text);
    if (!closer) break;
    tokens.lastIndex = closer.index + closer[0].length;
  }
  // A file may end in PHP code.
  return text.length;
}

function classify(opener: string, content: string): TagKind {
  const code = content.replace(/^[-~+_]|[-~+_]$/g, '').trim();
  if (
    opener === '{#' ||
    opener === '{{!--' ||
    (opener === '{{' && code.startsWith('!')) ||
    (opener === '<%' && content.startsWith('#'))
  )
    return 'comment';
  if (opener === '{%') {
    if (/^(if(not)?(equal|changed)?|for|unless|case)\b/.test(code)) return 'open';
    if (/^(else|elif|elsif|elseif|empty|when)\b/.test(code)) return 'branch';
    if (/^end(if(not)?(equal|changed)?|for|unless|case)\b/.test(code)) return 'close';
    return /^(end\w+|block\w*|with|load|extends|set|assign|import|from|macro|autoescape|spaceless|filter|localize|verbatim|raw|compress|cache|do)\b/.test(
      code,
    ) || / as \w+$/.test(code)
      ? 'silent'
      : 'value';
  }
  // Go's templates. Handlebars and Jinja print with these braces, but none of their values is named so.
  if (opener === '{{' && /^((if|range|with|block|define)\s+\S|end$)/.test(code))
    return code === 'end' ? 'close' : 'open';
  if (opener === '{{' && /^(\/\*|\$\w+\s*:?=)/.test(code)) return code.startsWith('/*') ? 'comment' : 'silent';
  if (opener.startsWith('{{'))
    return /^(else\b|\^$)/.test(code)
      ? 'branch'
      : /^[#^]/.test(code)
        ? 'open'
        : code.startsWith('/')
          ? 'close'
          : 'value';
  if (opener === '<?=' || (opener === '<%' && /^(=|-(?!\s*(if|unless|els\w+|end)\b))/.test(content))) return 'value';
  // Mason prints with the plain tag: a variable, or a call with its escapes.
  if (opener === '<%' && /^\$\w[^=]*$|[^|]\| *[nhuj](, *[nhuj])*$/.test(code)) return 'value';
  if (/^(\}\s*)?(else|elsif|elseif|when)\b/.test(code)) return 'branch';
  if (/^(end(if|for|foreach|while|switch)?\b|\})/.test(code)) return 'close';
  if (/(\{|:|\bdo(\s*\|[^|]*\|)?)$/.test(code) || (opener === '<%' && /^(if|unless|case|while|for)\b/.test(code)))
    return 'open';
  return opener === '<%' || /^(\/\*|\/\/|\$\w+\s*=[^=])/.test(code) ? 'silent' : 'value';
}

/** The text with each tag covered by a placeholder or spaces of the same length, so that offsets hold. */
export function maskTags(text: string, tags: readonly TemplateTag[]): string {
  return cover(text, tags, ({ kind }) => (kind === 'value' ? PLACEHOLDER : ' '));
}

/** `spans` are in order. One that overlaps an earlier one is left out. */
export function cover<Covered extends Span>(
  text: string,
  spans: readonly Covered[],
  fill: (span: Covered) => string,
): string {
  let result = '';
  for (const span of spans)
    if (span.start >= result.length)
      result += text.slice(result.length, span.start) + fill(span).repeat(span.end - span.start);
  return result + text.slice(result.length);
}

interface Conditional {
  branches: { start: number; end: number; inside: Conditional[] }[];
}

const MAX_RENDERINGS = 16;

/**
 * The branches of a conditional do not parse side by side, so a fragment is read several times, with
 * all but one branch of each blanked. Every branch is in at least one rendering.
 */
export function renderings(text: string, tags: readonly TemplateTag[]): string[] {
  const top: Conditional[] = [];
  const open: Conditional[] = [];
  for (const { kind, start, end } of tags) {
    const conditional = open.at(-1);
    const branch = conditional?.branches.at(-1);
    if (kind === 'open') {
      const opened = { branches: [{ start: end, end: text.length, inside: [] }] };
      (branch?.inside ?? top).push(opened);
      open.push(opened);
    } else if (branch && (kind === 'branch' || kind === 'close')) {
      branch.end = start;
      if (kind === 'close') open.pop();
      else conditional?.branches.push({ start: end, end: text.length, inside: [] });
    }
  }
  const needed = (conditionals: Conditional[]): number =>
    conditionals.reduce(
      (most, { branches }) =>
        Math.max(
          most,
          branches.reduce((sum, { inside }) => sum + needed(inside), 0),
        ),
      1,
    );
  const hidden = (conditionals: Conditional[], index: number): Span[] =>
    conditionals.flatMap(({ branches }) => {
      let rest = index % branches.reduce((sum, { inside }) => sum + needed(inside), 0);
      return branches.flatMap((branch) => {
        const own = rest;
        rest -= needed(branch.inside);
        return own >= 0 && rest < 0 ? hidden(branch.inside, own) : [branch];
      });
    });
  const count = needed(top);
  const some = Array.from({ length: Math.min(count, MAX_RENDERINGS) }, (_, index) =>
    cover(text, hidden(top, index), () => ' '),
  );
  // Past the limit, the text with all its branches is read as well as it can be.
  return count > MAX_RENDERINGS ? [...some, text] : some;
}
