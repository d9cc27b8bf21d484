/** What server languages put into a line, and JavaScript does not have outside its strings. */
const FOREIGN_TAG =
  /^\s*(%|# *[a-z]|\$ ?[a-z]+ +\w).*|(?<!`.*)[$#]\{[^}]*\}|\\\$|\$:|(?<![\w@])@@?[a-z(]|%[A-Z_]{2,}%|#[a-z][\w.]+#|\{\$\w[^}]*\}|\[\[[$*+%~][^\]]*\]|<(?:[&#]|\w+:\w)[^>]*>/gi;

/** Whether the place where a parser gave up looks like a tag of a language that is not known here. */
export function isAtForeignTag(text: string, offset: number): boolean {
  const start = Math.max(text.lastIndexOf('\n', offset - 1) + 1, offset - 200);
  const [line = ''] = text.slice(start, offset + 200).split('\n', 1);
  return [...line.matchAll(FOREIGN_TAG)].some(
    ({ 0: tag, index }) => start + index <= offset && offset <= start + index + tag.length,
  );
}
