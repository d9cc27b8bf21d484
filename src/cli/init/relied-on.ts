import { isLibrary } from '../../analysis/project/manifests.js';
import { scriptsOf } from '../../analysis/project/group.js';
import { packagesProviding } from '../../analysis/js/polyfills/packages.js';
import { groupBy, uniqueBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { apiProblems } from '../../rules/api/check.js';

const MANY_FILES = 5;

/**
 * The APIs that a library leaves to the page without saying so. It could not start on a target that lacks what so many
 * of its files call, so whoever runs it there brings the polyfill.
 */
export async function reliedOn(files: Files, group: LegacyGroup): Promise<string[]> {
  if (!(await isLibrary(files))) return [];
  const scripts = scriptsOf(files, group);
  const uses: string[] = [];
  for (const { path } of (await scripts.sources()).filter((one) => !group.ignores(one.path))) {
    const problems = (await scripts.scriptsAt(path)).flatMap(({ script }) => apiProblems(script));
    const fillable = problems.filter(
      ({ rule, unless }) => /^api\/(global|static)$/.test(rule) && unless && packagesProviding(unless.keys).length > 0,
    );
    const errors = (await scripts.unprovided(fillable, path, [group])).filter(({ severity }) => severity === 'error');
    uses.push(...uniqueBy(errors, ({ anchor }) => anchor).flatMap(({ anchor }) => anchor ?? []));
  }
  return [...groupBy(uses, (api) => api)].flatMap(([api, { length }]) => (length >= MANY_FILES ? api : []));
}
