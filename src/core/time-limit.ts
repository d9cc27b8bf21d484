import { createContext, Script } from 'node:vm';
import { once } from './collections.js';

const runner = once(() => ({ script: new Script('work()'), context: createContext({}) }));

/** Nothing where the work takes longer. Only a script's timeout can interrupt a pattern that backtracks without end. */
export function withinTime<Result>(milliseconds: number, work: () => Result): { result: Result } | undefined {
  const { script, context } = runner();
  try {
    return { result: script.runInContext(Object.assign(context, { work }), { timeout: milliseconds }) as Result };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    return undefined;
  }
}
