import type { AnyNode } from 'acorn';
import type { Entrances } from '../../analysis/js/entrances.js';
import { type GroupScripts, scriptsOf } from '../../analysis/project/group.js';
import { type Answers, Guards, questionsOf } from '../../analysis/js/guards/guards.js';
import { type ApiProblem, flagKey, loadKey } from '../../analysis/js/polyfills/keys.js';
import { type Script, type ScriptPiece, scriptsIn } from '../../analysis/js/script.js';
import { once, own } from '../../core/collections.js';
import type { Problem } from '../../core/rule.js';
import { LATEST_EDITION, withSameTargets } from '../../policy/groups.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { lastName, stringValue } from '../../syntax/javascript.js';
import { byFileContent, checkForGroups, problemsInPieces } from '../embedded.js';
import { withAudience } from '../excuses.js';
import type { CheckedFile, Side, Sides } from '../family.js';
import { behaviourProblems } from './behaviours.js';
import { USAGE_RULES, usageProblems } from './usage.js';
import { missingApiProblems, USE_RULES } from './uses.js';

export const RULES = [...USE_RULES, ...USAGE_RULES];

const LONG_SCRIPT = 20_000;

const fixes = once(() => import('../../fixes/apis.js'));

export function checkApis(side: Side, file: CheckedFile): Promise<void> {
  const { path, source } = file;
  return checkForGroups(side, file, async (group) => {
    const scripts = scriptsOf(side.files, group);
    const alone = await byFileContent('apis', file, group, async () => {
      const pieces = await scriptsIn(path, source.text, group);
      // Asked for while the tree is at hand, where a second parse is certain or would be dear.
      if (file.before || source.text.length > LONG_SCRIPT) await scripts.definitionsIn(path);
      const problems = problemsInPieces(pieces, (piece) => problemsOf(side, file, piece));
      return { problems, questions: pieces.map(({ script }) => questionsOf(script.facts)) };
    });
    const standing = await scripts.unprovided(alone.problems, path, side.policy.legacy);
    const answers: (Answers | undefined)[] = [];
    for (const questions of alone.questions)
      answers.push(await scripts.answersTo(questions, path, standing.length > 0));
    const followsCallers = await mayBeGuardedElsewhere(standing, path, group, scripts);
    if (!answers.some(Boolean) && !followsCallers) return standing;

    // Other files bear on the guards of this one.
    const pieces = await scriptsIn(path, source.text, group);
    const entrances = followsCallers
      ? new (await import('../../analysis/js/entrances.js')).Entrances(scripts)
      : undefined;
    const answersOf = new Map<ScriptPiece, Partial<Answers> | undefined>();
    for (const [at, piece] of pieces.entries()) {
      const guardedElsewhere = entrances && (await usesGuardedElsewhere(path, piece.script, entrances, answers[at]));
      answersOf.set(piece, guardedElsewhere?.size ? { ...answers[at], guardedElsewhere } : answers[at]);
    }
    if (![...answersOf.values()].some(Boolean)) return standing;
    return scripts.unprovided(
      problemsInPieces(pieces, (piece) => problemsOf(side, file, piece, answersOf.get(piece))),
      path,
      side.policy.legacy,
    );
  });
}

/** Following callers is dear. A group that bans syntax, where errors are the hook's daily work, needs a sign first. */
async function mayBeGuardedElsewhere(
  problems: readonly ApiProblem[],
  path: string,
  group: LegacyGroup,
  scripts: GroupScripts,
): Promise<boolean> {
  for (const { severity, unless } of problems) {
    if (severity !== 'error') continue;
    if (group.ecmaVersion === LATEST_EDITION || (unless && (await scripts.testsFor(unless.name, path)))) return true;
  }
  return false;
}

async function usesGuardedElsewhere(
  path: string,
  script: Script,
  entrances: Entrances,
  answers?: Answers,
): Promise<Set<AnyNode>> {
  const { facts } = script;
  const guards = new Guards(facts, answers);
  apiProblems(script, () => guards);
  const guarded = new Set<AnyNode>();
  for (const [node, questions] of guards.undoubted) {
    const verdicts = await Promise.all(questions.map((api) => entrances.areGuarded({ path, facts, node }, api)));
    if (verdicts.every(Boolean)) guarded.add(node);
  }
  return guarded;
}

function problemsOf(side: Side, file: CheckedFile, piece: ScriptPiece, answers?: Partial<Answers>): ApiProblem[] {
  const { script, ownNamesIn = [] } = piece;
  const isOwnName = ({ rule, start }: Problem): boolean =>
    rule === 'api/global' &&
    /[a-z]/.test(script.text.charAt(start)) &&
    ownNamesIn.some((span) => span.start <= start && start < span.end);
  return apiProblems(script, answers && once(() => new Guards(script.facts, answers)))
    .filter((problem) => !isOwnName(problem))
    .map(({ evident, ...problem }) => ({
      ...problem,
      findFix:
        evident && !piece.extension ? async () => (await fixes()).fixInProject(side, file, piece, evident) : undefined,
    }));
}

/** Before any polyfill is taken into account. */
export function apiProblems(script: Script, guards = script.facts.guards): ApiProblem[] {
  const { facts, parsed } = script;
  if (runsOnNoTarget(script)) return [];
  const problems = withAudience(script, [
    ...missingApiProblems(facts, guards),
    ...usageProblems(facts, guards),
    ...behaviourProblems(script, guards),
  ]);
  // In a guessed tree, a feature test may have come apart from what it protects.
  return parsed.grammar === 'broken' ? problems.map((problem) => ({ ...problem, severity: 'warning' })) : problems;
}

/** A service worker where no target has them. */
function runsOnNoTarget({ facts, environment }: Script): boolean {
  const isWorker = facts
    .callsTo('addEventListener')
    .some(
      ({ callee, arguments: [type] }) =>
        /^(install|activate|fetch|push)$/.test(stringValue(type) ?? '') &&
        lastName(callee.type === 'MemberExpression' ? callee.object : undefined) === 'self',
    );
  return isWorker && facts.support.missing('globals', 'ServiceWorker')?.length === environment.targets.length;
}

/** Code that leans on these polyfills need not name them. */
const OTHER_MENTIONS: Record<string, string> = { intl: 'intl|locale', pointerevent: 'pointer' };

/** The files that mention an API whose polyfill came or went, or a flag that went. */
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
    const cameOrWent = [...before, ...after].filter(
      (key) => before.has(key) !== after.has(key) && (before.has(key) || !key.startsWith(flagKey(''))),
    );
    if (cameOrWent.length === 0) continue;
    const names = new Set(
      cameOrWent.map((key) => (key.startsWith(loadKey('')) ? '*' : key.slice(key.indexOf('.') + 1))),
    );
    const mentions = new RegExp(
      [...names]
        .map((name) => own(OTHER_MENTIONS, name) ?? (name === '*' ? '' : name.replace(/[?=]$/, '').replace(/\W/g, '.')))
        .join('|'),
      'i',
    );
    for (const near of withSameTargets(head.policy.legacy, group))
      affected.push(...(await scriptsOf(head.files, near).mentioning((text) => mentions.test(text))));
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
