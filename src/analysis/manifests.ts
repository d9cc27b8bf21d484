import { posix } from 'node:path';
import type { Files } from '../core/files.js';
import { type DataNode, entriesOf, get } from '../syntax/data.js';
import { parseJson } from '../syntax/json.js';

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

/** The dependencies that are declared in a folder, and in those above it. */
export async function dependenciesAbove(files: Files, folder: string): Promise<string[]> {
  const names = folder === '' ? [] : await dependenciesAbove(files, parentOf(folder));
  for (const [manifest, read] of Object.entries(READERS)) {
    const source = await files.textIfReadable(posix.join(folder, manifest));
    if (source) names.unshift(...read(source.text));
  }
  return [...new Set(names)];
}

/** The root is the empty path. */
export const parentOf = (path: string): string => path.replace(/\/?[^/]*$/, '');

export const manifestOf = async (files: Files): Promise<DataNode | undefined> =>
  parseJson((await files.textIfReadable('package.json'))?.text ?? '{}').root;
