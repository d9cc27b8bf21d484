import { own } from '../../core/collections.js';
import type { Launch } from './launchers.js';
import type { Run } from './run.js';

const CMDLETS: Record<string, string> = {
  'remove-item': 'rm',
  ri: 'rm',
  del: 'rm',
  'get-content': 'cat',
  gc: 'cat',
  'set-location': 'cd',
  'copy-item': 'cp',
};

/** PowerShell separates folders with a backslash, where a POSIX shell would read an escape. */
export const asPosixLine = (line: string): string => line.replaceAll('\\', '/').replace(/\$env:(?=\w)/gi, '$');

/** The POSIX command that does what a cmdlet does. */
export function posixCommandOf({ program, args }: Run): Launch | undefined {
  const name = own(CMDLETS, program.toLowerCase());
  if (!name || args.some(({ text }) => /^-whatif$/i.test(text))) return undefined;
  const flags = args.some(({ text }) => /^-r(e(c(u(r(se?)?)?)?)?)?$/i.test(text)) ? [{ text: '-r' }] : [];
  return { is: 'words', words: [{ text: name }, ...flags, ...args.filter(({ text }) => !text.startsWith('-'))] };
}
