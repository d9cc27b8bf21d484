import type { Linter as LinterTypes } from 'eslint';
import { Linter } from 'eslint/universal';
import globals from 'globals';
import { coversSameCode } from '../policy/directives.js';
import { groupBy, memoize } from '../../core/collections.js';
import { isStackOverflow, messageOf } from '../../core/errors.js';
import type { Problem } from '../../core/rule.js';
import { firstIndexAbove, type Source } from '../../core/source.js';
import type { Comment } from '../../core/suppressions.js';
import { code } from '../../core/wording.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { scriptComments } from '../../syntax/comments.js';

const linter = new Linter();

const configOf = memoize(({ eslint, ecmaVersion }: Pick<LegacyGroup, 'eslint' | 'ecmaVersion'>): LinterTypes.Config => {
  const rules = Object.entries(eslint?.rules ?? {}).map(([name, entry]) => {
    const [level, ...options] = [entry].flat();
    return [name, [level === 'warning' ? 'warn' : level, ...options]];
  });
  return {
    rules: Object.fromEntries(rules) as LinterTypes.RulesRecord,
    languageOptions: { ecmaVersion, sourceType: 'script', globals: { ...globals.browser, ...eslint?.globals } },
    linterOptions: { reportUnusedDisableDirectives: 'off' },
  } as LinterTypes.Config;
});

/** Why ESLint refuses a rule's name or options, if it does. */
export function eslintRuleFault(name: string, entry: unknown): string | undefined {
  try {
    linter.verify('', configOf({ eslint: { rules: { [name]: entry }, globals: {} }, ecmaVersion: 5 }));
    return undefined;
  } catch (error) {
    return messageOf(error)
      .replace(/Key "[^"]*": /g, '')
      .replace(/\s+/g, ' ')
      .trim();
  }
}

/** `before` is the file's text in the base. Inline `eslint` comments that it does not have are ignored. */
export async function eslintProblems(
  source: Source,
  group: LegacyGroup,
  before: string | undefined,
): Promise<Problem[]> {
  const text = before === undefined ? source.text : await withoutAddedDirectives(source.text, before);
  const config = configOf(group);
  // Newer syntax is reported by the `es5/` rules, and must not hide the rest.
  const attempts = [{}, { ecmaVersion: 'latest' }, { ecmaVersion: 'latest', sourceType: 'module' }] as const;
  let messages: LinterTypes.LintMessage[] = [];
  for (const options of attempts) {
    messages = linter.verify(text, { ...config, languageOptions: { ...config.languageOptions, ...options } });
    const fatal = messages.find((message) => message.fatal && message.message.startsWith('Parsing error'));
    if (!fatal) break;
    if (isStackOverflow(fatal.message)) throw new RangeError(fatal.message);
  }
  // ESLint ends a line at more characters than git does.
  const lineStarts = [
    0,
    ...[...text.matchAll(/\r\n|[\r\n\u2028\u2029]/g)].map(({ 0: end, index }) => index + end.length),
  ];
  const offsetOf = (line: number, column: number): number =>
    Math.min(text.length, (lineStarts[line - 1] ?? 0) + Math.max(0, column - 1));
  return messages.flatMap(
    ({ ruleId, severity, message, line, column, endLine = line, endColumn = column }): Problem[] => {
      // Comments for plugins that a team's other lint job loads are not this one's business.
      if (!ruleId || message.startsWith('Definition for rule')) return [];
      const start = offsetOf(line, column);
      const end = offsetOf(endLine, endColumn);
      const lineEnd = lineStarts[firstIndexAbove(lineStarts, start)] ?? text.length;
      const anchor =
        end > start
          ? undefined
          : text.slice(Math.max(start - 60, lineStarts[line - 1] ?? 0), Math.min(lineEnd, start + 60));
      return [
        {
          rule: `eslint/${ruleId}`,
          start,
          end,
          anchor,
          level: severity === 2 ? 'error' : 'warning',
          message: message.replace(/'([^']+)'/g, (_, name: string) => code(name)),
        },
      ];
    },
  );
}

async function withoutAddedDirectives(text: string, before: string): Promise<string> {
  const directivesIn = async (script: string): Promise<Comment[]> =>
    /eslint|global|exported/.test(script)
      ? (await scriptComments(script)).filter((comment) =>
          /^\s*(eslint(-[\w-]+)?|globals?|exported)(\s|$)/.test(comment.text),
        )
      : [];
  const unpaired = groupBy(await directivesIn(before), ({ text: content }) => content.trim());
  const takeOld = (comment: Comment, isSame: (old: Comment) => boolean): boolean => {
    const olds = unpaired.get(comment.text.trim()) ?? [];
    const at = olds.findIndex(isSame);
    return at !== -1 && olds.splice(at, 1).length > 0;
  };
  const lineOf = (script: string, { start, end }: Comment): string =>
    script.slice(Math.max(script.lastIndexOf('\n', start) + 1, start - 200), end);
  // A comment that switches rules off is the same comment only on the same code.
  const stays =
    (comment: Comment) =>
    (old: Comment): boolean =>
      !comment.text.includes('-disable') || coversSameCode({ comment: old, text: before }, { comment, text });
  const added = (await directivesIn(text))
    .filter(
      (comment) => !takeOld(comment, (old) => lineOf(before, old) === lineOf(text, comment) && stays(comment)(old)),
    )
    .filter((comment) => !takeOld(comment, stays(comment)));
  // A mark in front of the keyword keeps every offset, and ends the comment's meaning for ESLint.
  const characters = text.split('');
  for (const { start, text: content } of added) characters[start + 2 + content.search(/\S/)] = '_';
  return characters.join('');
}
