import type { Declaration } from 'postcss';
import valueParser, { type Node } from 'postcss-value-parser';
import { partsOf } from '../../analysis/css/value-features.js';
import type { Edit } from '../../core/rule.js';
import { rawValueOf, startOf } from './sheet.js';

/** What stands between two declarations here: a line break with the indentation, or a space. */
function separatorOf({ raws }: Declaration): string {
  return /\r?\n[ \t]*$/.exec(raws.before ?? '')?.[0] ?? (raws.before === '' && raws.between === ':' ? '' : ' ');
}

function write(like: Declaration, property: string, value: string): string {
  return `${property}${like.raws.between === ':' ? ':' : ': '}${value}${like.important ? ' !important' : ''}`;
}

/** In front of the standard declaration, so that it still wins wherever it is known. */
export function insertTwins(declaration: Declaration, twins: readonly { property: string; value: string }[]): Edit[] {
  const start = startOf(declaration);
  const text = twins
    .map(({ property, value }) => `${write(declaration, property, value)};${separatorOf(declaration)}`)
    .join('');
  return [{ start, end: start, text }];
}

/** A variable or a function of Sass or Less may stand for several values, and an operator joins two. */
function isOneLength({ type, value }: Node): boolean {
  if (type === 'function') return /^(calc|min|max|clamp)$/i.test(value);
  return type === 'word' && /^([-+]?[\d.]+([a-z]+|%)?|auto|inherit|initial|unset|revert)$/i.test(value);
}

export function expandInset(declaration: Declaration): Edit[] | undefined {
  const { text, start } = rawValueOf(declaration);
  const nodes = partsOf(valueParser(text).nodes);
  // A comment would be lost.
  if (nodes.length === 0 || nodes.length > 4 || /var\(|env\(|\/[*/]/i.test(text) || !nodes.every(isOneLength))
    return undefined;
  const parts = nodes.map((node) => valueParser.stringify(node));
  const [top = '', right = top, bottom = top, left = right] = parts;
  const sides = Object.entries({ top, right, bottom, left }).map(([side, value]) => write(declaration, side, value));
  // The last one keeps the `!important` that is already there.
  const replacement = sides.join(`;${separatorOf(declaration)}`).replace(/ !important$/, '');
  return [{ start: startOf(declaration), end: start + text.trimEnd().length, text: replacement }];
}
