import { type Argument, textsOf } from './run.js';

export interface Find {
  /** One for each folder that it starts in. */
  found: Argument[];
  deletes: boolean;
  /** The commands of `-exec`, with what is found in place of `{}`. */
  commands: Argument[][];
}

const TAKES_VALUE =
  /^-(i?(name|path|regex|wholename)|type|[acm](time|min)|newer|size|perm|user|(max|min)depth|printf)$/;

/** Of its tests only those of a name are followed, so it may stand for more than it finds. */
export function readFind(args: readonly Argument[]): Find {
  const rest = args.slice(args.findIndex(({ text }) => !/^-[HLP]$/.test(text)));
  const first = rest.findIndex(({ text }) => /^[-(!]/.test(text));
  const starts = rest.splice(0, first === -1 ? rest.length : first);
  let names: string[] = [];
  const pruned: string[] = [];
  const commands: Argument[][] = [];
  let deletes = false;
  for (let previous = '', word = rest.shift(); word; previous = word.text, word = rest.shift()) {
    const { text } = word;
    const value = TAKES_VALUE.test(text) ? rest.shift()?.text : undefined;
    if (value && /^-i?(name|path|wholename)$/.test(text) && !/^(!|-not)$/.test(previous))
      names.push(value.replace(/(\/\*+)+$/, '').replace(/.*\//, ''));
    if (text === '-prune') pruned.push(...names.splice(0));
    // `-name x -prune -o …` goes on with all else, and `-name x -prune -exec …` with those.
    if (previous === '-prune' && !/^-or?$/.test(text)) names = pruned;
    deletes ||= text === '-delete';
    if (/^-(exec|ok)(dir)?$/.test(text)) {
      const end = textsOf(rest).findIndex((one) => one === ';' || one === '+');
      commands.push(rest.splice(0, end === -1 ? rest.length : end));
    }
  }
  const found = (starts.length > 0 ? starts : [{ text: '.' }]).map((start) => ({
    ...start,
    found: names.length > 0 ? names : ['*'],
  }));
  return { found, deletes, commands: commands.map((command) => substituted(command, '{}', found)) };
}

/** A command of `find` or `xargs`, with the items where its placeholder stands. */
export function substituted(command: readonly Argument[], mark: string, items: readonly Argument[]): Argument[] {
  return command.flatMap((word): Argument | readonly Argument[] => {
    if (word.text === mark) return items;
    return word.text.includes(mark)
      ? items.map(({ text }) => ({ text: word.text.replaceAll(mark, () => text) }))
      : word;
  });
}
