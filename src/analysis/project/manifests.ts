import { posix } from 'node:path';
import { own } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { type DataNode, entriesOf, get } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';

const keysUnder = (text: string, ...lists: string[]): string[] => {
  const { root } = parseJson(text);
  return lists.flatMap((list) => entriesOf(get(root, list)).map(({ key }) => key));
};

const captured = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name = '']) => name);

export const dependenciesIn = (packageJson: string): string[] =>
  keysUnder(packageJson, 'dependencies', 'devDependencies');

/** Other package managers carry npm's packages under names of their own, which are taken off here. */
const READERS: Record<string, (text: string) => string[]> = {
  'package.json': dependenciesIn,
  'bower.json': (text) => dependenciesIn(text).map((name) => (name === 'fetch' ? 'whatwg-fetch' : name)),
  'composer.json': (text) => keysUnder(text, 'require', 'require-dev').map((name) => name.replace(/.*\//, '')),
  Gemfile: (text) =>
    captured(text, /^[ \t]*gem[ (]+['"]([\w.-]+)/gm).map((name) => name.replace(/^rails-assets-|-rails$/, '')),
  'pom.xml': (text) => captured(text, /org\.webjars[\w.]*<\/groupId>\s*<artifactId>([\w.-]+)/g),
};

/** A tool may come inside another package, and then only its configuration shows it. */
const CONFIGURED: [RegExp, string][] = [
  [/^(\.babelrc|babel\.config)\b/, '@babel/core'],
  [/^webpack\.mix\./, 'laravel-mix'],
  [/^webpack\.(\w+\.)?conf/, 'webpack'],
  [/^rollup\.config\./, 'rollup'],
  [/^vite\.config\./, 'vite'],
];

/** The dependencies that are declared or configured in a folder, and in those above it. */
export async function dependenciesAbove(files: Files, folder: string): Promise<string[]> {
  const names = folder === '' ? [] : await dependenciesAbove(files, parentOf(folder));
  const { kind, path } = await files.resolve(folder);
  for (const name of kind === 'directory' ? await files.snapshot.children(path) : []) {
    const read = own(READERS, name);
    const source = read && (await files.textIfReadable(posix.join(folder, name)));
    names.unshift(
      ...(source ? read(source.text) : []),
      ...CONFIGURED.flatMap(([file, tool]) => (file.test(name) ? tool : [])),
    );
  }
  return [...new Set(names)];
}

/** The root is the empty path. */
export const parentOf = (path: string): string => path.replace(/\/?[^/]*$/, '');

export const manifestOf = async (files: Files): Promise<DataNode | undefined> =>
  parseJson((await files.textIfReadable('package.json'))?.text ?? '{}').root;

/** Whether the project offers itself to be imported. */
export async function isLibrary(files: Files): Promise<boolean> {
  const manifest = await manifestOf(files);
  return ['main', 'module', 'exports'].some((key) => get(manifest, key));
}
