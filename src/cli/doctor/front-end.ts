import { packageNamed } from '../../analysis/js/polyfills/packages.js';
import { buildsOf } from '../../analysis/project/builds/builds.js';
import { describeStage } from '../../analysis/project/builds/describe.js';
import { fateOf } from '../../analysis/project/builds/lowering.js';
import { frontEndsOf } from '../../analysis/project/front-ends/front-ends.js';
import { surveyOf } from '../../analysis/project/front-ends/survey.js';
import { scriptSupport } from '../../compat/scripts.js';
import { describeLacks } from '../../compat/table.js';
import { uniqueBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { globTest } from '../../core/globs.js';
import { code, plural } from '../../core/wording.js';
import { groupsFor, isCompiled, isNamedAsTestOrTool } from '../../policy/groups.js';
import type { LegacyGroup, Policy } from '../../policy/policy.js';
import { FORMS } from '../../rules/es5/forms.js';
import { lowerablesOn } from '../../rules/es5/targets.js';
import { holdsScripts, legacyKindOf } from '../../syntax/file-kinds.js';
import type { Layer } from './layers.js';

/** What the builds of a group say against it, and what could not be read of them. */
async function compareWithBuilds(
  files: Files,
  group: LegacyGroup,
  paths: readonly string[],
): Promise<{ faults: string[]; remarks: string[] }> {
  const [faults, remarks] = [new Set<string>(), new Set<string>()];
  const name = code(group.paths.join(', '));
  const support = scriptSupport(group.targets);
  const built = await Promise.all(
    paths
      .filter((path) => isCompiled(path, group))
      .map(async (path) => ({ path, builds: await buildsOf(files).covering(path) })),
  );
  for (const { path } of uniqueBy(built, ({ builds }) => builds.map(({ place }) => place.path).join())) {
    // The oldest form that stays shows the gap best.
    for (const form of lowerablesOn(support)
      .filter((one) => !one.name.startsWith('regex'))
      .sort((a, b) => (a.since ?? 0) - (b.since ?? 0))) {
      const { keptBy, unread } = await fateOf(files, group, path, form);
      if (unread)
        remarks.add(
          `For ${name}, ${describeStage(unread)} from ${unread.place.path}:${unread.place.line}, so the policy's word stands.`,
        );
      if (!keptBy) continue;
      const lacks = describeLacks(support.missing('details', form.name) ?? []);
      const gap = `${keptBy.place.path}:${keptBy.place.line}: ${describeStage(keptBy)}, which is newer than the targets of ${name}. ${FORMS[form.name as keyof typeof FORMS].label} stays in, and is missing from ${lacks}.`;
      // Nothing lowers the newest syntax, and a use of it is reported where it stands.
      if ((form.since ?? 0) <= 2022) faults.add(gap);
      break;
    }
  }
  const builds = built.flatMap((one) => one.builds);
  const isRead =
    builds.length > 0 && builds.every(({ scripts = [] }) => scripts.every(({ level, only }) => level ?? only));
  if (
    isRead &&
    group.polyfills.includes('core-js') &&
    !builds.some(
      ({ polyfills, loads }) =>
        polyfills?.some(({ keys }) => keys.length > 50) || loads?.some((load) => packageNamed(load.name)?.length),
    )
  ) {
    const traits = await Promise.all(paths.map(surveyOf(files).traitsOf));
    if (!traits.some((one) => one?.modules.some((module) => /^(core-js|@?babel[/-]polyfill)/.test(module))))
      faults.add(
        `${name} names \`core-js\` under \`polyfills\`, but no script imports it and the build does not add it. If no page loads it either, take it out.`,
      );
  }
  return { faults: [...faults], remarks: [...remarks] };
}

/** Whether the policy covers what browsers get, and fits the way in which that is built. */
export async function examineFrontEnd(files: Files, policy: Policy): Promise<Layer> {
  const listed = (await files.snapshot.list()).filter(
    (path) => legacyKindOf(path) && !policy.ignores(path) && !isNamedAsTestOrTool(path),
  );
  const uncovered: string[] = [];
  for (const { glob, ignore, reason } of await frontEndsOf(files)) {
    const left = listed
      .filter(globTest([glob, ...ignore.map((one) => `!${one}`)]))
      .filter((path) => !policy.legacy.some((group) => group.contains(path)));
    if (left.length > 0)
      uncovered.push(
        `No group covers ${plural(left.length, 'file')} of ${code(glob, 200)} (${reason}). Add that to \`legacy\`, or to \`ignore\`.`,
      );
  }
  const [faults, remarks]: [string[], string[]] = [[], []];
  for (const group of policy.legacy) {
    const found = await compareWithBuilds(
      files,
      group,
      listed.filter((path) => holdsScripts(path) && groupsFor(policy.legacy, path).includes(group)),
    );
    faults.push(...found.faults);
    remarks.push(...found.remarks);
  }
  const details = [...faults, ...uncovered, ...remarks];
  if (faults.length > 0) return { layer: 'front-end', status: 'broken', details };
  if (uncovered.length > 0 || policy.legacy.length === 0)
    return {
      layer: 'front-end',
      status: 'absent',
      details: details.length > 0 ? details : ['No code for browsers was found, and no group names any.'],
    };
  return {
    layer: 'front-end',
    status: 'working',
    details: ['The groups cover all that was found, and no build contradicts them.', ...remarks],
  };
}
