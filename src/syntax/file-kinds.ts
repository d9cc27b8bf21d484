import { memoize, rememberLast } from '../core/collections.js';

export type LegacyKind =
  | 'script'
  | 'style'
  | 'template'
  | 'script-template'
  | 'style-template'
  | 'compiled-script'
  | 'compiled-style'
  | 'component';

const TEMPLATE =
  /\.(x?html?|shtml|djhtml|jinja2?|j2|njk|nunjucks|twig|liquid|hbs|handlebars|mustache|erb|ejs|php|phtml|jsp[fx]?|gsp|ftlh?|vm|mako|cshtml|razor|as[pc]x|asp|tpl|latte|gohtml|tmpl|ecr|[hl]?eex)$/;
const NEVER_LOADED = /(^|\/)node_modules\/|\.d\.m?ts$/i;
const BY_EXTENSION: [RegExp, LegacyKind][] = [
  [/\.c?js$/, 'script'],
  [/\.css$/, 'style'],
  [/\.(m?ts|[jt]sx|mjs|es6)$/, 'compiled-script'],
  [/\.(scss|less|p(ost)?css)$/, 'compiled-style'],
  [/\.(vue|svelte)$/, 'component'],
  [TEMPLATE, 'template'],
];
const kindOfEnding = memoize(
  (ending: string) => BY_EXTENSION.find(([pattern]) => pattern.test(ending.toLowerCase()))?.[1],
);

/** What a file in a legacy group is checked as. Files that never reach a browser are not checked. */
export const legacyKindOf = rememberLast((path): LegacyKind | undefined => {
  const kind = kindOfEnding(path.slice(path.lastIndexOf('.')));
  if (!kind || NEVER_LOADED.test(path)) return undefined;
  if (kind !== 'template') return kind;
  return /\.js\.\w+$/i.test(path) ? 'script-template' : /\.css\.\w+$/i.test(path) ? 'style-template' : 'template';
});

/** The one language of a template such as `app.js.erb`, or of a script or style sheet with tags. Nothing for a page. */
export function wholeLanguageOf(kind: LegacyKind | undefined): 'script' | 'style' | undefined {
  return kind?.startsWith('script') ? 'script' : kind?.includes('style') ? 'style' : undefined;
}

export const holdsScripts = (path: string): boolean => /script|^template|component/.test(legacyKindOf(path) ?? '');
export const holdsStyles = (path: string): boolean => /style|^template|component/.test(legacyKindOf(path) ?? '');

/** Source for a browser, in a language for which there is no parser here. */
export const isUnreadSource = (path: string): boolean =>
  /\.(sass|styl|coffee|litcoffee|ls|elm|dart|cljs|purs|res|pug|jade|haml|slim|astro|mdx|marko|riot|templ|gjs|gts)$/i.test(
    path,
  ) && !path.includes('node_modules/');
