import type { Span } from '../core/rule.js';
import type { Source } from '../core/source.js';
import { locateIn, parseMarkdown, sectionOf } from '../syntax/markdown.js';

export interface Principle extends Span {
  numeral: string;
  name: string;
  /** Its heading and prose, without markup or line breaks. */
  text: string;
}

export interface Constitution {
  principles: Principle[];
  version?: Span & { number: string };
  placeholders: (Span & { token: string })[];
}

const VERSION = /^Version:?\s*:?\s*v?(\d+(?:\.\d+)*)/m;

export function parseConstitution({ text }: Source): Constitution {
  const markdown = parseMarkdown(text);
  // The open headings, by level.
  const titles: string[] = [];
  const principles = markdown.headings.flatMap((heading): Principle[] => {
    const [, word, numeral = '', name = ''] =
      /^((?:Principle|Article)\s+)?([IVXL]+|\d+)\s*[.:)–—-]\s*(\D.*)$/.exec(heading.text) ?? [];
    titles.splice(heading.level);
    const parent = titles.findLast(Boolean) ?? '';
    titles[heading.level] = heading.text;
    // Any section may be numbered 1, 2, 3.
    if (name === '' || (/\d/.test(numeral) && !word && !/principle/i.test(parent))) return [];
    const prose = sectionOf(markdown, heading)
      .map((block) => block.text)
      .filter((line) => !VERSION.test(line));
    return [
      {
        start: heading.start,
        end: heading.end,
        numeral,
        name: name.replace(/\s*[([].*/, ''),
        text: [heading.text, ...prose].join(' ').replace(/\s+/g, ' '),
      },
    ];
  });
  const versionLine = markdown.prose.findLast((block) => VERSION.test(block.text));
  const number = VERSION.exec(versionLine?.text ?? '')?.[1];
  const placeholders = markdown.prose.flatMap((block) =>
    block.runs.flatMap((run) =>
      [...run.matchAll(/\[([A-Z][A-Z\d]*(_[A-Z\d]+)+|PLACEHOLDER)\]/g)].map(({ 0: token }) => ({
        token,
        ...locateIn(text, block, token),
      })),
    ),
  );
  return {
    principles,
    placeholders,
    version: versionLine && number ? { number, ...locateIn(text, versionLine, number) } : undefined,
  };
}

const ROMAN = 'I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII XIX XX'.split(' ');
const wordsIn = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word) => word !== '' && !/^(and|the|of|by|for|over|first|driven)$/.test(word));

/** Whether one of the lines names the principle, by its numeral or by its name. */
export function isMentioned({ numeral, name }: Principle, lines: readonly string[]): boolean {
  const number = /\d/.test(numeral) ? Number(numeral) : ROMAN.indexOf(numeral) + 1;
  const roman = ROMAN[number - 1] ?? numeral;
  const byNumeral = new RegExp(
    `^[^\\p{L}\\p{N}]*(x\\]\\s*)?(P?${roman}|P?${number})\\s*([.:)|–—-]\\s|[.:)|]|$)|(Principles?|Articles?|§)[\\sIVX\\d,&and]*?\\b(${roman}|${number})\\b|\\(${roman}\\)`,
    'mu',
  );
  const wanted = wordsIn(name);
  return lines.some((line) => {
    const present = new Set(wordsIn(line));
    // Plans shorten a long name, so most of its words will do.
    return (
      byNumeral.test(line) ||
      wanted.filter((word) => present.has(word)).length >= Math.max(1, Math.ceil(wanted.length * 0.6)) ||
      line.includes(name)
    );
  });
}
