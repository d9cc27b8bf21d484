import type { TestBinaryExpression, Word } from 'unbash';
import type { Span } from '../../core/rule.js';
import { baseName } from '../../syntax/shell.js';

/** A pattern that a script gives to grep, to sed or to `=~`. */
export interface RegexUse extends Span {
  text: string;
  program: 'grep' | 'sed' | '=~';
  /** How the program takes it. `option` is no pattern at all. */
  dialect: 'basic' | 'extended' | 'perl' | 'plain' | 'option';
}

type Candidate = Span & { text: string };

const GREP_TAKES_VALUE = /^-[a-zA-Z]*[ABCmdD]$/;

/** Follows patterns to where they are used, also through a loop over a list of them. */
export class RegexUses {
  readonly all: RegexUse[] = [];
  /** The values of each array, and of each loop's variable. */
  readonly #lists = new Map<string, Candidate[]>();

  noteList(name: string, words: readonly Word[], expanded: readonly string[]): void {
    const values = words.flatMap(({ text, pos, end }, index) => {
      const array = /^"\$\{(\w+)\[@\]\}"$/.exec(text)?.[1];
      return array ? (this.#lists.get(array) ?? []) : { start: pos, end, text: expanded[index] ?? '' };
    });
    this.#lists.set(name, values);
  }

  forget(name: string): void {
    this.#lists.delete(name);
  }

  noteTest({ right }: TestBinaryExpression, expanded: string): void {
    const [first, second] = right.parts ?? [];
    const isQuoted = first !== undefined && !second && /^(Single|Double)Quoted$/.test(first.type);
    if (isQuoted) this.#add(right, expanded, '=~', 'plain');
    // Written in place, backslashes are the shell's. Only through a variable does a pattern arrive as it is.
    else if (/^\$\{?\w+\}?$/.test(right.text)) this.#add(right, expanded, '=~', 'extended');
    else if (!/["']/.test(right.text)) this.#add(right, right.text, '=~', 'extended');
  }

  noteCommand([program = '', ...args]: readonly string[], [, ...written]: readonly Word[]): void {
    const name = baseName(program);
    // One such word may stand for several arguments.
    if (!/^([ef]?grep|sed)$/.test(name) || written.some(({ text }) => /^\$|\$\{?[@*]|\[@\]/.test(text))) return;
    const end = args.includes('--') ? args.indexOf('--') : args.length;
    const isValue = (at: number): boolean => /^(-[a-zA-Z]*e|--regexp|--expression)$/.test(args[at - 1] ?? '');
    const options = args.filter((word, at) => at < end && /^--?[a-zA-Z][\w=-]*$/.test(word) && !isValue(at));
    const has = (option: RegExp): boolean => options.some((one) => option.test(one));
    if (has(/^-[a-zA-Z]*[fV]$|^--(file|version|help|regexp=)/) && !has(/^-rf$/)) return;
    const places = args.map((_, at) => at);
    const given = places.filter((at) => at < end && isValue(at));
    const operand = places.find(
      (at) =>
        at > end ||
        (args[at] !== '' &&
          !args[at]?.startsWith('-') &&
          (name === 'sed' || !GREP_TAKES_VALUE.test(args[at - 1] ?? ''))),
    );
    let dialect: RegexUse['dialect'] = name === 'egrep' || has(/^-[a-zA-Z]*E|^--extended/) ? 'extended' : 'basic';
    if (name === 'sed') dialect = has(/^-[a-zA-Z]*r/) ? 'extended' : dialect;
    else if (has(/^-[a-zA-Z]*P|^--perl/)) dialect = 'perl';
    else if (name === 'fgrep' || has(/^-[a-zA-Z]*F|^--fixed/)) dialect = 'plain';
    const tool = name === 'sed' ? 'sed' : 'grep';
    const isBare = (at: number): boolean => tool === 'grep' && at < end && !given.includes(at);
    // With no operand at all, the last word was meant as the pattern.
    const mistaken = places.find((at) => isBare(at) && /^---/.test(args[at] ?? '')) ?? operand ?? args.length - 1;
    for (const at of given.length > 0 ? given : [mistaken]) {
      const word = written[at];
      if (word) this.#add(word, args[at] ?? '', tool, dialect, isBare(at) && !/^-\w/.test(word.text));
    }
  }

  #add(word: Word, expanded: string, program: RegexUse['program'], dialect: RegexUse['dialect'], isBare = false): void {
    const list = this.#lists.get(/^"?\$\{?(\w+)\}?"?$/.exec(word.text)?.[1] ?? '');
    for (const one of list ?? [{ start: word.pos, end: word.end, text: expanded }])
      this.all.push({ ...one, program, dialect: isBare && /^-../.test(one.text) ? 'option' : dialect });
  }
}

/** The first piece of a POSIX pattern that has this form, outside brackets and escapes. */
export function syntaxIn(pattern: string, form: RegExp): string | undefined {
  const tokens = pattern.match(/\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\(\?(?:<?[=!]|:|[a-z]+\))|[*+]\?/g);
  return tokens?.find((token) => form.test(token));
}
