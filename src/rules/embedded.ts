import { Graph } from '../analysis/js/guards/graph.js';
import { settingsOf } from '../analysis/js/environment.js';
import type { Piece } from '../analysis/pieces.js';
import { type FileProblems, guardsOf, type UseProblem } from '../analysis/use.js';
import { groupBy, once } from '../core/collections.js';
import { summaries } from '../core/remember.js';
import { hullOf } from '../core/edits.js';
import type { Edit, Fix, Problem, Span } from '../core/rule.js';
import { firstIndexAbove } from '../core/source.js';
import { code } from '../core/wording.js';
import { groupsFor } from '../policy/groups.js';
import type { LegacyGroup } from '../policy/policy.js';
import { PLACEHOLDER, type TemplateTag } from '../syntax/template-tags.js';
import type { Fragment } from '../syntax/template.js';
import type { CheckedFile, Side } from './family.js';

/**
 * Runs a check of a legacy file, once for each group that it is in. Its result
 * is remembered by the content. `name` tells the checks apart, and spells out all else that one depends on.
 */
export async function checkForGroups(
  name: string | ((group: LegacyGroup) => Promise<string>),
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
      `${typeof name === 'string' ? name : await name(group)} ${settingsOf(path, group)}`,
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
    const twins = groupBy(problems, ({ rule, start, end }) => `${rule} ${start} ${end}`).values();
    return [...twins].map((same) => joined(same as [Found], renderings.length)).flatMap(relocator<Found>(fragment));
  });
}

/** One problem for those of several renderings. Its fix is proven if it is the same in each. */
function joined<Found extends Problem>(twins: readonly [Found, ...Found[]], renderings: number): Found {
  const [first] = twins;
  if (renderings === 1 || !first.findFix) return first;
  const findFix = async (): Promise<Fix | undefined> => {
    const [fix, ...others] = await Promise.all(twins.map(async (twin) => twin.findFix?.()));
    if (!fix || others.some((other) => JSON.stringify(other) !== JSON.stringify(fix))) return undefined;
    const doubt = twins.length < renderings ? ["it suits the template's other branches"] : [];
    return { ...fix, unproven: [...(fix.unproven ?? []), ...doubt] };
  };
  return { ...first, findFix };
}

/** Whether edits leave each tag as it is, and lie within the same branches. */
function spareTags(edits: readonly Edit[], tags: readonly TemplateTag[]): boolean {
  const touches = (tag: Span): boolean => edits.some(({ start, end }) => start < tag.end && tag.start < end);
  const hull = hullOf(edits);
  let depth = 0;
  for (const tag of tags.filter(({ start, end }) => start < hull.end && hull.start < end)) {
    const isAtTop = depth === 0;
    depth += Number(tag.kind === 'open') - Number(tag.kind === 'close');
    if (touches(tag) || (isAtTop && (tag.kind === 'branch' || tag.kind === 'close'))) return false;
  }
  return depth === 0 && !edits.some(({ text }) => text.includes(PLACEHOLDER));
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
    // In an attribute, a fix's quotes could end the value.
    const isFixable = !attribute && !mayHoldTags;
    const move = (edits: Edit[] | undefined): Edit[] | undefined =>
      edits && spareTags(edits, tags)
        ? edits.map((edit) => ({ ...edit, start: locate(edit.start), end: locate(edit.end) }))
        : undefined;
    const findMoved = async (): Promise<Fix | undefined> => {
      const found = await findFix?.();
      const edits = move(found?.edits);
      return edits && { ...found, edits };
    };
    moved.fix = isFixable ? move(fix) : undefined;
    moved.findFix = isFixable && findFix ? findMoved : undefined;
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
