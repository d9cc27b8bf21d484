import { coversSameCode } from './directives.js';
import { pairUp } from '../../core/compare.js';
import type { Reporter } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { DIRECTIVE } from '../../core/suppressions.js';
import { code } from '../../core/wording.js';
import { commentsOf } from '../../syntax/comments.js';
import { defineRules } from '../define.js';
import { change, script, SUPPRESSED, WHY } from './examples.js';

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
  for (const comment of directives) {
    const { start, end, text } = comment;
    const twin = old.get(comment);
    // Our own are compared by the findings that they hide.
    const hasStayed =
      twin &&
      (text.includes(DIRECTIVE) ||
        coversSameCode({ comment: twin, text: before?.text ?? '' }, { comment, text: after.text }));
    if (hasStayed) continue;
    const name = code(DISABLING.exec(text)?.[1] ?? '');
    report(after, {
      rule: 'policy/new-suppression',
      start,
      end,
      message: twin ? `This change moves ${name} over other code.` : `This change adds ${name} to a guarded file.`,
    });
  }
}

export const NEW_SUPPRESSION_RULES = defineRules('policy', 'docs/action.md#protecting-the-check', {
  'new-suppression': {
    severity: 'warning',
    title: 'A change adds a suppression comment to a guarded file',
    why: WHY,
    help: 'Fix the code instead, unless a person has decided on the exception.',
    bad: change(script('var a = 1;'), script(SUPPRESSED)),
    good: change(script(SUPPRESSED), script(`${SUPPRESSED}\nvar b = 2;`)),
  },
});
