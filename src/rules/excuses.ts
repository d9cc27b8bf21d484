import { posix } from 'node:path';
import type { Audience } from '../analysis/js/audience.js';
import type { Script } from '../analysis/js/script.js';
import { scriptSupport } from '../compat/scripts.js';
import { groupBy, once } from '../core/collections.js';
import type { Problem } from '../core/rule.js';
import { excusingName, isLegacy, LATEST_EDITION } from '../policy/groups.js';
import type { LegacyGroup } from '../policy/policy.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import type { CheckedFile, Side, Sides } from './family.js';

/** A problem in a script that seems not to be for the targets as it is. The project decides whether that holds. */
export interface Excusable extends Problem {
  audience?: Audience;
}

const REASONS = {
  node: 'This file is written for Node.',
  tests: 'This file declares tests.',
  wrapper: 'This file is data, or the body of a function, and no script by itself.',
  bundler: 'This file is written for a bundler.',
  modules: 'This file is a module, and the project has a bundler.',
  newer: 'This file is loaded as a module, on a page that gives older browsers a `nomodule` script instead.',
  test: 'This file is named like a test.',
  source: 'This file is named like the source of a build.',
};
const IF_NOT_SERVED = 'If no browser gets it as it is, put it under `ignore`, or in a group that is `compiled`.';

const pages = once(() => import('../analysis/project/pages.js'));

/** Marks the problems of a script whose own text says that it is for others. */
export function withAudience<Found extends Problem>(script: Script, problems: Found[]): (Found & Excusable)[] {
  const audience = problems.length > 0 ? script.audience() : undefined;
  const { compiled, ecmaVersion } = script.environment;
  // A compiled group expects a bundler, and one that bans syntax means all its files. Import maps give names a meaning.
  const expectsNoBundler =
    !compiled &&
    ecmaVersion === LATEST_EDITION &&
    (script.parsed.program.sourceType !== 'module' || script.facts.support.missing('details', 'module'));
  const counts = ({ rule }: Problem): boolean =>
    audience === 'wrapper'
      ? rule === 'es5/syntax' && ecmaVersion === LATEST_EDITION
      : audience === 'node' || audience === 'tests' || Boolean(expectsNoBundler);
  return audience ? problems.map((problem) => (counts(problem) ? { ...problem, audience } : problem)) : problems;
}

/** The errors of a file that is evidently not for the targets block nothing. */
export async function afterExcuses(
  side: Side,
  file: CheckedFile,
  group: LegacyGroup,
  problems: readonly Excusable[],
): Promise<Problem[]> {
  const name = excusingName(file.path, group);
  const audience = problems.find((problem) => problem.audience)?.audience;
  const isNamed = ({ rule }: Problem): boolean => name === 'test' || (name === 'source' && rule.startsWith('es5/'));
  const isModule = audience === 'bundler' || audience === 'modules';
  const isForNewer = problems.length > 0 && (await isForNewerBrowsers(side, file, group, isModule));
  if (!audience && !isForNewer && !problems.some(isNamed)) return [...problems];

  const loading = await (await pages()).pagesLoading(side.files, file.path);
  // A bundle often bears the name of its source.
  if (loading.some(({ isExact }) => isExact || !isModule)) return [...problems];
  const holds = audience && (await audienceHolds(side, file, group, audience));
  // Where a bundler is certain to resolve them, imports are no finding.
  const isResolved = holds && isModule && loading.length === 0 && (await hasBundler(side, file.path));
  return problems
    .filter(({ rule }) => !isResolved || rule !== 'es5/module')
    .map((problem) => {
      const excuse = (holds && problem.audience) || (isForNewer && 'newer') || (isNamed(problem) && name);
      if (!excuse || problem.severity === 'notice' || problem.rule === 'file/unchecked') return problem;
      return { ...problem, severity: 'warning', help: `${REASONS[excuse]} ${IF_NOT_SERVED}` };
    });
}

/** What a module imports is not followed, so any module is taken to belong to such a page. */
async function isForNewerBrowsers(
  side: Side,
  file: CheckedFile,
  group: LegacyGroup,
  isModule: boolean,
): Promise<boolean> {
  const { ecmaVersion, targets } = group;
  if (ecmaVersion !== LATEST_EDITION || legacyKindOf(file.path) !== 'script') return false;
  if (scriptSupport(targets).missing('details', 'module-script')?.length !== targets.length) return false;
  const { matchOf, modulesWithFallback } = await pages();
  const modules = await modulesWithFallback(side.files);
  if (modules.some(({ page, address }) => address && matchOf(address, page, file.path))) return true;
  return isModule && modules.length > 0 && hadAudience(file, group);
}

async function hasBundler({ files }: Side, path: string): Promise<boolean> {
  const { dependenciesAbove, parentOf } = await import('../analysis/project/manifests.js');
  const { bundles } = await import('../cli/init/build-tools.js');
  return (await dependenciesAbove(files, parentOf(path))).some(bundles);
}

async function audienceHolds(side: Side, file: CheckedFile, group: LegacyGroup, audience: Audience): Promise<boolean> {
  const { path, source } = file;
  // A page's own scripts reach the browser, whatever they say. Some pages keep data in one.
  if (legacyKindOf(path) === 'template' && audience !== 'wrapper')
    return audience === 'tests' && (await pages()).runsTests(path, source.text);
  if (audience === 'modules' && !(await hasBundler(side, path))) {
    const { scriptsOf } = await import('../analysis/project/group.js');
    const { isBundledBy } = await import('../analysis/js/loaders.js');
    if (!(await isBundledBy(scriptsOf(side.files, group), path))) return false;
  }
  return hadAudience(file, group);
}

/** A change cannot give a page's script an excuse: whatever loaded it before still does. */
async function hadAudience(file: CheckedFile, group: LegacyGroup): Promise<boolean> {
  const { path, source } = file;
  const before = (await file.before?.()) ?? '';
  if (before.trim() === '' || before === source.text) return true;
  const { scriptsIn } = await import('../analysis/js/script.js');
  return (await scriptsIn(path, before, group)).some(({ script }) => script.audience() !== undefined);
}

/** The legacy scripts that a change makes a page load, which ends any excuse of theirs. */
export async function newlyLoaded({ base, head, changes }: Sides): Promise<string[]> {
  const { matchOf, scriptPathIn, scriptsLoadedBy } = await pages();
  const byName = once(async () => groupBy(await head.files.snapshot.list(), (path) => posix.basename(path)));
  const loaded: string[] = [];
  for (const { before, after: page = '' } of changes) {
    const addresses = await scriptsLoadedBy(head.files, page);
    const old = before && addresses.length > 0 ? await scriptsLoadedBy(base.files, before) : [];
    for (const address of addresses.filter((one) => !old.includes(one))) {
      const namesakes = (await byName()).get(posix.basename(scriptPathIn(address) ?? '')) ?? [];
      loaded.push(...namesakes.filter((path) => matchOf(address, page, path) && isLegacy(head.policy, path)));
    }
  }
  return loaded;
}
