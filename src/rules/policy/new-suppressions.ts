import { pairUp } from '../../core/compare.js';
import type { Reporter } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';
import { commentsOf } from '../../syntax/comments.js';

const DISABLING = /^[\s*!/]*((eslint|stylelint|guardrails)-disable[\w-]*)/;

export async function checkNewSuppressions(before: Source | undefined, after: Source, report: Reporter): Promise<void> {
  const directivesIn = async (source: Source | undefined) =>
    (source ? await commentsOf(source) : [])
      .filter(({ text }) => DISABLING.test(text))
      .map((comment) => ({
        ...comment,
        // Rewording the reason is no new exception.
        identity: comment.text.replace(/\s--[^]*/, ' --').replace(/\s+/g, ''),
        contexts: () => [source?.text.slice(comment.end, comment.end + 40) ?? '', ''],
      }));
  const directives = await directivesIn(after);
  const old = pairUp(await directivesIn(before), directives);
  for (const { start, end, text } of directives.filter((directive) => !old.has(directive))) {
    report(after, {
      rule: 'policy/new-suppression',
      start,
      end,
      message: `This change adds ${code(DISABLING.exec(text)?.[1] ?? '')} to a guarded file.`,
    });
  }
}
