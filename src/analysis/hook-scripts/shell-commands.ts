import type { SyntaxNode } from 'unbash';
import { words } from '../../core/collections.js';
import { commandsIn, wordsOf } from '../../syntax/shell.js';

/** Commands that print nothing when they succeed. */
export const SILENT = new Set(
  words(
    '[ [[ test true false : set shift unset cd pushd popd mkdir touch rm cp mv sleep break continue shopt umask wait local export readonly declare read mapfile',
  ),
);

/** What `echo` or `printf` writes. Nothing for any other command. */
export function printedBy(name: string, args: readonly string[]): string | undefined {
  if (name === 'echo') return `${args.slice(args.findIndex((word) => !/^-[neE]+$/.test(word))).join(' ')}\n`;
  if (name !== 'printf' || args[0] === '-v') return undefined;
  const [format = '', ...values] = args;
  return format.replace(/%[-\d.]*[sbdq]/g, () => values.shift() ?? '').replaceAll('\\n', '\n');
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
