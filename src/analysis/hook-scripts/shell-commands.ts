import type { SyntaxNode } from 'unbash';
import { words } from '../../core/collections.js';
import { commandsIn, wordsOf } from '../../syntax/shell.js';

/** Commands that print nothing when they succeed. */
export const SILENT = new Set(
  words(
    '[ [[ test true false : set shift unset cd pushd popd mkdir touch rm cp mv ln chmod sleep break continue shopt umask wait local export readonly declare read mapfile',
  ),
);

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', '\\': '\\' };
const unescaped = (text: string): string => text.replace(/\\([nt\\])/g, (_, letter: string) => ESCAPES[letter] ?? '');

/** What `echo` or `printf` writes. Nothing for any other command. */
export function printedBy(name: string, args: readonly string[]): string | undefined {
  if (name === 'echo') {
    const first = args.findIndex((word) => !/^-[neE]+$/.test(word));
    const text = args.slice(first).join(' ');
    return `${args.slice(0, first).join('').includes('e') ? unescaped(text) : text}\n`;
  }
  if (name !== 'printf' || args[0] === '-v') return undefined;
  const [format = '', ...values] = args;
  return unescaped(format).replace(/%[-\d.]*([sbdq])/g, (_, kind) =>
    kind === 'b' ? unescaped(values.shift() ?? '') : (values.shift() ?? ''),
  );
}

/** The program that a condition asks for, where it asks nothing else. */
export function probedIn(condition: SyntaxNode): string | undefined {
  const [only, another] = commandsIn(condition);
  const line = only && !another ? wordsOf(only).map(({ value }) => value) : [];
  return /^(?:command -v|which|type|hash) (\S+)$/.exec(line.join(' '))?.[1];
}

/** Whether a condition asks if a program or folder is there. */
export function isProbe(condition: SyntaxNode): boolean {
  return commandsIn(condition).some(({ name }) => /^(command|which|type|hash|cd|source|\.)$/.test(name?.value ?? ''));
}

/** Whether a command, after `||`, turns any failure into a success. */
export function alwaysSucceeds(node: SyntaxNode | undefined): boolean {
  const line = node?.type === 'Command' ? wordsOf(node).map(({ value }) => value) : [];
  return /^(true|:|exit 0|echo .*)$/s.test(line.join(' '));
}
