import type { Span } from './rule.js';
import type { Source } from './source.js';

export const DIRECTIVE = 'guardrails-disable';

/** A comment's span, and its text without the delimiters. */
export interface Comment extends Span {
  text: string;
}

export interface Suppression extends Span {
  /** The line that it covers. */
  line: number;
  rules: string[];
  /** Why it suppresses nothing, if it is malformed. */
  fault?: string;
}

export function suppressionsIn(source: Source, comments: readonly Comment[]): Suppression[] {
  return comments.flatMap(({ start, end, text }) => {
    const match = /^[\s*!/]*(guardrails-disable[\w-]*)(.*)$/s.exec(text);
    if (!match) return [];
    const [, directive, rest = ''] = match;
    const separator = /(^|\s)--+(\s|$)/.exec(rest);
    const rules = rest
      .slice(0, separator?.index)
      .split(/[\s,]+/)
      .filter(Boolean);
    const reason = separator ? rest.slice(separator.index + separator[0].length).trim() : '';
    let fault: string | undefined;
    if (directive !== `${DIRECTIVE}-next-line`) fault = `only \`${DIRECTIVE}-next-line\` exists`;
    else if (rules.length === 0) fault = 'it names no rule';
    else if (reason === '') fault = 'it gives no reason';
    else if (rules.some((rule) => !isSuppressible(rule)))
      fault = '`policy/` and `file/` findings cannot be suppressed inline';
    return [{ start, end, line: source.position(end - 1).line + 1, rules, fault }];
  });
}

function isSuppressible(rule: string): boolean {
  return !/^(policy|file)\//.test(rule);
}

/** A selector is a rule's id, or `family/*`. */
export function selects(selector: string, rule: string): boolean {
  return selector === rule || (selector.endsWith('/*') && rule.startsWith(selector.slice(0, -1)));
}
