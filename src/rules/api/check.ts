import { scriptsOf } from '../../analysis/scripts/group.js';
import { type Script, scriptsIn } from '../../analysis/scripts/script.js';
import { own } from '../../core/collections.js';
import type { Problem } from '../../core/rule.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { checkForGroups, problemsInPieces } from '../embedded.js';
import type { CheckedFile, Side, Sides } from '../family.js';
import { USAGE_RULES, usageProblems } from './usage.js';
import { type ApiProblem, missingApiProblems, USE_RULES } from './uses.js';

export const RULES = [...USE_RULES, ...USAGE_RULES];

export function checkApis(side: Side, file: CheckedFile): Promise<void> {
  return checkForGroups(side, file, async (group) => {
    const scripts = scriptsOf(side.files, group);
    const problems = problemsInPieces(await scriptsIn(file.path, file.source.text, group), ({ script }) =>
      apiProblems(script),
    );
    // Asked for now, while the file's tree is at hand.
    await scripts.definitionsIn(file.path);
    const standing: Problem[] = [];
    for (const problem of problems) {
      if (!problem.unless || !(await scripts.provides(problem.unless, file.path))) standing.push(problem);
    }
    return standing;
  });
}

/** Before any polyfill is taken into account. */
export function apiProblems({ facts, parsed }: Script): ApiProblem[] {
  const problems = [...missingApiProblems(facts), ...usageProblems(facts)];
  // In a guessed tree, a feature test may have come apart from what it protects.
  return parsed.grammar === 'broken' ? problems.map((problem) => ({ ...problem, severity: 'warning' })) : problems;
}

/** Code that leans on these polyfills need not name them. */
const OTHER_MENTIONS: Record<string, string> = { intl: 'intl|locale', pointerevent: 'pointer' };

/** The files that mention an API whose polyfill came or went. */
export async function affectedByPolyfills({ base, head, changes }: Sides): Promise<string[]> {
  const affected: string[] = [];
  for (const group of head.policy.legacy) {
    const before = await definedIn(
      base,
      group,
      changes.flatMap((change) => change.before ?? []),
    );
    const after = await definedIn(
      head,
      group,
      changes.flatMap((change) => change.after ?? []),
    );
    const cameOrWent = [...before, ...after].filter((key) => before.has(key) !== after.has(key));
    if (cameOrWent.length === 0) continue;
    const names = new Set(cameOrWent.map((key) => key.slice(key.indexOf('.') + 1)));
    const mentions = new RegExp([...names].map((name) => own(OTHER_MENTIONS, name) ?? name).join('|'), 'i');
    affected.push(...(await scriptsOf(head.files, group).mentioning((text) => mentions.test(text))));
  }
  return affected;
}

async function definedIn(side: Side, group: LegacyGroup, paths: readonly string[]): Promise<Set<string>> {
  const scripts = scriptsOf(side.files, group);
  const sets = await Promise.all(
    (await scripts.namesOf(paths)).map((path) => side.attempt('api', path, () => scripts.definitionsIn(path))),
  );
  return new Set(sets.flatMap((keys) => [...(keys ?? [])]));
}
