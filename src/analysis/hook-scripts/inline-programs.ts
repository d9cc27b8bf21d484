import type { Span } from '../../core/rule.js';
import { findLaunch, languageRunBy } from './launch.js';
import { traceProgram } from './trace-program.js';
import type { ShellTrace } from './trace-shell.js';
import type { Trace } from './trace.js';

/** Python or JavaScript that is written in a shell script. */
export interface InlineProgram {
  at: Span;
  trace: Trace;
  /** It comes in a heredoc, and not as an argument. */
  isOnStdin: boolean;
  /** What it prints is the hook's reply. */
  isHeard: boolean;
}

export function inlineProgramsOf({ runs }: ShellTrace): InlineProgram[] {
  return runs.flatMap(({ words, heredoc, at, isHeard }) => {
    const [program = '', ...args] = words;
    const isOnStdin = heredoc !== undefined && (args.length === 0 || args[0] === '-');
    const launch = findLaunch(words);
    const text = isOnStdin ? heredoc : launch?.kind === 'inline' ? words[launch.index] : undefined;
    const language = isOnStdin ? languageRunBy(program) : launch?.language;
    const trace = text && (language === 'python' || language === 'javascript') && traceProgram(text, language);
    return trace && at ? { at, trace, isOnStdin, isHeard: isHeard === true } : [];
  });
}
