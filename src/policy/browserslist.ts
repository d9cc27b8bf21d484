// Finds and reads a project's browserslist configuration as the library does, but in a snapshot, and without running any.
import { posix } from 'node:path';
import { memoize, memoizeWeakly } from '../core/collections.js';
import { messageOf } from '../core/errors.js';
import type { Files } from '../core/files.js';
import type { Source } from '../core/source.js';
import { code } from '../core/wording.js';
import { parentOf, splitSpecifier, workspaceNamed } from './packages.js';

export const CONFIG_NAMES = ['browserslist', '.browserslistrc', 'package.json'];

export const isBrowserslistFile = (path: string): boolean => CONFIG_NAMES.includes(posix.basename(path));

/** A list, or the text of a .browserslistrc. */
export type Queries = string[] | string;

export interface BrowserslistConfig {
  source: Source;
  queries: Queries;
}

/** A fault in one entry of `targets`, or else in all of them. */
export class TargetError extends Error {
  constructor(
    message: string,
    readonly entry?: string,
  ) {
    super(message);
  }
}

const configsOf = memoizeWeakly((files: Files) => {
  const nearest = memoize(async (folder: string): Promise<BrowserslistConfig | undefined> => {
    for (const name of CONFIG_NAMES) {
      const source = await files.textIfReadable(posix.join(folder, name));
      const queries = source && queriesIn(source);
      if (source && queries !== undefined) return { source, queries };
    }
    return folder === '' ? undefined : nearest(parentOf(folder));
  });
  return nearest;
});

/** The nearest configuration at or above a folder. */
export const browserslistAt = (files: Files, folder: string): Promise<BrowserslistConfig | undefined> =>
  configsOf(files)(folder);

export function queriesIn({ path, text }: Pick<Source, 'path' | 'text'>): Queries | undefined {
  if (!path.endsWith('package.json')) return text;
  try {
    return forProduction((JSON.parse(text) as { browserslist?: unknown } | null)?.browserslist);
  } catch (error) {
    // A template for new projects has one with placeholders.
    if (!text.includes('browserslist') && path !== 'package.json') return undefined;
    throw new TargetError(`${code(path)} is not valid JSON, so its browserslist is not known: ${messageOf(error)}.`);
  }
}

/** Production is the environment that a build for users takes. */
function forProduction(value: unknown): string[] | undefined {
  const byEnvironment = value as Record<string, unknown> | null | undefined;
  const chosen =
    typeof value === 'object' && !Array.isArray(value) ? (byEnvironment?.production ?? byEnvironment?.defaults) : value;
  return chosen === undefined || chosen === null ? undefined : [chosen].flat().map(String);
}

const EXTENDS = /(?<=^\s*|,\s*|\bor\s+)extends\s+([^\s,#]+)/gim;
const MAX_EXTENDS = 5;

/** Reads the list that a module exports. */
export type ListReader = (files: Files, path: string) => Promise<string[] | undefined>;

/** A configuration's queries, with those that it extends in the repository put in. `read` collects their files. */
export async function expandedQueries(
  files: Files,
  { source, queries }: BrowserslistConfig,
  readList: ListReader,
  read: string[] = [],
): Promise<Queries> {
  const expand = async (text: string): Promise<string> => {
    const lists = new Map<string, string>();
    for (const [, name = ''] of text.matchAll(EXTENDS)) {
      const path = read.length < MAX_EXTENDS ? await fileOf(files, name, parentOf(source.path)) : undefined;
      const list = path && (await readList(files, path));
      const extended = list && (await files.text(path));
      if (!extended) continue;
      read.push(path);
      lists.set(
        name,
        [await expandedQueries(files, { source: extended, queries: list }, readList, read)].flat().join(', '),
      );
    }
    return text.replace(EXTENDS, (whole, name: string) => lists.get(name) ?? whole);
  };
  return typeof queries === 'string' ? expand(queries) : Promise.all(queries.map(expand));
}

async function fileOf(files: Files, name: string, folder: string): Promise<string | undefined> {
  const [inPackage, rest] = splitSpecifier(name) ?? [];
  const manifest = inPackage ? await workspaceNamed(files, inPackage) : undefined;
  if (inPackage && !manifest) return undefined;
  const start = manifest
    ? posix.join(manifest.folder, rest || String(manifest.fields.main ?? 'index'))
    : posix.join(folder, name);
  for (const ending of ['', '.js', '.json', '.cjs', '/index.js', '/index.json'])
    if ((await files.resolve(start + ending)).kind === 'file') return start + ending;
  return undefined;
}
