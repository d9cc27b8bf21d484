import type { Declaration } from 'postcss';
import valueParser from 'postcss-value-parser';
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

export function expandInset(declaration: Declaration): Edit[] | undefined {
  const { text, start } = rawValueOf(declaration);
  const parts = partsOf(valueParser(text).nodes).map((node) => valueParser.stringify(node));
  // A variable may stand for several values, and a comment would be lost.
  if (
    parts.length === 0 ||
    parts.length > 4 ||
    /var\(|env\(|\/\*/i.test(text) ||
    parts.some((part) => /^[,/]/.test(part))
  )
    return undefined;
  const [top = '', right = top, bottom = top, left = right] = parts;
  const sides = Object.entries({ top, right, bottom, left }).map(([side, value]) => write(declaration, side, value));
  // The last one keeps the `!important` that is already there.
  const replacement = sides.join(`;${separatorOf(declaration)}`).replace(/ !important$/, '');
  return [{ start: startOf(declaration), end: start + text.trimEnd().length, text: replacement }];
}
