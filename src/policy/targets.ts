import { BROWSER_NAMES, parseTarget } from '../compat/browsers.js';
import { messageOf } from '../core/errors.js';
import type { Files } from '../core/files.js';
import { folderOfGlob, isExclusion } from '../core/globs.js';
import { didYouMean } from '../core/nearest.js';
import type { Source } from '../core/source.js';
import { choices, code } from '../core/wording.js';
import { browserslistAt, expandedQueries, isBrowserslistFile, type ListReader, TargetError } from './browserslist.js';
import { type LegacyGroup, type Policy, POLICY_FILE, type ResolvedTargets } from './policy.js';

/** Turns queries, or the text of a .browserslistrc, into the oldest version of each browser. */
export type QueryResolver = (queries: readonly string[] | string) => Promise<string[]>;

export const resolveWithLibrary: QueryResolver = async (queries) =>
  (await import('../compat/queries.js')).resolveQueries(queries);

const FROM_PROJECT = 'browserslist';
export const usesBrowserslist = ({ targetNames }: Pick<LegacyGroup, 'targetNames'>): boolean =>
  targetNames.includes(FROM_PROJECT);

export interface TargetReaders {
  resolveQueries?: QueryResolver;
  readList: ListReader;
}

/** Nothing where each target is already a browser and a version, which needs no library. */
export async function resolveTargets(
  entries: readonly string[],
  folder: string,
  files: Files,
  { resolveQueries: resolve = resolveWithLibrary, readList }: TargetReaders,
): Promise<ResolvedTargets | undefined> {
  if (entries.every(parseTarget)) return undefined;
  // `not ie 11` takes from what stands before it, so then the library must see all of them.
  const subtracts = entries.some((entry) => /^not /i.test(entry));
  const plain = subtracts ? [] : entries.filter(parseTarget);
  const queries = entries.filter((entry) => entry !== FROM_PROJECT && !plain.includes(entry));
  const config = entries.includes(FROM_PROJECT) ? await browserslistAt(files, folder) : undefined;
  const names = [...plain];
  const extended: string[] = [];
  try {
    const own = config
      ? await expandedQueries(files, config, readList, extended)
      : entries.includes(FROM_PROJECT)
        ? ['defaults']
        : [];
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
  return { names, source: config?.source, extended };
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

/** The folder whose browserslist serves the files of a group that have none above them. */
export const firstFolderOf = (paths: readonly string[]): string =>
  folderOfGlob(paths.find((glob) => !isExclusion(glob)) ?? '');

/** Whether editing a file can change what the policy means. */
export function shapesPolicy(path: string, { legacy }: Policy): boolean {
  return (
    path === POLICY_FILE ||
    legacy.some(
      (group) => usesBrowserslist(group) && (isBrowserslistFile(path) || group.resolved?.extended.includes(path)),
    )
  );
}
