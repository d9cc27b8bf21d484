import { rememberLast } from '../core/collections.js';

export type LegacyKind = 'script' | 'style' | 'template' | 'script-template' | 'style-template';

const TEMPLATE = /\.(x?html?|shtml|djhtml|jinja2?|j2|njk|twig|liquid|hbs|handlebars|mustache|erb|ejs|php|phtml)$/;

const TOOLING = /(^|\/)node_modules\/|(\.conf(ig)?|(^|\/)(\.[\w-]+rc|gulpfile(\.babel)?|gruntfile))\.js$/;

/** What a file in a legacy group is checked as. Files that no browser loads are not checked. */
export const legacyKindOf = rememberLast((path): LegacyKind | undefined => {
  const name = path.toLowerCase();
  if (TOOLING.test(name)) return undefined;
  if (name.endsWith('.js')) return 'script';
  if (name.endsWith('.css')) return 'style';
  if (!TEMPLATE.test(name)) return undefined;
  return /\.js\.\w+$/.test(name) ? 'script-template' : /\.css\.\w+$/.test(name) ? 'style-template' : 'template';
});

/** The one language of a template such as `app.js.erb`. Nothing for a page. */
export function wholeLanguageOf(kind: LegacyKind | undefined): 'script' | 'style' | undefined {
  return kind === 'script-template' ? 'script' : kind === 'style-template' ? 'style' : undefined;
}

export const holdsScripts = (path: string): boolean => /^(script|template)/.test(legacyKindOf(path) ?? '');
export const holdsStyles = (path: string): boolean => /^(style|template)/.test(legacyKindOf(path) ?? '');
