import { ContentMemory, ROOM_FOR_SUMMARIES } from '../../core/remember.js';
import { codeFromJavaScript } from './code-from-javascript.js';
import { codeFromPython } from './code-from-python.js';
import type { Language } from './launch.js';
import { traceCode } from './trace-code.js';
import { traceShell } from './trace-shell.js';
import type { Trace } from './trace.js';

const traces = new ContentMemory<Trace | undefined>(ROOM_FOR_SUMMARIES);

/** Nothing for a language that is not read, or a script that does not parse. */
export function traceProgram(text: string, language: Language): Trace | undefined {
  return traces.get(text, language, () => {
    if (language === 'other') return undefined;
    if (language === 'shell') return traceShell(text.replaceAll('\r\n', ' \n'));
    const code = language === 'python' ? codeFromPython(text) : codeFromJavaScript(text, language === 'typescript');
    return code && traceCode(code);
  });
}
