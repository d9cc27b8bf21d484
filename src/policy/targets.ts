import { posix } from 'node:path';
import { BROWSER_NAMES, parseTarget } from '../compat/browsers.js';
import { messageOf } from '../core/errors.js';
import type { Files } from '../core/files.js';
import { folderOfGlob, isExclusion } from '../core/globs.js';
import { didYouMean } from '../core/nearest.js';
import type { Source } from '../core/source.js';
import { choices, code } from '../core/wording.js';
import { type LegacyGroup, type Policy, POLICY_FILE, type ResolvedTargets } from './policy.js';

/** Turns queries, or the text of a .browserslistrc, into the oldest version of each browser. */
export type QueryResolver = (queries: readonly string[] | string) => Promise<string[]>;

export const resolveWithLibrary: QueryResolver = async (queries) =>
  (await import('../compat/queries.js')).resolveQueries(queries);

const FROM_PROJECT = 'browserslist';
export const CONFIG_NAMES = ['browserslist', '.browserslistrc', 'package.json'];

export const isBrowserslistFile = (path: string): boolean => CONFIG_NAMES.includes(posix.basename(path));
export const usesBrowserslist = ({ targetNames }: Pick<LegacyGroup, 'targetNames'>): boolean =>
  targetNames.includes(FROM_PROJECT);

/** A fault in one entry of `targets`, or else in all of them. */
export class TargetError extends Error {
  constructor(
    message: string,
    readonly entry?: string,
  ) {
    super(message);
  }
}

/** Nothing where each target is already a browser and a version, which needs no library. */
export async function resolveTargets(
  entries: readonly string[],
  paths: readonly string[],
  files: Files,
  resolve: QueryResolver,
): Promise<ResolvedTargets | undefined> {
  if (entries.every(parseTarget)) return undefined;
  // `not ie 11` takes from what stands before it, so then the library must see all of them.
  const subtracts = entries.some((entry) => /^not /i.test(entry));
  const plain = subtracts ? [] : entries.filter(parseTarget);
  const queries = entries.filter((entry) => entry !== FROM_PROJECT && !plain.includes(entry));
  const config = entries.includes(FROM_PROJECT) ? await findBrowserslist(files, paths) : undefined;
  const names = [...plain];
  try {
    const own = config?.queries ?? (entries.includes(FROM_PROJECT) ? ['defaults'] : []);
    const fromProject = own.length > 0 ? await resolve(own) : [];
    if (subtracts)
      names.push(...(await resolve(typeof own === 'string' ? [...fromProject, ...queries] : [...own, ...queries])));
    else names.push(...fromProject, ...(queries.length > 0 ? await resolve(queries) : []));
  } catch (error) {
    throw explain(messageOf(error), queries, config?.source);
  }
  if (!names.some(parseTarget))
    throw new TargetError(
      `These targets name no browser that there is data for. The browsers are ${choices(BROWSER_NAMES)}.`,
    );
  return { names, source: config?.source };
}

function explain(reason: string, queries: readonly string[], source: Source | undefined): TargetError {
  const entry = queries.find(
    (query) => /^\w+\s+[\d.]+$/.test(query) && !parseTarget(query) && reason.includes(query.split(' ')[0] ?? ''),
  );
  if (!entry)
    return new TargetError(
      `browserslist cannot resolve ${source ? `the queries in ${code(source.path)}` : 'these targets'}: ${reason.replace(/\.$/, '')}.`,
    );
  const hint = `${didYouMean(entry.split(' ')[0] ?? '', BROWSER_NAMES)} The browsers are ${choices(BROWSER_NAMES)}.`;
  return new TargetError(`${code(entry)} is not a browser and a version, such as \`ios_saf 9.3\`.${hint}`, entry);
}

/** The nearest configuration at or above the first of the paths, as a build would find it. */
export async function findBrowserslist(
  files: Files,
  paths: readonly string[],
): Promise<{ source: Source; queries: string[] | string } | undefined> {
  const names = folderOfGlob(paths.find((glob) => !isExclusion(glob)) ?? '')
    .split('/')
    .filter(Boolean);
  for (let depth = names.length; depth >= 0; depth--) {
    for (const name of CONFIG_NAMES) {
      const source = await files.textIfReadable([...names.slice(0, depth), name].join('/'));
      const queries = source && queriesIn(source);
      if (source && queries !== undefined) return { source, queries };
    }
  }
  return undefined;
}

export const queriesIn = (file: Pick<Source, 'path' | 'text'>): string[] | string | undefined =>
  file.path.endsWith('package.json') ? queriesInPackage(file) : file.text;

/** Production is the environment that a build for users takes. */
function queriesInPackage({ path, text }: Pick<Source, 'path' | 'text'>): string[] | undefined {
  let value: unknown;
  try {
    value = (JSON.parse(text) as { browserslist?: unknown } | null)?.browserslist;
  } catch (error) {
    throw new TargetError(`${code(path)} is not valid JSON, so its browserslist is not known: ${messageOf(error)}.`);
  }
  const byEnvironment = value as Record<string, unknown> | undefined;
  const chosen =
    typeof value === 'object' && !Array.isArray(value) ? (byEnvironment?.production ?? byEnvironment?.defaults) : value;
  return chosen === undefined || chosen === null ? undefined : [chosen].flat().map(String);
}

/** Whether editing a file can change what the policy means. */
export function shapesPolicy(path: string, { legacy }: Policy): boolean {
  return path === POLICY_FILE || (isBrowserslistFile(path) && legacy.some(usesBrowserslist));
}
