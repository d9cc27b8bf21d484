import { findTemplateTags, maskTags, type TagKind, type TemplateTag } from './template-tags.js';

/** Finds the tags that only some template languages have, and which in other files would be code. */
type Finder = (text: string) => TemplateTag[];

const OPENS =
  /^(c:)?(if|unless|foreach|for|forelse|while|section|choose|list|switch|isset|auth|can|iterate|with|range)\b/i;
const BRANCHES = /^(c:)?(else|elseif|elif|foreachelse|sectionelse|when|otherwise|empty|case)\b/i;

/** `pattern` captures the tag's code. `kindOf` may leave the choice to its first word. */
function matching(pattern: RegExp, kindOf: (code: string) => TagKind | undefined = () => undefined): Finder {
  return (text) =>
    [...text.matchAll(pattern)].map(({ 0: tag, 1: content = '', index }) => {
      const closes = /^(\/|end)/.test(content) && (content === 'end' || OPENS.test(content.replace(/^(\/#?|end)/, '')));
      const word = content.replace(/^#/, '');
      const byWord = closes ? 'close' : BRANCHES.test(word) ? 'branch' : OPENS.test(word) ? 'open' : 'silent';
      return { start: index, end: index + tag.length, content, kind: kindOf(content) ?? byWord };
    });
}

const value = (): TagKind => 'value';
const comment = (): TagKind => 'comment';

const EXPRESSION_LANGUAGE = matching(/[$#]!?\{((?:[^{}]|\{[^{}]{0,500}\}){1,500})\}/g, value);
const JSP = [
  matching(/<%--([^]{0,20000}?)--%>/g, comment),
  EXPRESSION_LANGUAGE,
  matching(/<(\/?\w+:\w+)(?:"[^"]{0,500}"|'[^']{0,500}'|[^"'<>]){0,200}>/g, (name) =>
    /^\w+:(out|message|url|property|write|format\w+)$/.test(name) ? 'value' : undefined,
  ),
];
const FREEMARKER = [
  matching(/<#--([^]{0,20000}?)-->/g, comment),
  EXPRESSION_LANGUAGE,
  matching(/<(\/?[#@][\w.]+)[^<>]{0,500}>/g),
];
/** The backslash that keeps a `$` from the server. */
const DOLLAR_ESCAPE = matching(/\\(?=\$)/g);
/** Cheetah writes the same words without brackets, to the end of the line. */
const VELOCITY = [
  matching(/##(.*)/g, comment),
  EXPRESSION_LANGUAGE,
  DOLLAR_ESCAPE,
  matching(/#(if|elseif|foreach|set|parse|macro|else|end)\b(?: ?\((?:[^()\n]|\([^()\n]{0,200}\)){0,300}\))?/g),
  matching(/#(end(?= (?:if|for)\b)|else|elif|(?:if|for|set|include|import|def)(?= +[^\s({]))\b[^#\n]{0,500}#?/g),
];
/** web.py's. Its `$name` is a name in JavaScript too, and its blocks end by indentation. */
const TEMPLETOR = [
  DOLLAR_ESCAPE,
  matching(/(?<!\\)\$:?\{([^{}]{1,500})\}/g, value),
  matching(/(?<!\\)\$:(?=[\w(])/g),
  matching(/(?<!\\)\$(?:#|(?:if|elif|for|while|def|var|code) |else:| \w+ *=).*/g),
];
/** Mako and Mason name some tags after `<%`, and end them with `>` alone. */
const NAMED_PERCENT_TAGS = [
  matching(/<%doc>([^]{0,20000}?)<\/%doc>/gi, comment),
  matching(/<%(init|args|perl|attr|flags|once|cleanup|shared|filter)>[^]{0,50000}?<\/%\1>/gi),
  matching(
    /<\/?%(?:inherit|def|page|include|namespace|block|call|text|method|\w+:\w+)\b(?:"[^"]{0,500}"|'[^']{0,500}'|[^"'<>]){0,200}>/gi,
  ),
];
/** A line of the server's code. */
function kindOfLine(code: string): TagKind {
  if (/^\}? *(else|elif|elsif|except)\b/.test(code)) return 'branch';
  if (/^(\}|end(?!block|with|macro|call|set|trans))/.test(code)) return 'close';
  return /^(if|for)\b|\{\s*$|^(while|try|with)\b.*:\s*$/.test(code) ? 'open' : 'silent';
}

/** As in Mako, Mason, Bottle and Mojolicious. */
const PERCENT_LINES = matching(/^[ \t]*%(?!%) *(.*)/gm, kindOfLine);
/** Jinja with line statements, as Trac sets it up. */
const HASH_LINES = [
  EXPRESSION_LANGUAGE,
  matching(/^[ \t]*##(.*)/gm, comment),
  matching(/^[ \t]*# +([a-z]+\b.*)/gm, kindOfLine),
];
const MAKO = [
  ...NAMED_PERCENT_TAGS,
  PERCENT_LINES,
  EXPRESSION_LANGUAGE,
  matching(/^[ \t]*##(.*)/gm, comment),
  matching(/<&([^]{1,1000}?)&>/g, value),
];
const SMARTY = [
  matching(/\{\*([^]{0,20000}?)\*\}/g, comment),
  matching(/(?<![{$])\{([$_=][^{}\n]{1,500}|(?:[lr]delim|(?:l|t|link|url|translate|lang)\s[^{}\n]{1,500}))\}/g, value),
  matching(
    /(?<![{$])\{(\/?(?:if|elseif|else|foreach(?:else)?|section(?:else)?|literal|block|strip|assign|include|capture))(?:\s[^{}\n]{0,500})?\}/g,
  ),
];
const BLADE = [
  matching(/\{\{--([^]{0,20000}?)--\}\}/g, comment),
  matching(/\{!!([^]{0,2000}?)!!\}/g, value),
  matching(
    /(?<![\w@])@(?!media|import|font|keyframes|supports|charset)([a-z]\w+)(?: ?\((?:[^()]|\((?:[^()]|\([^()]{0,200}\)){0,200}\)){0,500}\))?/g,
    (name) => (/^(json|js|lang|yield|include)$/.test(name) ? 'value' : undefined),
  ),
];

const PHPLIB = [
  matching(/(?<![{$])\{((?:[a-z_\d]+\.)*\$?[A-Z][A-Z_\d]+(?:\|[^{}\n]{1,100})?)\}/g, value),
  matching(/<!-- (IF|ELSEIF|ELSE|ENDIF|BEGIN|BEGINELSE|END|INCLUDE\w*|EVENT|DEFINE)\b[^\n]{0,500}?-->/g, (word) =>
    /^(IF|BEGIN)$/.test(word) ? 'open' : word.includes('ELSE') ? 'branch' : word.startsWith('END') ? 'close' : 'silent',
  ),
];

const CSS_AT_RULE = /^(media|import|font-face|(-\w+-)?keyframes|supports|charset|page|layer|container)\b/;

/** Razor's tags have no end mark: one is a name with its calls and indexes, or a balanced group. */
function razor(text: string): TemplateTag[] {
  const tags: TemplateTag[] = [];
  const openers = /(?<![\w@])@(?=[\w({*:])|@@/g;
  for (let match = openers.exec(text); match; match = openers.exec(text)) {
    const start = match.index;
    const rest = text.slice(start + 1, start + 20_000);
    if (match[0] === '@@' || CSS_AT_RULE.test(rest)) continue;
    let length = /^(\*[^]*?\*@|:|(if|for|foreach|while|switch|using|lock) ?(?=\()|await )?/.exec(rest)?.[0].length ?? 0;
    const isBlock = rest.startsWith('{');
    const kind: TagKind = rest.startsWith('*')
      ? 'comment'
      : isBlock || (length > 0 && !rest.startsWith('await'))
        ? 'silent'
        : 'value';
    // A block of C# may hold markup, and with it scripts, which must stay in sight.
    if (isBlock) length = /<\w/.test(rest.slice(0, balanced(rest, 0))) ? 0 : balanced(rest, 0);
    for (let more = 1; !isBlock && !/^[*:]/.test(rest) && more > 0; length += more)
      more = /[([]/.test(rest.charAt(length))
        ? balanced(rest, length)
        : (/^(\??\.)?[A-Za-z_]\w*/.exec(rest.slice(length, length + 200))?.[0].length ?? 0);
    const end = start + 1 + length;
    // Twirl loops with `@items.map { item =>`. The braces stay, as those of `@if` do.
    const [lambda, brace = ''] = /^( *\{)\s*[\w(), ]+=>/.exec(text.slice(end, end + 200)) ?? [];
    tags.push({ start, end, content: rest.slice(0, length).replace(/^\*|\*@$/g, ''), kind: lambda ? 'silent' : kind });
    if (lambda) tags.push({ start: end + brace.length, end: end + lambda.length, content: '', kind: 'silent' });
    openers.lastIndex = end;
  }
  return tags;
}

/** The length of the bracketed group that starts at `from`, or 0 if it does not close. */
function balanced(text: string, from: number): number {
  let depth = 0;
  for (const { 0: token, index } of text.slice(from).matchAll(/"(?:\\.|[^"\\\n])*"|[()[\]{}]/g)) {
    if (!token.startsWith('"')) depth += '([{'.includes(token) ? 1 : -1;
    if (depth === 0) return index + 1;
  }
  return 0;
}

const BY_NAME: [RegExp, Finder[]][] = [
  [/\.(jsp[fx]?|gsp)$/i, JSP],
  [/\.mako$/i, MAKO],
  [/\.ftlh?$/i, FREEMARKER],
  [/\.vm$/i, VELOCITY],
  [/\.(tpl|latte)$/i, SMARTY],
  [/\.blade\.php$/i, BLADE],
  [/\.(cshtml|razor|scala\.html)$/i, [razor]],
];

/** Languages whose files are often plain `.html`, each with a tag that nothing else has. */
const BY_CONTENT: [RegExp, Finder[]][] = [
  [/<!-- (ENDIF|INCLUDE \S+) -->|\{(LA?_|[a-z_]+\.)[A-Z][A-Z_]+\}/, PHPLIB],
  [/(?<!\{)\{\/(if|foreach|literal)\}|(["'>]|= )\{\$\w+[.|}]/, SMARTY],
  [/<%(inherit|def|page|include|namespace|block) +\w+=|<\/%\w+>|^[ \t]*% *(if|for|foreach|unless|end\w*)\b/im, MAKO],
  [/^[ \t]*# +end(if|for|block)\b/m, HASH_LINES],
  [/<\/#(if|list)>/, FREEMARKER],
  [/^[ \t]*#end\b(?! *[{,.:])/m, VELOCITY],
  [/^\$def with|^[ \t]*\$(if|for) .*:\s*$|[\s"']\\\$[(.]/m, TEMPLETOR],
  [/<\/c:(if|forEach|choose)>|\s(xmlns:py|th:inline|(me)?tal:[\w-]+)=/, JSP],
];

function findersFor(path: string, text: string): Finder[] {
  const byContent = /\.(x?html?|tpl|tmpl)$/i.test(path) ? BY_CONTENT.filter(([tag]) => tag.test(text)) : [];
  return [...new Set([...BY_NAME.filter(([name]) => name.test(path)), ...byContent].flatMap(([, finders]) => finders))];
}

/** `areLoose`: the file's language has tags that may have been missed, so that a fault in its scripts proves nothing. */
export function tagsIn(path: string, text: string): { tags: TemplateTag[]; areLoose: boolean } {
  const finders = findersFor(path, text);
  if (finders.length > 0) return { tags: withCommonTags(text, finders), areLoose: true };
  // Many languages share the extension `.tmpl`.
  return { tags: findTemplateTags(text), areLoose: /\.tmpl$/i.test(path) };
}

/** The common tags and those of the file's own language, in order. Where two overlap, the first and longer stands. */
function withCommonTags(text: string, finders: readonly Finder[]): TemplateTag[] {
  const named = NAMED_PERCENT_TAGS.filter((find) => finders.includes(find)).flatMap((find) => find(text));
  const common = finders.includes(razor)
    ? []
    : findTemplateTags(
        maskTags(
          text,
          named.sort((a, b) => a.start - b.start),
        ),
      );
  const tags: TemplateTag[] = [];
  for (const tag of [...finders.flatMap((find) => find(text)), ...common].sort(
    (a, b) => a.start - b.start || b.end - a.end,
  )) {
    if (tag.start >= (tags.at(-1)?.end ?? 0)) tags.push(tag);
  }
  return tags;
}
