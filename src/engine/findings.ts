import type { UseProblem } from '../analysis/use.js';
import { memoize, uniqueBy } from '../core/collections.js';
import type { Comparable } from '../core/compare.js';
import type { Mitigation } from '../core/evidence.js';
import type { Finding } from '../core/report.js';
import { type Problem, type Severity } from '../core/rule.js';
import { Source } from '../core/source.js';
import { verdictOn } from '../mitigations/table.js';
import type { Policy } from '../policy/policy.js';
import { familyOf, ruleOf } from '../rules/catalog.js';

/** A problem that the policy leaves on, ready to be compared. */
export interface Candidate extends Comparable {
  source: Source;
  /** The file's path in the head, so that a finding survives a rename. */
  path: string;
  problem: UseProblem;
  severity: Severity;
  mitigations: Mitigation[];
  anchor: string;
  occurrence: number;
}

const squeeze = (text: string): string => text.replace(/\s+/g, '');
const firstLine = (text: string): string => text.trimStart().split('\n', 1)[0] ?? '';

/** Keeps the secrets that rules have found out of every output, whichever finding stands beside them. */
export class Redactor {
  constructor(private readonly secrets: readonly string[]) {}

  /** The same file with the same offsets. */
  readonly source = memoize((source: Source): Source => {
    if (this.secrets.length === 0) return source;
    return new Source(
      source.path,
      this.secrets.reduce((text, secret) => text.replaceAll(secret, '*'.repeat(secret.length)), source.text),
    );
  });

  /** A message may have cut a secret short, so its start is enough. */
  text(text: string): string {
    return this.secrets.reduce(
      (rest, secret) =>
        rest
          .split(secret.slice(0, 8))
          .map((part, at) => (at === 0 ? part : part.replace(/^[^\s`'")]*/, '')))
          .join('***'),
      text,
    );
  }
}

export const isInCode = ({ rule }: Problem): boolean => familyOf(rule)?.isAboutCode === true;

/** A line as long as this is not written twice by chance. */
const TELLING_LINE = 25;

export function candidatesOf(
  original: Source,
  path: string,
  problems: readonly Problem[],
  policy: Policy,
  redactor: Redactor,
): Candidate[] {
  const source = redactor.source(original);
  const { text } = source;
  const occurrences = new Map<string, number>();
  const distinct = uniqueBy(
    problems,
    ({ rule, start, end, message, isChange, anchor }) => `${rule} ${start} ${end} ${message} ${isChange && anchor}`,
  );
  return distinct
    .sort((a, b) => a.start - b.start)
    .flatMap((problem): Candidate[] => {
      const { rule, start, end } = problem;
      const place = { path: source.path, line: source.position(start).line };
      const { severity, mitigations } = verdictOn(problem, ruleOf(rule), policy, place);
      if (severity === 'off') return [];
      const anchor = squeeze(
        firstLine(
          problem.anchor === undefined
            ? text.slice(start, Math.min(end, start + 200))
            : redactor.text(problem.anchor.slice(0, 400)),
        ),
      );
      const identity = `${rule}\0${path}\0${anchor}`;
      const occurrence = occurrences.get(identity) ?? 0;
      occurrences.set(identity, occurrence + 1);
      const contexts = (): string[] => {
        const line = source.lineSpan(place.line);
        const around = [
          text.slice(Math.max(0, start - 100), start + 100),
          text.slice(Math.max(line.start, start - 60), Math.min(line.end, start + 60)),
        ];
        const [wide = '', narrow = ''] = around.map(squeeze);
        // In code, a use that went does not pay for one that came elsewhere in the file.
        if (isInCode(problem)) return narrow.length < TELLING_LINE ? [wide] : [wide, narrow];
        return [wide, narrow, ...(problem.likeness ?? ['']).map(squeeze)];
      };
      return [{ source, path, problem, severity, mitigations, anchor, occurrence, identity, contexts }];
    });
}

const EXCERPT_WIDTH = 160;

export function toFinding(
  { source, problem, severity, mitigations, anchor, occurrence }: Candidate,
  status: Finding['status'],
  counted: boolean,
  redactor: Redactor,
): Finding {
  const { line, column } = source.position(problem.start);
  const end = source.position(Math.max(problem.start, problem.end));
  const span = source.lineSpan(line);
  const from =
    span.end - span.start > EXCERPT_WIDTH ? Math.max(span.start, problem.start - EXCERPT_WIDTH / 4) : span.start;
  return {
    rule: problem.rule,
    severity,
    status,
    counted,
    path: source.path,
    line,
    column,
    endLine: end.line,
    endColumn: end.column,
    message: redactor.text(problem.message),
    help: redactor.text([problem.remark ?? [], problem.help ?? ruleOf(problem.rule).help].flat().join(' ')),
    mitigations,
    anchor,
    occurrence,
    excerpt: { text: source.text.slice(from, Math.min(span.end, from + EXCERPT_WIDTH)), column: from - span.start + 1 },
    fix: problem.fix,
    suggestion: problem.suggestion,
    makeExecutable: problem.makeExecutable,
  };
}
