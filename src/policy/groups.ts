import { DEFAULT_TARGET, parseTarget } from '../compat/browsers.js';
import { memoize } from '../core/collections.js';
import { globTest } from '../core/globs.js';
import type { LegacyGroup } from './policy.js';
import type { GroupData } from './schema.js';

export function toList(value: string | string[] | undefined): string[] {
  return typeof value === 'string' ? [value] : (value ?? []);
}

// One array for each list of targets, so that groups share what is read from the tables.
const targetsOf = memoize((names: string) => names.split(',').flatMap((name) => parseTarget(name) ?? []));

export function createGroup(data: GroupData, origin: string, declared?: LegacyGroup['declared']): LegacyGroup {
  const paths = toList(data.paths);
  const ignore = toList(data.ignore);
  const targetNames = toList(data.targets ?? DEFAULT_TARGET);
  const edition = data.ecmaVersion ?? 5;
  return {
    paths,
    ignore,
    origin,
    declared,
    targetNames,
    targets: targetsOf(targetNames.join(',')),
    ecmaVersion: edition > 5 && edition < 2015 ? edition + 2009 : edition,
    polyfills: toList(data.polyfills),
    duplicateTokens: data.duplicateTokens ?? 75,
    eslint: data.eslint && { rules: data.eslint.rules ?? {}, globals: data.eslint.globals ?? {} },
    contains: globTest(paths),
    ignores: globTest(ignore),
  };
}

export type LegacyKind = 'script' | 'style' | 'template' | 'script-template' | 'style-template';

const TEMPLATE = /\.(x?html?|shtml|djhtml|jinja2?|j2|njk|twig|liquid|hbs|handlebars|mustache|erb|ejs|php|phtml)$/;
const TOOLING = /(^|\/)node_modules\/|(\.conf(ig)?|(^|\/)(\.[\w-]+rc|gulpfile(\.babel)?|gruntfile))\.js$/;

/** What a file in a legacy group is checked as. Files that no browser loads are not checked. */
export function legacyKindOf(path: string): LegacyKind | undefined {
  const name = path.toLowerCase();
  if (TOOLING.test(name)) return undefined;
  if (name.endsWith('.js')) return 'script';
  if (name.endsWith('.css')) return 'style';
  if (!TEMPLATE.test(name)) return undefined;
  return /\.js\.\w+$/.test(name) ? 'script-template' : /\.css\.\w+$/.test(name) ? 'style-template' : 'template';
}

/** The one language of a template such as `app.js.erb`. Nothing for a page. */
export function wholeLanguageOf(kind: LegacyKind | undefined): 'script' | 'style' | undefined {
  return kind === 'script-template' ? 'script' : kind === 'style-template' ? 'style' : undefined;
}

/** The groups that check a file. */
export function groupsFor(groups: readonly LegacyGroup[], path: string): LegacyGroup[] {
  return legacyKindOf(path) ? groups.filter((group) => group.contains(path) && !group.ignores(path)) : [];
}
