import type { Span } from '../../core/rule.js';
import { pathsOf } from '../../core/snapshot.js';
import type { Source } from '../../core/source.js';
import { choices, code, plural } from '../../core/wording.js';
import { isExclusion } from '../../core/globs.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';

export async function checkTogether({ base, head, changes, report }: Sides): Promise<void> {
  const { together, ignores } = head.policy;
  for (const { changed, needs, message, appliesTo, isMetBy } of together) {
    const isCause = (path: string | undefined): boolean =>
      path !== undefined && appliesTo(path) && !isMetBy(path) && !ignores(path);
    // A file that only moves within its globs, or gets another mode, says what it did before.
    const causes = changes.filter(({ before, after, sameContent }) =>
      sameContent ? isCause(before) !== isCause(after) : isCause(before) || isCause(after),
    );
    for (const path of pathsOf(causes)) head.checked.team.add(path);
    const isMet = changes.some(({ after, sameContent }) => after !== undefined && !sameContent && isMetBy(after));
    const isRemoval = causes.every(({ after }) => !after) && pathsOf(changes).some(isMetBy);
    const first = causes.find(({ after }) => after) ?? causes[0];
    if (!first || isMet || isRemoval) continue;
    const path = first.after ?? first.before ?? '';
    const old = first.before === undefined ? undefined : await base.files.textIfReadable(first.before);
    const source = (first.after === undefined ? old : await head.files.textIfReadable(path)) ?? head.unread(path);
    const others = causes.length > 1 ? ` and ${plural(causes.length - 1, 'other file')}` : '';
    const wanted = choices(needs.filter((glob) => !isExclusion(glob)));
    report(source, {
      rule: 'team/together',
      ...firstChangedLine(source, first.after ? old?.text : undefined),
      anchor: JSON.stringify([changed, needs]),
      message: `${code(path, 200)}${others} changed, and nothing in ${wanted} did.${message ? ` ${message}` : ''}`,
      help: `Add or edit a file in ${wanted} in the same change.`,
    });
  }
}

/** A comment can stand only on a line of the diff. */
function firstChangedLine(source: Source, before = ''): Span {
  let at = 0;
  while (at < source.text.length - 1 && source.text[at] === before[at]) at++;
  return source.lineSpan(source.position(at).line);
}

const BEFORE = {
  '.guardrails.yml':
    'together:\n  - { changed: db/schema.sql, needs: "db/migrations/**", message: Add a migration. }\n',
  'db/schema.sql': 'create table users (id int);\n',
};
const CHANGED = { ...BEFORE, 'db/schema.sql': 'create table users (id int, name text);\n' };

export const TOGETHER_RULES = defineRules('team', 'docs/configuration.md#together', {
  together: {
    severity: 'error',
    title: 'A file changes without the one that must change with it',
    why: 'The policy lists the two under `together`.',
    help: 'Change the other file too.',
    bad: { before: BEFORE, files: CHANGED },
    good: { before: BEFORE, files: { ...CHANGED, 'db/migrations/2.sql': 'alter table users add name text;\n' } },
  },
});
