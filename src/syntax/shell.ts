import { type Command, forEachChild, parse, type ParsedScript, type SyntaxNode, type Word } from 'unbash';

export function parseShell(text: string): ParsedScript | undefined {
  const script = parse(text);
  return script.errors?.length ? undefined : script;
}

/** A command's name and arguments. */
export function wordsOf(command: Command): Word[] {
  return [
    ...(command.name ? [command.name] : []),
    ...command.args.flatMap((argument) => (argument.type === 'Word' ? argument : [])),
  ];
}

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  forEachChild(node, (child) => children.push(child));
  return children;
}

export function commandsIn(node: SyntaxNode): Command[] {
  return [...(node.type === 'Command' ? [node] : []), ...childrenOf(node).flatMap(commandsIn)];
}

const WRAPPERS: Record<string, RegExp> = {
  // Each with its options that take a value.
  env: /^-[uCS]$/,
  exec: /^-a$/,
  time: /^-[fo]$/,
  nohup: /^$/,
  nice: /^-n$/,
  command: /^$/,
  sudo: /^-[ugCDhp]$/,
  timeout: /^-[sk]$/,
};

/** How many words at the start only prepare the real program, as in `env A=1 timeout 5 program`. */
export function wrapperLength(words: readonly string[]): number {
  const [name = ''] = words;
  const wrapper = baseName(name);
  if (!Object.hasOwn(WRAPPERS, wrapper) || (wrapper === 'command' && /^-[vV]$/.test(words[1] ?? ''))) return 0;
  let length = 1;
  while (/^-|^\w+=/.test(words[length] ?? '')) length += WRAPPERS[wrapper]?.test(words[length] ?? '') ? 2 : 1;
  if (wrapper === 'timeout') length++;
  return length + wrapperLength(words.slice(length));
}

export const baseName = (program: string): string => program.replace(/^.*[\\/]/s, '').replace(/\.exe$/i, '');

export function shellFaultIn(text: string): { offset: number; reason: string } | undefined {
  const [error] = parse(text).errors ?? [];
  return error && { offset: error.pos, reason: error.message };
}

/** zsh and ksh have syntax and rules of their own. */
export const isForOtherShell = (text: string): boolean => /^#!.*\b[zk]sh/.test(text);
