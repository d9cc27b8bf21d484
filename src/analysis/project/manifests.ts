import { posix } from 'node:path';
import { memoize, memoizeWeakly, own } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { type Manifest, manifestAt, packagesOf, parentOf } from '../../policy/packages.js';

const namesIn = (text: string, ...lists: string[]): string[] => {
  try {
    const data = JSON.parse(text) as Record<string, object | undefined>;
    return lists.flatMap((list) => Object.keys(data[list] ?? {}));
  } catch {
    return [];
  }
};

const captured = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name = '']) => name);

/** Other package managers carry npm's packages under names of their own, which are taken off here. */
const READERS: Record<string, (text: string) => string[]> = {
  'package.json': (text) => namesIn(text, 'dependencies', 'devDependencies'),
  'bower.json': (text) => namesIn(text, 'dependencies').map((name) => (name === 'fetch' ? 'whatwg-fetch' : name)),
  'composer.json': (text) => namesIn(text, 'require', 'require-dev').map((name) => name.replace(/.*\//, '')),
  Gemfile: (text) =>
    captured(text, /^[ \t]*gem[ (]+['"]([\w.-]+)/gm).map((name) => name.replace(/^rails-assets-|-rails$/, '')),
  'pom.xml': (text) => captured(text, /org\.webjars[\w.]*<\/groupId>\s*<artifactId>([\w.-]+)/g),
};

/** The dependencies that are declared in a folder, and in those above it. */
export async function dependenciesAbove(files: Files, folder: string): Promise<string[]> {
  const names = folder === '' ? [] : await dependenciesAbove(files, parentOf(folder));
  const { kind, path } = await files.resolve(folder);
  for (const name of kind === 'directory' ? await files.snapshot.children(path) : []) {
    const read = own(READERS, name);
    const source = read && (await files.textIfReadable(posix.join(folder, name)));
    names.unshift(...(source ? read(source.text) : []));
  }
  return [...new Set(names)];
}

const nearestIn = memoizeWeakly((files: Files) => {
  const nearest = memoize(
    async (folder: string): Promise<Manifest | undefined> =>
      (await manifestAt(files, folder)) ?? (folder === '' ? undefined : nearest(parentOf(folder))),
  );
  return nearest;
});

/** The package that a folder belongs to. */
export const nearestManifest = (files: Files, folder: string): Promise<Manifest | undefined> =>
  nearestIn(files)(folder);

/** The folders of the repository's packages that depend on the one that holds a file, directly or not. */
export async function dependantsOfPackage(files: Files, path: string): Promise<string[]> {
  const holder = await nearestManifest(files, parentOf(path));
  const reached = new Set(holder?.name && holder.folder !== '' ? [holder] : []);
  for (const { name = '' } of reached)
    for (const other of await packagesOf(files)) if (own(other.dependencies, name) !== undefined) reached.add(other);
  return [...reached].slice(1).map(({ folder }) => folder);
}
