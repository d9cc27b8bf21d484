import { append, memoize } from '../core/collections.js';
import { asBug, asUncheckable } from '../core/errors.js';
import type { Files } from '../core/files.js';
import type { Problem, Reporter } from '../core/rule.js';
import { Source } from '../core/source.js';
import type { Policy } from '../policy/policy.js';
import type { Side } from '../rules/family.js';

/** Gets each problem whose fix is yet to be worked out, while that is cheap. */
export type FixTaker = (problem: Problem) => Promise<void>;

/** The base or the head of a check, and what the rules have said of it. */
export class CheckedSide implements Side {
  readonly problems = new Map<Source, Problem[]>();
  readonly checked = { legacy: new Set<string>(), configuration: new Set<string>(), team: new Set<string>() };

  constructor(
    readonly files: Files,
    readonly policy: Policy,
    readonly deleted: ReadonlySet<string> = new Set(),
  ) {}

  readonly #awaitingFixes: Problem[] = [];

  readonly unread = memoize((path: string) => new Source(path, ''));

  readonly report: Reporter = (source, problem) => {
    // A parser that recovers from a fault may not know where a node stands.
    const start = Math.min(problem.start || 0, source.text.length);
    const end = Math.min(problem.end || start, source.text.length);
    append(this.problems, source, Object.assign(problem, { start, end }));
    if (problem.findFix) this.#awaitingFixes.push(problem);
  };

  /** The means to find a fix hold on to a syntax tree, so after each file they are used or let go. */
  async releaseFixes(path: string, take: FixTaker | undefined): Promise<void> {
    for (const problem of this.#awaitingFixes.splice(0)) {
      if (take) await this.attempt(problem.rule.replace(/\/.*/, ''), path, () => take(problem));
      problem.findFix = undefined;
    }
  }

  readonly attempt: Side['attempt'] = async (family, path, check) => {
    try {
      return await check();
    } catch (error) {
      const uncheckable = asUncheckable(error, path);
      if (!uncheckable) throw asBug(error, family, path);
      this.unchecked(uncheckable.path, uncheckable.reason);
      return undefined;
    }
  };

  unchecked(path: string, reason: string, more: Pick<Problem, 'severity' | 'help'> = {}): void {
    this.report(this.unread(path), {
      rule: 'file/unchecked',
      start: 0,
      end: 0,
      anchor: 'file',
      message: `This file was not checked, because ${reason}.`,
      ...more,
    });
  }
}
