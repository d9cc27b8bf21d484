import { Graph } from '../analysis/js/guards/graph.js';
import { settingsOf } from '../analysis/js/environment.js';
import type { Piece } from '../analysis/pieces.js';
import { type FileProblems, guardsOf, type UseProblem } from '../analysis/use.js';
import { groupBy, once, uniqueBy } from '../core/collections.js';
import { summaries } from '../core/remember.js';
import type { Edit, Problem } from '../core/rule.js';
import { firstIndexAbove } from '../core/source.js';
import { code } from '../core/wording.js';
import { groupsFor } from '../policy/groups.js';
import type { LegacyGroup } from '../policy/policy.js';
import { PLACEHOLDER } from '../syntax/template-tags.js';
import type { Fragment } from '../syntax/template.js';
import type { CheckedFile, Side } from './family.js';

/**
 * Runs a check of a legacy file, once for each group that it is in. The check reads nothing but the file, so its result
 * is remembered by the content. `name` tells the checks apart.
 */
export async function checkForGroups(
  name: string,
  side: Side,
  file: CheckedFile,
  check: (group: LegacyGroup, graph: Graph) => Promise<UseProblem[]>,
): Promise<void> {
  const { path, source } = file;
  side.checked.legacy.add(source.path);
  for (const group of groupsFor(side.policy.legacy, path)) {
    const fresh = once(async (): Promise<FileProblems> => {
      const graph = new Graph();
      const problems = await check(group, graph);
      return { problems, guards: graph.finish(guardsOf(problems)) };
    });
    const { problems, guards, fixable } = await summaries.recall(
      path,
      source.text,
      `${name} ${settingsOf(path, group)}`,
      async () => {
        const found = await fresh();
        return {
          guards: found.guards,
          problems: found.problems.map((problem) => ({ ...problem, findFix: undefined })),
          fixable: found.problems.map(({ findFix }) => findFix !== undefined),
        };
      },
    );
    // The means to find a fix hold on to a syntax tree, so for a remembered problem they are made anew when asked for.
    const withFixes = problems.map((problem, at) => ({
      ...problem,
      findFix: fixable[at] ? async () => (await fresh()).problems[at]?.findFix?.() : undefined,
    }));
    await side.reportUses(file, group, { problems: withFixes, guards });
  }
}

/** Judges each piece of a file, and gives the problems at the file's offsets. */
export function problemsInPieces<Judged extends Piece, Found extends Problem>(
  pieces: readonly Judged[],
  judge: (piece: Judged) => Found[],
): Found[] {
  return [...groupBy(pieces, ({ fragment }) => fragment)].flatMap(([fragment, renderings]) => {
    const problems = renderings.flatMap(judge);
    if (!fragment) return problems;
    return uniqueBy(problems, ({ rule, start, end }) => `${rule} ${start} ${end}`).flatMap(relocator<Found>(fragment));
  });
}

/** Moves a problem to the file's offsets, unless the template's tags may be what caused it. */
function relocator<Found extends Problem>({
  text,
  tags,
  mayHoldTags,
  locate,
  attribute,
  event,
}: Fragment): (problem: Found) => Found[] {
  const starts = tags.map(({ start }) => start);
  return (problem) => {
    const { rule, start, end, fix, findFix } = problem;
    const moved = { ...problem, start: locate(start), end: locate(end) };
    // In an attribute, a fix's quotes could end the value. Around tags, no fix is provable.
    const isFixable = !attribute && tags.length === 0 && !mayHoldTags;
    const move = (edits: Edit[] | undefined): Edit[] | undefined =>
      edits?.map((edit) => ({ ...edit, start: locate(edit.start), end: locate(edit.end) }));
    moved.fix = isFixable ? move(fix) : undefined;
    moved.findFix = isFixable && findFix ? async () => move(await findFix()) : undefined;
    // Browsers forgive a stray word in a `style` attribute, and pages are full of them.
    if (rule === 'css/syntax' && attribute) moved.impact = 'silent';
    // `javascript:void()` and a bare `javascript:` are common ways to do nothing.
    if (rule === 'es5/syntax' && attribute && !event) return [];
    if (tags.length === 0 && !mayHoldTags) return [moved];

    if (rule === 'css/syntax') return [];
    if (rule === 'es5/syntax')
      return [
        {
          ...moved,
          rule: 'html/partly-checked',
          impact: 'none',
          message: 'With its template tags this script does not parse, so it was only partly checked.',
        },
      ];
    if (rule === 'es5/trailing-comma') {
      const next = tags[firstIndexAbove(starts, start)];
      return next && text.slice(end, next.start).trim() === '' ? [] : [moved];
    }
    const mayBeInvented = /^es5\/((property|method)-shorthand|destructuring|computed-key)$|^css\/nesting$/.test(rule);
    return mayBeInvented && text.startsWith(PLACEHOLDER, start) ? [] : [moved];
  };
}

/** Source that a build takes and our parser does not. It may well be sound, so it is no error. */
export function notUnderstood({ offset, reason }: { offset: number; reason: string }): Problem {
  return {
    rule: 'file/unchecked',
    start: offset,
    end: offset,
    anchor: 'syntax',
    uncertain: 'unread',
    message: `This file was not fully checked, because its syntax is not understood here: ${code(reason)}.`,
    help: 'If the build accepts it, check the build output too: `guardrails check --build-output dist`.',
  };
}
