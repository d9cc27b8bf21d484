const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Control characters, and those that reorder text, as visible escapes. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\u200E\u200F\u2028-\u202E\u2066-\u2069]/gu, (character) =>
    character === '\t' ? ' ' : character === '\n' ? '\\n' : escape(character),
  );
}

/** One line for a terminal or a log. GitHub's runner obeys `::` at the start of a line and `##[` anywhere. */
export function logLine(text: string): string {
  return visible(text)
    .replace(/^(\s*):(?=:)/, '$1:\u200B')
    .replaceAll('##[', '##\u200B[');
}

/** JSON that is as harmless in a log, and parses to the same value. */
export function logJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(/[\u007F-\u009F]|#(?=#\[)/g, escape)}\n`;
}

/** A Markdown code span that the text cannot end. */
export function codeSpan(text: string): string {
  // Our markers are HTML comments, and are looked for in the raw text.
  const content = visible(text).replaceAll('<!--', '<\u200B!--');
  const fence = '`'.repeat(longestRun(content) + 1);
  const padding = /^`|`$/.test(content) ? ' ' : '';
  return `${fence}${padding}${content}${padding}${fence}`;
}

export function codeBlock(text: string, language = ''): string {
  const fence = '`'.repeat(Math.max(3, longestRun(text) + 1));
  return `${fence}${language}\n${text}\n${fence}`;
}

function longestRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** A message as Markdown. Its `code` stays code, and the rest can be neither markup, nor a mention, nor HTML. */
export function markdownText(message: string): string {
  return message
    .split(/(`[^`]+`)/)
    .map((part, index) =>
      index % 2 === 1
        ? codeSpan(part.slice(1, -1))
        : visible(part)
            .replace(/[\\`*_[\]|~$]/g, '\\$&')
            .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
            .replace(/@|(?<!&)#/g, '$&\u200B'),
    )
    .join('')
    .replace(/^[-+]|(?<=^\d+)[.)]/, '\\$&');
}

/** Cuts text to a number of UTF-8 bytes, never inside a character. */
export function withinBytes(text: string, limit: number): string {
  if (Buffer.byteLength(text) <= limit) return text;
  return `${Buffer.from(text)
    .toString('utf8', 0, limit - 3)
    .replace(/\uFFFD$/, '')}…`;
}

/** A very short token is a stand-in, and masking it would garble ordinary words. */
export function withoutToken(text: string, token: string | undefined): string {
  return token && token.length >= 12 ? text.replaceAll(token, '***') : text;
}
