import { escapeRegExp } from '../../../core/wording.js';
import type { Place } from '../config/setting.js';

/** What a tool writes its output for. It lowers what is newer than the edition, and what one of the browsers lacks. */
export interface Level {
  edition?: number;
  /** Each is a browser with a version, or a browserslist query. */
  browsers?: string[];
  /** Set where it takes the browsers from the browserslist of this folder. `browsers` then are its default. */
  browserslistAt?: string;
}

export type StyleFeature = 'nesting' | 'prefixes' | 'values';

/** One tool that the source passes through. */
export interface Stage {
  tool: string;
  place: Place;
  /** Absent where the setting cannot be read. An empty one lowers nothing. */
  level?: Level;
  /** Set where it lowers these and nothing else: forms of syntax, or kinds of CSS feature. */
  only?: string[];
  /** Whether it also rewrites the newer parts of a regular expression. */
  rewritesPatterns?: boolean;
}

export interface AddedPolyfills {
  keys: readonly string[];
  place: Place;
  /** Set where only some browsers get them. `major` is the version of plugin-legacy. */
  onlyIn?: { bundle: 'nomodule' } | { bundle: 'legacy' | 'modern'; major: number };
}

export interface Alias {
  /** A name, which also stands for all below it, or a pattern. */
  find: string | RegExp;
  path: string;
}

export interface ServerRules {
  files: RegExp[];
  /** Whether `'use server'`, or an import of `server-only`, keeps a file there too. */
  readsMarks?: boolean;
  /** The exports of a route that are cut from the browser's copy. */
  exports?: { files: RegExp; names: string[] };
}

/** The paths in a folder whose rest starts as `rest` says. */
export const pathsIn = (folder: string, rest = /(?:)/): RegExp =>
  new RegExp(`^${folder && `${escapeRegExp(folder)}/`}(?:${rest.source})`);

/** What an adapter has read of one build, as plain data. Paths start at the root of the repository. */
export interface Build {
  tool: string;
  place: Place;
  /** The pages, scripts and style sheets that it starts from. */
  entries?: string[];
  /** The folders that it builds whole, by a convention or an argument. */
  folders?: string[];
  /** Whether all that it builds is reached from `entries` and `loads`. */
  isClosed?: boolean;
  /** Whether it joins modules, so that no `import` is left. */
  bundles?: boolean;
  isForNode?: boolean;
  /** Absent where it takes no files of this kind. */
  scripts?: Stage[];
  styles?: Stage[];
  /** Set where it takes only some of the scripts. */
  takes?: RegExp;
  polyfills?: AddedPolyfills[];
  /** The packages that it loads in front of the entries. */
  loads?: { name: string; place: Place }[];
  /** The version to which it narrows an import of core-js. */
  coreJs?: string;
  aliases?: Alias[];
  /** The folders in which it looks for a module's name. */
  modules?: string[];
  server?: ServerRules;
  /** The files of its own configuration. */
  configs?: string[];
}

/** What a compiler does to the scripts of a build. */
export type Compilation = Pick<Build, 'polyfills' | 'coreJs'> & { scripts: Stage[] };

export const together = (parts: readonly Compilation[]): Compilation => ({
  scripts: parts.flatMap(({ scripts }) => scripts),
  polyfills: parts.flatMap(({ polyfills = [] }) => polyfills),
  coreJs: parts.find(({ coreJs }) => coreJs)?.coreJs,
});

export const unread = (tool: string, place: Place): Compilation => ({ scripts: [{ tool, place }] });
