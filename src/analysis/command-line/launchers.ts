// The programs that only start others.
import { own } from '../../core/collections.js';
import { printedBy } from '../hook-scripts/shell-commands.js';
import { readFind, substituted } from './find.js';
import { readOptions } from './options.js';
import { type Argument, type Run, textsOf, UNKNOWN } from './run.js';

export type Launch =
  | { is: 'words'; words: Argument[]; folder?: string }
  | { is: 'line'; text: string; parameters?: Argument[]; options?: string[]; isSameShell?: boolean }
  | { is: 'code'; text: string; language: 'python' | 'javascript' };

const PACKAGE_RUNNER = 'p|package= F|filter= C|dir|prefix= w|workspace=';
const XARGS = 'J|I= i|replace? n|max-args= L= P|max-procs= j|jobs= d|delimiter= s|max-chars= a|arg-file= E= R= S=';

/** Each with its options that take a value. */
const WRAPPERS: Record<string, string> = {
  env: 'u|unset= C|chdir= S= P=',
  sudo: 'u|user= g|group= C= D|chdir= h= p=',
  doas: 'u=',
  exec: 'a=',
  time: 'f|format= o|output=',
  timeout: 's|signal= k|kill-after=',
  nice: 'n|adjustment=',
  stdbuf: 'i= o= e=',
  watch: 'n|interval=',
  nohup: '',
  command: '',
  builtin: '',
  busybox: '',
  rtk: '',
  corepack: '',
  'cross-env': '',
  npx: PACKAGE_RUNNER,
  bunx: PACKAGE_RUNNER,
  pnpx: PACKAGE_RUNNER,
  uvx: 'from= with= p|python=',
};

/** Those that start a program only with one of these subcommands. */
const RUNNERS: Record<string, RegExp> = {
  npm: /^(exec|x)$/,
  pnpm: /^(exec|dlx)$/,
  yarn: /^(exec|dlx)$/,
  bun: /^x$/,
  bundle: /^exec$/,
  uv: /^run$/,
  poetry: /^run$/,
  pipenv: /^run$/,
};

const asWords = (words: Argument[], folder?: string): Launch[] =>
  words.length > 0 ? [{ is: 'words', words, folder }] : [];

export function launchesOf(run: Run): Launch[] {
  const { program, args } = run;
  const wrapper = own(WRAPPERS, program);
  if (wrapper !== undefined) {
    const options = readOptions(wrapper, args, true);
    if (options.has('help') || (program === 'command' && options.has('v', 'V'))) return [];
    // `timeout` first takes a duration, and `env -` starts with an empty environment.
    const skipped = Number(program === 'timeout' || options.operands[0]?.text === '-');
    return asWords(options.operands.slice(skipped), options.value('chdir'));
  }
  const subcommands = own(RUNNERS, program);
  if (subcommands) {
    const [subcommand, ...rest] = readOptions(PACKAGE_RUNNER, args, true).operands;
    const { operands } = readOptions(`${PACKAGE_RUNNER} with=`, rest, true);
    return subcommands.test(subcommand?.text ?? '') ? asWords(operands) : [];
  }
  if (program === 'eval') return [{ is: 'line', text: textsOf(args).join(' '), isSameShell: true }];
  if (program === 'find') return readFind(args).commands.flatMap((words) => asWords(words));
  if (program === 'xargs' || program === 'parallel') return forEachItem(run);
  if (/^(ba|z|da|k)?sh$/.test(program)) return inShell(run);
  return /^(python[\d.]*|py|node)$/.test(program) ? inInterpreter(run) : [];
}

/** The text that a run reads, where the line spells it out. */
function stdinOf({ stdin, pipedFrom }: Run): string | undefined {
  if (stdin !== undefined || !pipedFrom) return stdin;
  const { program, args } = pipedFrom;
  return program === 'cat' && args.length === 0 ? stdinOf(pipedFrom) : printedBy(program, textsOf(args));
}

function inShell(run: Run): Launch[] {
  const options = readOptions('o= O=', run.args, true);
  const [first, ...parameters] = options.operands;
  const text = options.has('c') ? first?.text : first ? undefined : stdinOf(run);
  const set = [...(options.has('e') ? ['errexit'] : []), ...textsOf(options.given.get('o') ?? [])];
  return text === undefined || options.has('n') ? [] : [{ is: 'line', text, parameters, options: set }];
}

function inInterpreter(run: Run): Launch[] {
  const isNode = run.program === 'node';
  const options = readOptions(isNode ? 'e|eval|code= p|print r|require=' : 'c|code= m W= X=', run.args, true);
  if (!isNode && options.has('m')) return asWords(options.operands);
  const operand = options.operands[0]?.text;
  const text = options.value('code') ?? (options.has('print') ? operand : /^-?$/.test(operand ?? '') && stdinOf(run));
  return text ? [{ is: 'code', text, language: isNode ? 'javascript' : 'python' }] : [];
}

/** What a run prints, one item a line. */
export function itemsFrom(source: Run | undefined): Argument[] | undefined {
  if (source?.program === 'find') return readFind(source.args).found;
  if (source?.program === 'echo' || source?.program === 'ls') {
    const { operands } = readOptions('', source.args);
    return operands.length > 0 ? operands : undefined;
  }
  // These pass on some of the lines that they get.
  return /^(sort|uniq|head|tail|grep)$/.test(source?.program ?? '') ? itemsFrom(source?.pipedFrom) : undefined;
}

function forEachItem(run: Run): Launch[] {
  const options = readOptions(XARGS, run.args, true);
  const end = textsOf(options.operands).indexOf(':::');
  const command = end === -1 ? options.operands : options.operands.slice(0, end);
  const piped = stdinOf(run)
    ?.trim()
    .split(/\s+/)
    .map((text) => ({ text }));
  const read = options.has('arg-file') ? undefined : (itemsFrom(run.pipedFrom) ?? piped);
  const items = end === -1 ? (read ?? [{ text: UNKNOWN }]) : options.operands.slice(end + 1);
  const mark = options.value('I') || options.value('replace') || '{}';
  if (command.length === 0) return [];
  return command.some(({ text }) => text.includes(mark))
    ? items.flatMap((item) => asWords(substituted(command, mark, [item])))
    : asWords([...command, ...items]);
}
