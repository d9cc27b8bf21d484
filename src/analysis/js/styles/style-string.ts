import type { AnyNode } from 'acorn';
import { type Span, spanOf } from '../../../core/rule.js';
import { firstIndexAbove } from '../../../core/source.js';
import { PLACEHOLDER } from '../../../syntax/template-tags.js';
import type { TextPart } from '../texts.js';

export interface StylePart extends TextPart {
  /** The code that hands it to the browser, if that is not `node`. */
  sink?: AnyNode;
}

/** CSS that a script hands to the browser, rewritten as a style sheet, or for `markup` as HTML that holds some. */
export interface StyleString {
  kind: 'selector' | 'declarations' | 'query' | 'sheet' | 'markup';
  text: string;
  /** Whether a library flattens and prefixes it. */
  isRewritten?: boolean;
  /** Whether it applies as it stands, with no choice left to the script. */
  isCertain?: boolean;
  /** Where in the script a span of `text` came from, and the code whose running puts it to use. */
  placeOf(span: Span): { span: Span; node: AnyNode; sink: AnyNode };
}

export function styleString(kind: StyleString['kind'], parts: readonly StylePart[]): StyleString {
  const texts = parts.map(({ text = PLACEHOLDER }) => text);
  let length = 0;
  const starts = texts.map((text) => (length += text.length) - text.length);
  return {
    kind,
    text: texts.join(''),
    placeOf({ start, end }) {
      const at = Math.max(0, firstIndexAbove(starts, start) - 1);
      const { node, sink = node, start: origin } = parts[at] as StylePart;
      const shift = origin === undefined ? undefined : origin - (starts[at] ?? 0);
      const span = shift === undefined ? spanOf(node) : { start: start + shift, end: Math.min(end + shift, node.end) };
      return { span, node, sink };
    },
  };
}

/** The parts between two texts of ours. */
export const between = (opening: string, parts: readonly StylePart[], closing: string): StylePart[] =>
  parts
    .slice(0, 1)
    .flatMap(({ node, sink }) => [{ text: opening, node, sink }, ...parts, { text: closing, node, sink }]);

/** A value that stands for whole declarations or rules would otherwise be read as the start of the next one. */
export function withoutMixins(parts: readonly StylePart[]): StylePart[] {
  let before = '';
  return parts.map((part, at) => {
    const after = parts[at + 1]?.text ?? '';
    const isMixin =
      part.text === undefined &&
      /(^|[;{}]|\*\/)$/.test(before) &&
      /^([ \t]*\r?\n\s*[^\s{,]|\s*[;}]|\s*$|\s+[\w-]+\s*:\s)/.test(after);
    if (!isMixin) before = (before + (part.text ?? PLACEHOLDER)).trimEnd().slice(-2);
    return isMixin ? { ...part, text: ' ' } : part;
  });
}

export const hyphenated = (name: string): string =>
  name.startsWith('--')
    ? name
    : name
        .replace(/^(webkit|ms|moz)(?=[A-Z])/, '-$1')
        .replace(/[A-Z]/g, '-$&')
        .toLowerCase();
