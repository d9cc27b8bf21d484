import { packageNamed } from '../../analysis/js/polyfills/packages.js';
import { buildsOf } from '../../analysis/project/builds/builds.js';
import { describeStage } from '../../analysis/project/builds/describe.js';
import { surveyOf } from '../../analysis/project/front-ends/survey.js';
import { describeTargets } from '../../compat/table.js';
import { groupBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import type { Report } from '../../core/report.js';
import { code, listOf, plural } from '../../core/wording.js';
import { groupsFor, isCompiled, isNamedAsTestOrTool } from '../../policy/groups.js';
import { type LegacyGroup, type Policy, POLICY_FILE } from '../../policy/policy.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import type { NewGroup } from './templates.js';

const MOST_SHOWN = 6;

const some = (items: Iterable<string>, none: string): string => {
  const all = [...new Set(items)];
  return (
    all.slice(0, MOST_SHOWN).join(', ') + (all.length > MOST_SHOWN ? ` and ${all.length - MOST_SHOWN} more` : '') ||
    none
  );
};

async function describeGroup(
  files: Files,
  policy: Policy,
  group: LegacyGroup,
  written: NewGroup | undefined,
): Promise<string[]> {
  const paths = (await files.snapshot.list()).filter(
    (path) =>
      !policy.ignores(path) &&
      groupsFor(policy.legacy, path).includes(group) &&
      !isNamedAsTestOrTool(path, group.paths),
  );
  const compiled = paths.filter((path) => holdsScripts(path) && isCompiled(path, group));
  const builds = [...new Set((await Promise.all(compiled.map((path) => buildsOf(files).covering(path)))).flat())];
  const polyfills = [
    ...group.polyfills.map((name) => `${name} (${written ? 'README.md' : group.origin})`),
    ...builds.flatMap(({ tool, polyfills: added = [], loads = [] }) => [
      ...added
        .filter(({ keys }) => keys.length > 0)
        .map(({ place }) => `those that ${tool} adds (${place.path}:${place.line})`),
      ...loads
        .filter(({ name }) => packageNamed(name)?.length)
        .map(({ name, place }) => `${name} (${place.path}:${place.line})`),
    ]),
  ];
  for (const path of paths.filter(holdsScripts))
    for (const name of (await surveyOf(files).traitsOf(path))?.modules ?? [])
      if (packageNamed(name)?.length) polyfills.push(`${name} (${path})`);
  const stages = builds.flatMap(({ tool, place, scripts = [] }) => {
    const main = scripts.filter(({ only }) => !only);
    return main.length > 0 ? main : [{ tool, place, level: {} }];
  });
  const unbuilt = group.compiled
    ? 'none that can be read here, so the syntax is taken to be lowered'
    : 'none, so the files run as they are written';
  return [
    `${some(group.within ?? group.paths, '')}: ${plural(paths.length, 'file')}`,
    `  Browsers:  ${describeTargets(group.targets)} (${group.resolved?.source?.path ?? written?.origin ?? group.origin})`,
    `  Build:     ${some(
      stages.map((stage) => `${describeStage(stage)} (${stage.place.path}:${stage.place.line})`),
      unbuilt,
    )}`,
    `  Polyfills: ${some(polyfills, 'no package is seen to be loaded')}`,
    ...(builds.some(({ bundles }) => bundles)
      ? ['  Output:    not checked yet. To catch what dependencies bring, build and run `check --build-output DIR`.']
      : []),
    ...(written?.ignore.length
      ? [`  Ignored:   ${some(written.ignore, '')}. If any is yours and for browsers, take it out of \`ignore\`.`]
      : []),
  ];
}

/** What the policy guards, where each fact comes from, and what a check finds today. */
export async function summaryOf(
  files: Files,
  policy: Policy,
  written: readonly NewGroup[],
  { findings, checked, counts }: Report,
): Promise<string[]> {
  const lines: string[] = [];
  for (const group of policy.legacy)
    lines.push(
      ...(await describeGroup(
        files,
        policy,
        group,
        written.find(({ paths }) => paths.join() === group.paths.join()),
      )),
      '',
    );
  if (checked.legacy === 0)
    lines.push(
      'WARNING: NO SCRIPT OR STYLE SHEET IS GUARDED.',
      policy.legacy.length > 0
        ? `The paths under \`legacy\` in ${POLICY_FILE} match no file that can be checked. Correct them.`
        : `No front end was found. If there is one, name it: \`guardrails init --legacy 'src/**'\`, or set \`legacy\` in ${POLICY_FILE}.`,
      '',
    );
  const byRule = [
    ...groupBy(
      findings.filter(({ severity }) => severity === 'error'),
      ({ rule }) => rule,
    ),
  ].sort(([, a], [, b]) => b.length - a.length);
  const commonest = byRule.slice(0, 3).map(([rule, { length }]) => `${length} of ${code(rule)}`);
  return [
    ...lines,
    `Today \`check\` finds ${plural(counts.errors, 'error')}${commonest.length > 0 ? ` (${listOf(commonest)})` : ''} and ${plural(counts.warnings, 'warning')}.${counts.errors > 0 ? ' Old findings block nothing, but read them: a false one shows what to correct in the policy.' : ''}`,
  ];
}
