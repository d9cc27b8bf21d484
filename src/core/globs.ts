import picomatch from 'picomatch/posix.js';
import { rememberLast } from './collections.js';

export type PathTest = (path: string) => boolean;

/** Matches paths from the root. A pattern that names a folder covers all below it, and `!` excludes. */
export function globTest(patterns: readonly string[]): PathTest {
  const included = anyOf(patterns.filter((pattern) => !isExclusion(pattern)));
  const excluded = anyOf(patterns.filter(isExclusion).map((pattern) => pattern.slice(1)));
  // Each family asks about a path in turn.
  return rememberLast((path) => included(path) && !excluded(path));
}

/** As `globTest`, but a pattern without a slash matches at any depth, as in .gitignore. */
export function nameGlobTest(patterns: readonly string[]): PathTest {
  return globTest(patterns.map((pattern) => pattern.replace(/^(!?)([^/]+\/?)$/, '$1**/$2')));
}

/** Matches the names of branches. `release` does not cover `release/1`, and `*` does not cross a slash. */
export function branchTest(patterns: readonly string[]): PathTest {
  const matches = (name: string, pattern: string): boolean =>
    /[*?[{]/.test(pattern) ? picomatch.isMatch(name, pattern, { dot: true }) : name === pattern;
  return (name) =>
    name !== '' &&
    patterns.some((pattern) => !isExclusion(pattern) && matches(name, pattern)) &&
    !patterns.some((pattern) => isExclusion(pattern) && matches(name, pattern.slice(1)));
}

export function isExclusion(pattern: string): boolean {
  return pattern.startsWith('!') && !pattern.startsWith('!(');
}

/** The globs that were removed, and the exceptions that were added. */
export function narrowings(before: readonly string[], after: readonly string[]): string[] {
  return [
    ...before.filter((glob) => !isExclusion(glob) && !after.includes(glob)),
    ...after.filter((glob) => isExclusion(glob) && before.length > 0 && !before.includes(glob)),
  ];
}

function anyOf(patterns: readonly string[]): PathTest {
  const tests = patterns.map((pattern): PathTest => {
    const glob = pattern.normalize().replace(/^\.?\/+|\/+$/g, '');
    if (glob === '' || glob === '.') return () => true;
    // Most globs only name a folder.
    const [, folder] = /^([\w-][\w.-]*(?:\/[\w-][\w.-]*)*)(?:\/\*\*)?$/.exec(glob) ?? [];
    if (folder) {
      const prefix = `${folder}/`;
      return (path) => path.startsWith(prefix) || path === folder;
    }
    // The `s` flag lets `**` cross a line break in a file's name.
    const matches = picomatch([glob, `${glob}/**`], { dot: true, flags: 's' });
    // macOS may store accents decomposed.
    return (path) => matches(path.normalize());
  });
  return (path) => tests.some((test) => test(path));
}

/** How many patterns the braces of a glob stand for. */
export function expansionCount(glob: string): number {
  const levels = [{ finished: 0, current: 1 }];
  for (const [token] of glob.matchAll(/\\.|[{},]/g)) {
    const level = levels.at(-1);
    if (!level) break;
    if (token === '{') levels.push({ finished: 0, current: 1 });
    else if (token === ',' && levels.length > 1)
      Object.assign(level, { finished: level.finished + level.current, current: 1 });
    else if (token === '}' && levels.length > 1) {
      levels.pop();
      const outer = levels.at(-1);
      if (outer) outer.current *= level.finished + level.current;
    }
  }
  return levels[0]?.current ?? 1;
}

/** Splits at the separators that are outside braces and parentheses, and drops quotes around each item. */
export function splitList(text: string, separator = /[,\n]/): string[] {
  const items = [''];
  let depth = 0;
  for (const character of text) {
    if ('{('.includes(character)) depth++;
    if ('})'.includes(character)) depth = Math.max(0, depth - 1);
    if ((depth === 0 || character === '\n') && separator.test(character)) items.push('');
    else items[items.length - 1] += character;
  }
  return items.map((item) => item.trim().replace(/^(["'])(.*)\1$/, '$2')).filter(Boolean);
}

export const escapeGlob = (path: string): string => path.replace(/[*?[\]{}()!]/g, '\\$&');

/** The folder that a glob starts from. */
export const folderOfGlob = (glob: string): string =>
  glob.replace(/^\.?\//, '').replace(/(^|\/)[^/]*[*?{[(].*|\/$/, '');
