import { chunks, groupBy } from '../core/collections.js';
import { pairUp } from '../core/compare.js';
import type { Finding } from '../core/report.js';
import { worstFirst } from '../core/verdict.js';
import { fingerprintOf } from '../report/fingerprint.js';
import { MAX_FINDINGS_PER_COMMENT } from './comment-body.js';
import { fitsOneHunk, type Hunk } from './hunks.js';

/** One of our comments that stands on the pull request. */
export interface Posted {
  id: number;
  body: string;
  path: string;
  /** Its first line now. Absent where GitHub calls it outdated. */
  line?: number;
  fingerprints: string[];
  hasReplies: boolean;
  /** Absent where the thread is resolved, or unknown. */
  openThread?: string;
}

export interface ReviewPlan {
  /** The findings of each line that gets a comment, worst first. */
  create: Finding[][];
  /** Comments that now stand for other findings than before. */
  update: { comment: Posted; findings: Finding[] }[];
  retire: Posted[];
  /** Findings without a comment, by the reason. */
  outsideDiff: number;
  overLimit: number;
}

export const deservesComment = ({ status, severity, onlyInMerge, inOutput, acceptedBy }: Finding): boolean =>
  status === 'new' && severity !== 'notice' && !onlyInMerge && !inOutput && !acceptedBy;

/** Pure: the findings and what stands, in; what to create, edit and retire, out. */
export function planReview(
  findings: readonly Finding[],
  posted: readonly Posted[],
  hunks: ReadonlyMap<string, Hunk[]>,
  maxComments: number,
): ReviewPlan {
  const live = posted.filter(({ fingerprints }) => fingerprints.length > 0);
  const wanted = findings
    .filter(deservesComment)
    .map((finding) => ({ finding, identity: fingerprintOf(finding), contexts: () => [String(finding.line), ''] }));
  const covered = live.flatMap((comment) =>
    comment.fingerprints.map((identity) => ({ comment, identity, contexts: () => [String(comment.line), ''] })),
  );
  const pairs = pairUp(covered, wanted);
  const kept = groupBy(wanted, (item) => pairs.get(item)?.comment);

  const plan: ReviewPlan = {
    create: [],
    update: [],
    retire: live.filter((comment) => !kept.has(comment)),
    outsideDiff: 0,
    overLimit: 0,
  };
  const placeOf = ({ path, line }: { path: string; line?: number }): string => `${line} ${path}`;
  const uncovered = groupBy((kept.get(undefined) ?? []).map(({ finding }) => finding).sort(worstFirst), placeOf);
  const staying = live.filter((comment) => kept.has(comment));
  for (const comment of staying) {
    const own = (kept.get(comment) ?? []).map(({ finding }) => finding);
    const places = [...new Set(own.map(placeOf))].filter(
      (place) => comment.line === undefined || place === placeOf(comment),
    );
    const joining = places.flatMap((place) => uncovered.get(place) ?? []);
    for (const place of places) uncovered.delete(place);
    const all = [...own, ...joining].slice(0, MAX_FINDINGS_PER_COMMENT);
    if (own.length !== comment.fingerprints.length || all.length !== own.length)
      plan.update.push({ comment, findings: all.sort(worstFirst) });
  }
  // The limit counts the comments that stand, or each run would post the next 25.
  const fits = ({ path, line, deleted }: Finding): boolean => !deleted && fitsOneHunk(hunks.get(path), line);
  for (const group of withRepeatsJoined([...uncovered.values()], fits)) {
    if (!fits(group[0] as Finding)) plan.outsideDiff += group.length;
    else if (staying.length + plan.create.length >= maxComments) plan.overLimit += group.length;
    else plan.create.push(group.slice(0, MAX_FINDINGS_PER_COMMENT));
  }
  return plan;
}

const REPEATS_WORTH_JOINING = 3;

/** One cause in many files of the configuration gets one comment, at the first place that can take it. */
function withRepeatsJoined(groups: readonly Finding[][], fits: (finding: Finding) => boolean): Finding[][] {
  const causeOf = (group: Finding[]): unknown => {
    const [{ rule, severity, message, help, fix }] = group as [Finding];
    return group.length === 1 && rule.startsWith('claude/') && !fix
      ? [rule, severity, message.replace(/\d[\d,]*/g, '0'), help].join()
      : group;
  };
  return [...groupBy(groups, causeOf).values()].flatMap((same) => {
    const findings = same.flat().sort((a, b) => Number(fits(b)) - Number(fits(a)));
    return new Set(findings.map(({ path }) => path)).size >= REPEATS_WORTH_JOINING
      ? chunks(findings, MAX_FINDINGS_PER_COMMENT)
      : same;
  });
}
