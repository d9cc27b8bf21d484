// Under `set -e`, the commands that return 1 in the normal course.
import type { ArithmeticCommand, Assignment, Command, SyntaxNode } from 'unbash';
import { childrenOf, commandsIn, wordsOf } from '../../syntax/shell.js';

/** What `set` or a first line does to the options: `true` turns one on. */
export function optionsSetBy(args: readonly string[]): [option: string, isOn: boolean][] {
  return args.flatMap((word, at): [string, boolean][] => {
    if (!/^[-+][a-zA-Z]+$/.test(word)) return [];
    const names = [
      word.includes('e') && 'errexit',
      word.includes('u') && 'nounset',
      word.endsWith('o') && args[at + 1],
    ];
    return names.flatMap((name) => (name ? [[name, word.startsWith('-')]] : []));
  });
}

/** The variable of `((n++))`, whose value before the step is the command's result. */
export function postIncremented({ body }: ArithmeticCommand): string | undefined {
  return /^\s*(\w+)\+\+\s*$/.exec(body)?.[1];
}

/** The grep whose finding nothing fails `name=$(…)`, where the script shows that it expects that to happen. */
export function fallibleSearchIn(
  { name, value }: Assignment,
  script: string,
  isPipefail: boolean,
): Command | undefined {
  const substitutions = (node: SyntaxNode): SyntaxNode[] =>
    node.type === 'CommandExpansion' ? [node] : childrenOf(node).flatMap(substitutions);
  const last = substitutions(value).at(-1);
  const line = last?.type === 'CommandExpansion' ? last.script?.commands.at(-1)?.command : undefined;
  const stages = line?.type === 'Pipeline' ? line.commands.slice(isPipefail ? 0 : -1) : [line];
  const [search] = stages.flatMap((stage) =>
    stage?.type === 'Command' && /^[ef]?grep$/.test(stage.name?.value ?? '') ? (commandsIn(stage)[0] ?? []) : [],
  );
  if (!search) return undefined;
  const args = wordsOf(search).slice(1);
  const pattern = args.find(({ text }) => !text.startsWith('-'))?.text ?? '';
  const isCount = args.some(({ text }) => /^-[a-zA-Z]*c/.test(text));
  const isTestedForEmpty = new RegExp(`-[zn] "?\\$\\{?${name}\\b`).test(script.slice(value.end));
  // An earlier search for the same may have made sure of a match.
  const isAssured = script.slice(0, search.pos).includes(pattern);
  return (isCount || isTestedForEmpty) && !isAssured ? search : undefined;
}
