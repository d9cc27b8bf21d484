import { append, memoize } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { CheckError, isStackOverflow, messageOf, UncheckableError } from '../core/errors.js';
import type { Files } from '../core/files.js';
import type { Problem, Reporter, Severity } from '../core/rule.js';
import { Source } from '../core/source.js';
import { code } from '../core/wording.js';
import type { LegacyGroup, Policy } from '../policy/policy.js';
import { GroupFiles } from '../rules/legacy/files.js';

/** The base or the head of a check, and what the rules have said of it. */
export class Side implements Context<Policy> {
  readonly problems = new Map<Source, Problem[]>();
  /** The files that were checked, by the kind of check. */
  readonly checked = { legacy: new Set<string>(), configuration: new Set<string>(), team: new Set<string>() };

  constructor(
    readonly files: Files,
    readonly policy: Policy,
    /** Proving a fix safe takes work, and nobody applies one to the base or in the hook. */
    private readonly wantsFixes = false,
  ) {}

  readonly group = memoize((group: LegacyGroup) => new GroupFiles(group, this.files, this.wantsFixes));

  /** Stands in for a file whose text is not read. */
  readonly unread = memoize((path: string) => new Source(path, ''));

  readonly report: Reporter = (source, problem) => {
    // A parser that recovers from a fault may not know where a node stands.
    const start = Math.min(problem.start || 0, source.text.length);
    append(
      this.problems,
      source,
      Object.assign(problem, { start, end: Math.min(problem.end || start, source.text.length) }),
    );
  };

  readonly attempt: Context<Policy>['attempt'] = async (rules, path, check) => {
    try {
      return await check();
    } catch (error) {
      if (error instanceof UncheckableError) this.unchecked(error.path ?? path, error.message);
      else if (isStackOverflow(error)) this.unchecked(path, 'it nests deeper than the parser can follow');
      else if (error instanceof CheckError) throw error;
      else
        throw new CheckError(
          `The ${rules} rules failed on ${code(path, 400)}: ${messageOf(error)}. This is a bug in Guardrails.`,
          { cause: error },
        );
      return undefined;
    }
  };

  unchecked(path: string, reason: string, more: { severity?: Severity; help?: string } = {}): void {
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
