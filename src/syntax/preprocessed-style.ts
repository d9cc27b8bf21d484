import type { CssSyntaxError, Root } from 'postcss';
import parseLess from 'postcss-less/lib/index.js';
import parseScss from 'postcss-scss/lib/scss-parse';
import type { ParsedStyle } from './css.js';

const OPTIONS = { map: false } as const;

/** The at-rules and declarations that the preprocessor itself consumes, with all that is in them. */
const CONSUMED =
  /^(function|use|forward|import|return|debug|warn|error|extend|plugin|value|apply|tailwind|custom-\w+|define-mixin)$/i;
/** Those whose content is printed, at some other place or in some cases. */
const DIRECTIVES = /^(mixin|include|if|else|elseif|each|for|while|at-root|content|when)$/i;

const LESS_TOKEN = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^)'"\n]*\)|\/\*[^]*?(?:\*\/|$)|\/\/[^\r\n]*/g;

/** postcss-less fails at `//*`, and loses its place after a quote in such a comment. */
const withoutLineComments = (text: string): string =>
  text.replace(LESS_TOKEN, (token) => (token.startsWith('//') ? ' '.repeat(token.length) : token));

/** SCSS or Less, without what never reaches the CSS. A sheet that does not parse gives an empty tree and its fault. */
export function parsePreprocessed(text: string, extension: string): ParsedStyle & { imports: string[] } {
  const imports: string[] = [];
  const parse = (extension === 'less' ? parseLess.parse : parseScss) as (css: string, options: object) => Root;
  try {
    // Jekyll builds only a sheet that starts with front matter.
    const code = text.replace(/^---\r?\n([^]*?\n)??---(?=\r?\n)/, (matter) => matter.replace(/./g, ' '));
    const root = parse(extension === 'less' ? withoutLineComments(code) : code, OPTIONS);
    root.walk((node) => {
      if (node.type === 'atrule' && /^(import|use)$/.test(node.name)) imports.push(node.params);
      const { variable, mixin } = node as { variable?: boolean; mixin?: boolean };
      const isConsumed =
        node.type === 'atrule'
          ? CONSUMED.test(node.name) || variable || (mixin && !node.nodes)
          : node.type === 'decl' && /^[$@]|[#@]\{|\.\$/.test(node.prop);
      // `font: { family: … }` nests the parts of a property's name.
      const nestsNames =
        node.type === 'rule' ? /^[\w-]+:$/.test(node.selector) : node.type === 'decl' && 'nodes' in node;
      if (isConsumed || nestsNames) node.remove();
      // CSS has its own `@when`, `@else` and `@mixin` in draft, which these are not.
      else if (node.type === 'atrule' && DIRECTIVES.test(node.name)) node.name = `-${node.name}`;
    });
    return { root, imports };
  } catch (error) {
    if ((error as Error).name !== 'CssSyntaxError' && !(error instanceof TypeError)) throw error;
    const { input, reason = 'its syntax is not understood' } = error as Partial<CssSyntaxError>;
    return { root: parse('', OPTIONS), imports, fault: { offset: input?.offset ?? 0, reason } };
  }
}
