import { ContentMemory, ROOM_FOR_SUMMARIES } from '../../core/remember.js';
import { codeFromJavaScript } from './code-from-javascript.js';
import { codeFromPython } from './code-from-python.js';
import type { Code } from './code.js';
import type { Language } from './launch.js';
import { traceCode } from './trace-code.js';
import { traceShell } from './trace-shell.js';
import type { Libraries, Trace } from './trace.js';

const traces = new ContentMemory<Trace | undefined>(ROOM_FOR_SUMMARIES);

/** Nothing for a language that is not read, or a script that does not parse. */
export function traceProgram(text: string, language: Language, libraries: Libraries = new Map()): Trace | undefined {
  return traces.get([text, ...[...libraries].flat()].join('\0'), language, () => {
    if (language === 'other') return undefined;
    if (language === 'shell') return traceShell(text.replaceAll('\r\n', ' \n'), libraries);
    const read = (source: string): Code[] | undefined =>
      language === 'python' ? codeFromPython(source) : codeFromJavaScript(source, language === 'typescript');
    const modules = new Map<string, Code[]>();
    for (const [name, source] of libraries) {
      // Methods are not followed, and neither is the way in which a module tells that it is the main one.
      const module = /^\s*(export )?class |require\.main|import\.meta/m.test(source)
        ? undefined
        : read(source.replace(/^if __name__[^]*/m, ''));
      if (module) modules.set(name, module);
    }
    const code = read(text);
    return code && traceCode(code, modules);
  });
}
