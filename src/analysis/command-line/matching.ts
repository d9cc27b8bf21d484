// Whether a run is a command that the policy names, in any of its spellings.
import { own } from '../../core/collections.js';
import { gitCallOf, refspecsOf } from './git.js';
import { optionsOf } from './options.js';
import { type Run, textsOf } from './run.js';

type Command = Pick<Run, 'program' | 'args'>;

/** The other names of a program's subcommands. */
const SUBCOMMANDS: Record<string, Record<string, string>> = {
  npm: {
    i: 'install',
    in: 'install',
    add: 'install',
    t: 'test',
    un: 'uninstall',
    rm: 'uninstall',
    remove: 'uninstall',
    'run-script': 'run',
  },
  pnpm: { i: 'install', t: 'test', rm: 'remove' },
  bun: { i: 'install' },
};

/** `python` also stands for `python3.12`. */
const isProgram = (named: string, program: string): boolean =>
  named === program || named === program.replace(/(?<=[a-z])[\d.]+$/, '');

/** Its words in their usual spelling, and its options by their long names. */
function partsOf(command: Command): { words: string[]; options: Map<string, string[]> } {
  const { program, args } = command;
  const git = gitCallOf(command);
  const { given, operands } = git ?? optionsOf(program, args);
  const options = new Map([...given].map(([name, values]) => [name, textsOf(values)]));
  if (git?.command === 'push' && refspecsOf(git).some(({ isForced }) => isForced)) options.set('force', ['']);
  const words = [
    ...(git ? [git.command] : []),
    ...textsOf(operands).map((text) => text.replace(/^\.\/|(?<=.)\/$/g, '')),
  ];
  return { words, options };
}

/** `npm run test`, `npm t` and `npm test` are one command. */
function usualWords(program: string, [first, ...rest]: readonly string[]): string[] {
  if (first === undefined) return [];
  const subcommand = own(own(SUBCOMMANDS, program) ?? {}, first) ?? first;
  const runsScript = subcommand === 'run' && rest.length > 0;
  const needsNoRun = program === 'npm' ? /^(test|start)$/.test(rest[0] ?? '') : /^(pnpm|yarn)$/.test(program);
  return runsScript && needsNoRun ? rest : [subcommand, ...rest];
}

/** Whether a run has the program, the leading words and the options of a command. */
export function startsLike(named: Command, run: Command): boolean {
  if (!isProgram(named.program, run.program)) return false;
  const [wanted, given] = [partsOf(named), partsOf(run)];
  if (given.options.has('help')) return false;
  const hasOptions = [...wanted.options].every(([name, values]) =>
    values.every((value) => given.options.get(name)?.some((one) => value === '' || one === value)),
  );
  const leading = usualWords(named.program, wanted.words);
  const startsAt = (start: number): boolean => {
    const words = usualWords(named.program, given.words.slice(start));
    return leading.every((word, at) => word === words[at]);
  };
  // In `npm --prefix web install`, a word after an option may be its value.
  const texts = run.program === 'git' ? [] : textsOf(run.args);
  const isOption = (text = ''): boolean => /^-[^=]+$/.test(text);
  const firstWord = texts.findIndex((text, at) => !text.startsWith('-') && !isOption(texts[at - 1]));
  const values = texts.slice(0, Math.max(0, firstWord)).filter((text) => !text.startsWith('-'));
  return hasOptions && [0, ...values.map((_, at) => at + 1)].some(startsAt);
}

/** They change what a command prints, and not what it does. */
const ONLY_OUTPUT = /^(-[qsv]+|--(quiet|silent|verbose|no-colou?r|colou?r(=\w+)?)|--)$/;

/** The same for each spelling of a command that does the same work. */
export const keyOf = ({ program, args }: Command): string =>
  JSON.stringify([
    program,
    usualWords(
      program,
      textsOf(args).filter((text) => !ONLY_OUTPUT.test(text)),
    ),
  ]);
