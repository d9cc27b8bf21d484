import { posix } from 'node:path';
import { memoize, memoizeWeakly } from '../core/collections.js';
import type { Files } from '../core/files.js';
import type { Source } from '../core/source.js';

/** A package.json of the repository. */
export interface Manifest {
  source: Source;
  folder: string;
  name?: string;
  /** Of every kind, with their ranges. */
  dependencies: Record<string, string>;
  scripts: Record<string, string>;
  fields: Record<string, unknown>;
}

/** The root is the empty path. */
export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

const textsIn = (value: unknown): Record<string, string> =>
  Object.fromEntries(Object.entries(value ?? {}).filter(([, text]) => typeof text === 'string'));

const manifestsOf = memoizeWeakly((files: Files) =>
  memoize(async (folder: string): Promise<Manifest | undefined> => {
    const source = await files.textIfReadable(posix.join(folder, 'package.json'));
    if (!source) return undefined;
    let fields: Manifest['fields'] = {};
    try {
      fields = { ...(JSON.parse(source.text) as object) };
    } catch {
      // It still marks a package. Whoever needs its content says that it is broken.
    }
    const { name, peerDependencies, devDependencies, dependencies, scripts } = fields;
    return {
      source,
      folder,
      name: typeof name === 'string' ? name : undefined,
      dependencies: { ...textsIn(peerDependencies), ...textsIn(devDependencies), ...textsIn(dependencies) },
      scripts: textsIn(scripts),
      fields,
    };
  }),
);

export const manifestAt = (files: Files, folder: string): Promise<Manifest | undefined> => manifestsOf(files)(folder);

/** Every package of the repository, the nearest to the root first. */
export const packagesOf = memoizeWeakly(async (files: Files): Promise<Manifest[]> => {
  const paths = (await files.snapshot.list()).filter(
    (path) => `/${path}`.endsWith('/package.json') && !path.includes('node_modules/'),
  );
  const manifests = await Promise.all(
    paths.sort((a, b) => a.length - b.length).map((path) => manifestAt(files, parentOf(path))),
  );
  return manifests.filter((one) => one !== undefined);
});

export const workspaceNamed = async (files: Files, name: string): Promise<Manifest | undefined> =>
  (await packagesOf(files)).find((one) => one.name === name);

/** `@scope/name/a/b` is the package `@scope/name` and `a/b` in it. A path is no package. */
export function splitSpecifier(specifier: string): [name: string, rest: string] | undefined {
  const [, name, rest = ''] = /^((?:@[^/]+\/)?[^./@][^/]*)\/?(.*)/s.exec(specifier) ?? [];
  return name === undefined ? undefined : [name, rest];
}
