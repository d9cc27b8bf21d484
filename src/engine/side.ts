import { append, memoize, once } from '../core/collections.js';
import { asBug, asUncheckable } from '../core/errors.js';
import type { Files } from '../core/files.js';
import type { Problem, Reporter } from '../core/rule.js';
import { Source } from '../core/source.js';
import { isCleared } from '../mitigations/table.js';
import type { Policy } from '../policy/policy.js';
import type { Side } from '../rules/family.js';

const providers = once(() => import('../mitigations/providers.js'));

/** Gets each problem whose fix is yet to be worked out, while that is cheap. */
export type FixTaker = (problem: Problem) => Promise<void>;

/** The base or the head of a check, and what the rules have said of it. */
export class CheckedSide implements Side {
  readonly problems = new Map<Source, Problem[]>();
  /** The uses that evidence has proven harmless. */
  readonly cleared = new Map<Source, Problem[]>();
  /** The files in a group that were left out as tests, or as the configuration of tools. */
  readonly leftOut = new Set<string>();
  /** What could not be read, so that the policy's word was taken. */
  readonly notes = new Set<string>();
  /** The scripts that are being checked together, where those are few. */
  beside?: readonly string[];
  readonly checked = { legacy: new Set<string>(), configuration: new Set<string>(), team: new Set<string>() };

  constructor(
    readonly files: Files,
    readonly policy: Policy,
    readonly deleted: ReadonlySet<string> = new Set(),
    /** The base's files, where this is the head of a change. */
    private readonly before?: Files,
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

  readonly reportUses: Side['reportUses'] = async ({ path, source }, group, found) => {
    const isWeighed = found.problems.some(({ use, lowerable }) => use ?? lowerable);
    const place = { files: this.files, before: this.before, group, path, beside: this.beside };
    for (const problem of isWeighed ? await (await providers()).withEvidence(found, place) : found.problems) {
      if (problem.note) this.notes.add(problem.note);
      if (isCleared(problem)) append(this.cleared, source, { ...problem, findFix: undefined });
      else this.report(source, problem);
    }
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

  unchecked(path: string, reason: string, more: Pick<Problem, 'uncertain' | 'help'> = {}): void {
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
