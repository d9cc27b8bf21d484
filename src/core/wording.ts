export function plural(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Quotes a user's text inside a message: one short line, with nothing that could end the quotation. */
export function code(text: string, limit = 80): string {
  const line = text
    .slice(0, limit * 4)
    .replace(/\s+/g, ' ')
    .replaceAll('`', "'")
    .trim();
  return `\`${line.length > limit ? `${line.slice(0, limit - 1)}…` : line || ' '}\``;
}

export function listOf(items: readonly string[], conjunction = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

export function choices(names: Iterable<string>): string {
  return listOf(
    [...names].map((name) => code(name)),
    'or',
  );
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
