// The code in the markup of a Vue or Svelte component.
import type { Span } from '../core/rule.js';
import { isBlock, isExpression } from './compiled-script.js';
import type { Element } from './html.js';
import type { MarkupBinding } from './markup-bindings.js';

export interface MarkupCode {
  /** In order. */
  expressions: (Span & { isStyle?: boolean })[];
  bindings: MarkupBinding[];
}

const MAX_TRIES = 50;

const extentOf = ({ start, end, closedAt, attributes }: Element): Span => ({
  start,
  end: closedAt ?? attributes.at(-1)?.end ?? end,
});

export function inVueMarkup(markup: string, elements: readonly Element[]): MarkupCode {
  const spans: MarkupCode['expressions'] = [];
  const bindings: MarkupBinding[] = [];
  const add = (span: MarkupCode['expressions'][number], isCode = isExpression): unknown =>
    isCode(markup.slice(span.start, span.end)) && spans.push(span);
  for (const element of elements) {
    for (const { name, offsets } of element.attributes.filter(({ value }) => value !== '')) {
      const [start = 0, end = 0] = [offsets[0], offsets.at(-1)];
      const text = markup.slice(start, end);
      if (name === 'v-for') {
        const [head = '', opening = '', names = ''] = /^(\s*\(?)(.*?)\)?\s+(?:in|of)\s/s.exec(text) ?? [];
        const source = { start: start + head.length, end };
        add(source);
        bindings.push({
          ...extentOf(element),
          names: { text: names, start: start + opening.length },
          source,
          step: '[]',
        });
      } else if (/^(#|v-slot\b|slot-scope$)/.test(name))
        bindings.push({ ...extentOf(element), names: { text, start } });
      else if (/^(@|v-on:)/.test(name)) add({ start, end }, (code) => isExpression(code) || isHandler(code));
      else if (/^([:.]|v-)/.test(name)) add({ start, end, isStyle: /^(v-bind)?:style$/.test(name) });
    }
  }
  for (const { index, 1: inner = '' } of markup.matchAll(/\{\{((?:(?!\{\{|\}\})[^])*)\}\}/g))
    add({ start: index + 2, end: index + 2 + inner.length });
  spans.sort((a, b) => a.start - b.start);
  return { expressions: spans.filter(({ start }, at) => start > (spans[at - 1]?.end ?? 0)), bindings };
}

/** Statements that can also stand at the top of a script, beside those of other handlers. */
const isHandler = (code: string): boolean => isBlock(code) && !/\b(return|let|const|class)\b|\/\//.test(code);

const TAG =
  /\{(#(?:if|each|await|key|snippet)\s|:(?:else if|then|catch)\s|@(?:html|render|attach|const)\s|\/\w+|:\w+|\.\.\.|(?![#:/@]))/g;

export function inSvelteMarkup(markup: string, elements: readonly Element[]): MarkupCode {
  const code: MarkupCode = { expressions: [], bindings: [] };
  const blocks: { source?: Span; bindings: MarkupBinding[] }[] = [{ bindings: [] }];
  const tags = new RegExp(TAG);
  /** Code ends where it first parses. */
  const upTo = (closer: RegExp, isCode: (text: string) => boolean): (Span & { closer: string }) | undefined => {
    const start = (closer.lastIndex = tags.lastIndex);
    for (let tries = 0, match = closer.exec(markup); match && tries < MAX_TRIES; tries++, match = closer.exec(markup)) {
      if (!isCode(markup.slice(start, match.index))) continue;
      tags.lastIndex = closer.lastIndex;
      return { start, end: match.index, closer: match[0].trim() };
    }
    return undefined;
  };
  const expression = (closer: RegExp): ReturnType<typeof upTo> => {
    const found = upTo(closer, isExpression);
    if (found) code.expressions.push({ start: found.start, end: found.end });
    return found;
  };
  const patterns = (closer: RegExp): ReturnType<typeof upTo> => upTo(closer, (text) => isExpression(`(${text})=>0`));
  const bind = (names: Span | undefined, source?: Span, step?: MarkupBinding['step']): void => {
    if (!names) return;
    const text = markup.slice(names.start, names.end);
    const binding = { start: names.start, end: markup.length, names: { text, start: names.start }, source, step };
    code.bindings.push(binding);
    blocks.at(-1)?.bindings.push(binding);
  };

  for (let match = tags.exec(markup); match; match = tags.exec(markup)) {
    const word = match[1]?.trim() ?? '';
    if (/^[:/]/.test(word)) for (const binding of blocks.at(-1)?.bindings.splice(0) ?? []) binding.end = match.index;
    if (word.startsWith('#')) blocks.push({ bindings: [] });
    if (word.startsWith('/')) blocks.splice(Math.max(1, blocks.length - 1));
    else if (word === '#snippet') {
      if (upTo(/\(/g, () => true)) bind(patterns(/\)\s*\}/g));
    } else if (word === '@const') bind(patterns(/=/g), expression(/\}/g));
    else if (/^:(then|catch)$/.test(word)) {
      if (/\s$/.test(match[0])) bind(patterns(/\}/g), word === ':then' ? blocks.at(-1)?.source : undefined, 'await');
    } else if (word !== ':else') {
      const source = expression(word === '#each' ? /\}|\sas\s/g : word === '#await' ? /\}|\s(then|catch)\b/g : /\}/g);
      if (word === '#await') Object.assign(blocks.at(-1) ?? {}, { source });
      const names = source && source.closer !== '}' ? patterns(/[(}]/g) : undefined;
      bind(names, source?.closer === 'catch' ? undefined : source, word === '#each' ? '[]' : 'await');
      // The key of `{#each}`.
      if (names?.closer === '(') expression(/\)\s*\}/g);
    }
  }
  for (const element of elements) {
    for (const { name, start } of element.attributes.filter((one) => one.name.startsWith('let:') && one.value === '')) {
      const names = { text: markup.slice(start + 'let:'.length, start + name.length), start: start + 'let:'.length };
      code.bindings.push({ ...extentOf(element), names });
    }
  }
  return code;
}
