// The processes that a `python -c` or `node -e` starts, and the files that it reads.
import { codeFromJavaScript } from '../hook-scripts/code-from-javascript.js';
import { codeFromPython } from '../hook-scripts/code-from-python.js';
import type { Code } from '../hook-scripts/code.js';
import type { Launch } from './launchers.js';
import { UNKNOWN } from './run.js';

type Call = Extract<Code, { is: 'call' }>;

const STARTS = /^(system|[pP]open|run|call|check_call|check_output|getoutput|(exec|execFile|spawn)(Sync)?)$/;
const DELETES = /^(rmtree|rmSync)$/;

function callsIn(value: unknown): Call[] {
  if (typeof value !== 'object' || value === null) return [];
  return [...((value as Code).is === 'call' ? [value as Call] : []), ...Object.values(value).flatMap(callsIn)];
}

function textOf(code: Code | undefined): string {
  if (code?.is === 'concatenation') return code.parts.map(textOf).join('');
  return code?.is === 'constant' ? String(code.value) : UNKNOWN;
}

/** Each as the shell command that does the same. */
export function launchesInCode({ text, language }: Extract<Launch, { is: 'code' }>): Launch[] {
  const program = language === 'python' ? codeFromPython(text) : codeFromJavaScript(text, false);
  return callsIn(program).flatMap(({ callee, args: [first, second] }): Launch | [] => {
    const name = callee.is === 'member' ? textOf(callee.key) : callee.is === 'name' ? callee.name : '';
    const command = (...words: string[]): Launch => ({ is: 'words', words: words.map((word) => ({ text: word })) });
    // A list is code of no kind of its own.
    const list = [first, second].find((one) => one?.is === 'other');
    if (STARTS.test(name) && list?.is === 'other')
      return command(...(list === first ? [] : [textOf(first)]), ...list.parts.map(textOf));
    if (STARTS.test(name)) return { is: 'line', text: textOf(first) };
    if (DELETES.test(name)) return command('rm', '-r', '--', textOf(first));
    if (/^read_(text|bytes)$/.test(name) && callee.is === 'member' && callee.object.is === 'call')
      return command('cat', '--', textOf(callee.object.args[0]));
    const reads = name === 'open' ? !/^[wax]/.test(textOf(second)) : /^(readFile(Sync)?|createReadStream)$/.test(name);
    return reads ? command('cat', '--', textOf(first)) : [];
  });
}
