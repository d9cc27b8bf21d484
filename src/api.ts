import { lstatSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { decode } from './core/encoding.js';
import { CheckError } from './core/errors.js';
import type { Cache } from './core/host.js';
import { FAIL_LEVELS, type FailOn, type Report, type Scope, SCOPES } from './core/report.js';
import type { Range } from './core/snapshot.js';
import { choices, code } from './core/wording.js';
import { type CheckInput, runCheck } from './engine/run.js';
import type { PolicyOptions } from './policy/load.js';
import { findRoot, isRepository, pathIn } from './snapshots/root.js';
import { filesOnDisk, workTree } from './snapshots/work-tree.js';

export { CheckError };
export type { ContextSize, Counts, FailOn, Finding, LegacyPaths, Report, Scope } from './core/report.js';
export type { Mitigation } from './core/evidence.js';
export type { Edit, Severity } from './core/rule.js';

export interface CheckOptions {
  /** A folder in the project. The default is the current one. */
  cwd?: string;
  /** Files or folders, from `cwd`, to limit the report to. */
  paths?: readonly string[];
  /** Report what merging into this ref would add. */
  base?: string;
  /** With `base`: check this ref, not the work tree. */
  head?: string;
  /** Compare the index with HEAD. */
  staged?: boolean;
  /** A policy file, from `cwd`, in place of .guardrails.yml. */
  config?: string;
  /** Folders, from `cwd`, that a build has written. They are checked as they are on disk. */
  buildOutput?: readonly string[];
  scope?: Scope;
  failOn?: FailOn;
  /** Lists what the change weakens, and does not count it. */
  acceptWeakening?: boolean;
}

/** Checks a folder, or a range in its repository. Throws a CheckError when it cannot. */
export function check(options: CheckOptions = {}): Promise<Report> {
  return checkWith(options);
}

/** @internal */
export async function checkWith(
  options: CheckOptions,
  cache?: Cache,
  onOutput?: CheckInput['onOutput'],
): Promise<Report> {
  const { base, head, staged, scope, failOn } = options;
  if (staged && base !== undefined) throw new CheckError('`--staged` and `--base` cannot be used together.');
  if (head !== undefined && base === undefined) throw new CheckError('`--head` needs `--base`.');
  if (base === '' || head === '') throw new CheckError('A ref is empty. Is a variable unset?');
  if (scope && !SCOPES.includes(scope)) throw new CheckError(`\`scope\` must be ${choices(SCOPES)}.`);
  if (failOn && !FAIL_LEVELS.includes(failOn)) throw new CheckError(`\`failOn\` must be ${choices(FAIL_LEVELS)}.`);
  const { cwd, root } = locate(options.cwd);
  const output = options.buildOutput?.length
    ? (await import('./snapshots/output.js')).buildOutputIn(root, cwd, options.buildOutput)
    : undefined;
  const isOnDisk = !staged && head === undefined;
  const run = async (given: Range): Promise<Report> => {
    const paths = options.paths ?? [];
    const { range, built } = isOnDisk
      ? await withIgnored(
          given,
          paths.map((path) => pathIn(root, resolve(cwd, path))),
          root,
        )
      : { range: given, built: [] };
    const policy = { ...(await policyOptions(options.config, cwd, root, range)), built };
    return runCheck({
      ...range,
      scope,
      failOn,
      acceptance: options.acceptWeakening ? { by: '`--accept-weakening`', covers: () => true } : undefined,
      includes: await pathFilter(paths, cwd, root, range),
      named: paths.flatMap((path) => pathIn(root, resolve(cwd, path)) || []),
      policy,
      output,
      onOutput,
    });
  };

  if (base === undefined && !staged) return run({ head: workTree(root) });
  if (!isRepository(root))
    throw new CheckError(
      `${code(cwd, 400)} is not in a git repository, which ${staged ? '`--staged`' : '`--base`'} needs.`,
    );
  const [{ Repository }, { localRange }] = await Promise.all([
    import('./snapshots/repository.js'),
    import('./snapshots/local-range.js'),
  ]);
  const repository = new Repository(root, process.env, cache);
  try {
    return await run(await localRange(repository, options));
  } finally {
    repository.close();
  }
}

/** @internal */
export function locate(folder = '.'): { cwd: string; root: string } {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new CheckError(`${code(folder, 400)} is not a folder.`);
  const cwd = realpathSync(folder);
  return { cwd, root: findRoot(cwd) ?? cwd };
}

/** People check their bundles, so a named path is listed even where git ignores it. No base has such files. */
async function withIgnored(
  range: Range,
  named: readonly (string | undefined)[],
  root: string,
): Promise<{ range: Range; built: string[] }> {
  const sides = range.proposal ?? range;
  const listed = named.length > 0 ? await sides.head.list() : [];
  const holdsCode = (path: string): boolean =>
    listed.some((one) => (one === path || one.startsWith(`${path}/`)) && !/\/\.(git)?(keep|ignore)$/.test(one));
  const built = named.filter((path): path is string => Boolean(path) && !holdsCode(path ?? ''));
  const known = new Set(listed);
  const added = built.flatMap((path) => filesOnDisk(root, path)).filter((path) => !known.has(path));
  if (added.length === 0) return { range, built: [] };
  const head = { ...sides.head, list: async () => [...listed, ...added], search: undefined };
  const base = sides.base && { ...sides.base, changes: [...sides.base.changes, ...added.map((after) => ({ after }))] };
  return { range: { head, base }, built };
}

async function pathFilter(
  paths: readonly string[],
  cwd: string,
  root: string,
  range: Range,
): Promise<((path: string) => boolean) | undefined> {
  const { head, base } = range.proposal ?? range;
  if (paths.length === 0) return undefined;
  const wanted = new Set<string>();
  for (const given of paths) {
    const absolute = resolve(cwd, given);
    const path =
      pathIn(root, absolute) ??
      (lstatSync(absolute, { throwIfNoEntry: false }) && pathIn(root, realpathSync(absolute)));
    if (path === undefined)
      throw new CheckError(
        `${code(given, 400)} is outside the project at ${code(root, 400)}. Use \`-C\` to check another folder.`,
      );
    if (path === '') return undefined;
    if (!(await head.kind(path)) && !(await base?.snapshot.kind(path)))
      throw new CheckError(`${code(given, 400)} does not exist.`);
    const isBelow = (listed: string): boolean => listed === path || listed.startsWith(`${path}/`);
    if ((await head.kind(path)) && !(await head.list()).some(isBelow))
      throw new CheckError(`${code(given, 400)} is empty or ignored by git, so there is nothing to check.`);
    wanted.add(path);
  }
  const isWanted = (path: string): boolean =>
    path.split('/').some((_, index, names) => wanted.has(names.slice(0, index + 1).join('/')));
  return (path) => isWanted(path) || isWanted(range.proposal?.pathOf(path) ?? path);
}

/** @internal A policy that git holds is read from each side. Any other is read from the disk, and holds for both. */
export async function policyOptions(
  config: string | undefined,
  cwd: string,
  root: string,
  { head, base }: Range,
): Promise<PolicyOptions> {
  if (config === undefined) return {};
  const absolute = resolve(cwd, config);
  const path = pathIn(root, absolute);
  if (path && ((await head.kind(path)) ?? (await base?.snapshot.kind(path)))) return { config: path };
  if (!statSync(absolute, { throwIfNoEntry: false })?.isFile())
    throw new CheckError(`The policy file ${code(config, 400)} does not exist.`);
  return { external: decode(config, readFileSync(absolute)) };
}
