import type { AnyNode, BlockStatement } from 'acorn';
import { parse } from 'acorn-loose';
import { once } from '../core/collections.js';
import type { Span } from '../core/rule.js';
import { firstIndexAbove, Source } from '../core/source.js';
import { skipTrivia } from '../syntax/javascript.js';

/** How a script is laid out, so that new code looks like its neighbours. */
export class Layout {
  readonly lineEnd: string;
  readonly #source: Source;

  constructor(private readonly text: string) {
    this.lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    this.#source = new Source('', text);
  }

  /** One level of indentation. */
  readonly step = once((): string => {
    const [, outer = '', inner = '  '] = /^([ \t]*)\S.{0,300}\{\r?\n(\1[ \t]+)\S/m.exec(this.text) ?? [];
    return inner.slice(outer.length);
  });

  #lineAt(offset: number): Span {
    return this.#source.lineSpan(this.#source.position(offset).line);
  }

  indentAt(offset: number): string {
    const { start } = this.#lineAt(offset);
    return /^[ \t]*/.exec(this.text.slice(start, start + 200))?.[0] ?? '';
  }

  startsLine(offset: number): boolean {
    return this.#lineAt(offset).start + this.indentAt(offset).length === offset;
  }

  /** What separates a statement from one that is put beside it. */
  gapBefore({ start }: Span): string {
    return this.startsLine(start) ? this.lineEnd + this.indentAt(start) : ' ';
  }

  /** Where a first statement goes, what comes in front of each, and what follows the last. */
  startOf({ start, end, body: [first] }: BlockStatement): { at: number; gap: string; closing: string } {
    const line = this.#lineAt(start);
    if (end <= line.end || !/^\s*(\/\/|$)/.test(this.text.slice(start + 1, Math.min(line.end, start + 200))))
      return { at: start + 1, gap: ' ', closing: /\s/.test(this.text.charAt(start + 1)) ? '' : ' ' };
    const indent = first ? this.indentAt(first.start) : this.indentAt(start) + this.step();
    return { at: line.end, gap: this.lineEnd + indent, closing: '' };
  }

  /** The offset of the next token. */
  next(offset: number): number {
    return skipTrivia(this.text, offset);
  }

  /** The offset of the token after an expression and the brackets around it. */
  afterBrackets({ end }: Span): number {
    let at = this.next(end);
    while (this.text[at] === ')') at = this.next(at + 1);
    return at;
  }

  /** For an operand. Around an argument, the brackets may be those of the call. */
  isBracketed({ start, end }: Span): boolean {
    return this.text[start - 1] === '(' && this.text[end] === ')';
  }

  /** Whether the statement before this one ends without a semicolon. */
  followsOpenStatement(statement: AnyNode): boolean {
    const { parent } = statement;
    const siblings = (parent?.type === 'SwitchCase' ? parent.consequent : (parent as BlockStatement).body) as AnyNode[];
    const previous = siblings[siblings.indexOf(statement) - 1];
    return previous !== undefined && previous.type !== 'FunctionDeclaration' && this.text[previous.end - 1] !== ';';
  }

  commentsIn(span: Span): string[] {
    if (!/\/[/*]/.test(this.text.slice(span.start, span.end))) return [];
    const { starts, texts } = this.#comments();
    return texts.slice(firstIndexAbove(starts, span.start - 1), firstIndexAbove(starts, span.end - 1));
  }

  readonly #comments = once(() => {
    const found = new Map<number, string>();
    parse(this.text, {
      ecmaVersion: 'latest',
      onComment: (_isBlock, _content, start, end) => void found.set(start, this.text.slice(start, end)),
    });
    return { starts: [...found.keys()], texts: [...found.values()] };
  });
}
