import { createContext, Script } from 'node:vm';
import { UncheckableError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import type { Problem } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import type { TeamPattern } from '../../policy/policy.js';

// Only a script's timeout can interrupt a regular expression that backtracks without end.
const search = new Script('Array.from(text.matchAll(pattern), (match) => [match.index, match[0].length])');
const variables = createContext({});

export function patternProblems(text: string, { pattern, message, severity }: TeamPattern): Problem[] {
  let matches: [start: number, length: number][];
  try {
    matches = search.runInContext(Object.assign(variables, { text, pattern }), {
      timeout: LIMITS.patternMilliseconds,
    }) as typeof matches;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new UncheckableError(
      `the pattern ${code(pattern.source)} ran for more than ${LIMITS.patternMilliseconds / 1000} seconds on it`,
    );
  }
  return Array.from(matches, ([start, length]) => ({
    rule: 'team/pattern',
    start,
    end: start + length,
    severity,
    message,
    help: `Write it so that it does not match ${code(pattern.source)}.`,
    anchor: `${pattern.source} ${text.slice(start, start + Math.min(length, 100))}`,
  }));
}
