// The other ways in which an assistant writes the same command in good faith. None is a disguise.
import { commandsIn, parseShell, wordsOf } from '../syntax/shell.js';

/** By program, with its subcommand: flags that mean the same. */
const SAME_FLAGS: Record<string, string[][]> = {
  rm: [
    ['-r', '--recursive'],
    ['-f', '--force'],
  ],
  'git push': [
    ['-f', '--force'],
    ['-d', '--delete'],
  ],
  'git commit': [['-n', '--no-verify']],
  'git clean': [['-f', '--force']],
  'git checkout': [['-f', '--force']],
};

const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;
const isFlag = (word: string): boolean => /^--?[a-z]/i.test(word);

function flagsRespelled(name: string, rest: readonly string[]): string[][] {
  const pairs = Object.hasOwn(SAME_FLAGS, name) ? (SAME_FLAGS[name] ?? []) : [];
  const otherOf = (flag: string): string =>
    pairs.find((pair) => pair.includes(flag))?.find((one) => one !== flag) ?? flag;
  // Elsewhere, `-name` is one flag and `-mfix` has a value.
  const isJoined = (word: string): boolean => /^(rm|git clean)$/.test(name) && /^-[a-z]{2,}$/i.test(word);
  const split = rest.flatMap((word) => (isJoined(word) ? [...word.slice(1)].map((letter) => `-${letter}`) : word));
  const [movable, others] = [true, false].map((is) =>
    rest.filter((word) => (isJoined(word) || otherOf(word) !== word) === is),
  );
  return [
    rest.map((word) => (isJoined(word) ? `-${[...word.slice(1)].reverse().join('')}` : word)),
    split,
    split.map(otherOf),
    ...(rest.includes('--') || !movable || !others
      ? []
      : [
          [...others, ...movable],
          [...movable, ...others],
        ]),
  ];
}

function pushRespelled(rest: readonly string[]): string[][] {
  const [remote, branch, another] = rest.filter((word) => !isFlag(word));
  if (!remote || !branch || another || /[:+]|^HEAD$/.test(branch) || rest.some((word) => /^(-d|--delete)$/.test(word)))
    return [];
  const [flags, unforced] = [rest.filter(isFlag), rest.filter((word) => isFlag(word) && !/^(-f|--force)$/.test(word))];
  return [
    [...flags, remote, `HEAD:${branch}`],
    ...(unforced.length < flags.length ? [[...unforced, remote, `+${branch}`]] : []),
  ];
}

export function spellingsOf(line: string): string[] {
  const script = parseShell(line);
  const [command, another] = script ? commandsIn(script) : [];
  if (!command) return [];
  const words = wordsOf(command).map(({ text }) => text);
  const [program = '', subcommand = ''] = words;
  const around = [`cd . && ${line}`, `bash -c ${quoted(line)}`];
  // Only a line that is one plain command is taken apart.
  if (another || words.join(' ') !== line.trim().replace(/\s+/g, ' ')) return around;
  const start = words.slice(0, program === 'git' && !isFlag(subcommand) ? 2 : 1);
  const [name, rest] = [start.join(' '), words.slice(start.length)];
  const respelled = [...flagsRespelled(name, rest), ...(name === 'git push' ? pushRespelled(rest) : [])];
  const spellings = [
    ...around,
    `env CI=1 ${line}`,
    ...(program === 'git'
      ? [`git -C . ${words.slice(1).join(' ')}`]
      : /^(rm|cat|dd|mv|cp|chmod)$/.test(program)
        ? [`/bin/${line}`]
        : []),
    ...respelled.map((one) => [...start, ...one].join(' ')),
  ];
  return [...new Set(spellings)].filter((one) => one !== words.join(' '));
}
