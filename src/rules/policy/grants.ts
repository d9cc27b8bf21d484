import { configurationOf } from '../../analysis/claude/configuration.js';
import { bypassesPrompts, grantsAdded } from '../../analysis/claude/grants.js';
import { memoizeWeakly } from '../../core/collections.js';
import type { Report } from '../../core/report.js';
import { spanOf } from '../../core/rule.js';
import { settings } from '../claude/examples.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';
import { change } from './examples.js';

const addedBy = memoizeWeakly(async ({ base, head }: Sides) =>
  grantsAdded(await configurationOf(base), await configurationOf(head)),
);

export async function checkGrants(sides: Sides): Promise<void> {
  for (const grant of await addedBy(sides)) {
    const { source, at, what, broad } = grant;
    const message = `This change lets Claude ${what.replace(/^./, (first) => first.toLowerCase())}.`;
    // To bypass the prompts is a weakening, and has that finding.
    if (broad && !bypassesPrompts(grant))
      sides.report(source, { rule: 'policy/broad-grant', ...spanOf(at), message, anchor: what });
  }
}

export async function listGrants(sides: Sides): Promise<Pick<Report, 'grants'>> {
  const grants = (await addedBy(sides)).map(({ kind, what, broad, source, at }) => ({
    kind,
    what,
    broad,
    path: source.path,
    line: source.position(at.start).line,
  }));
  return grants.length > 0 ? { grants } : {};
}

const allow = (...rules: string[]) => settings({ permissions: { allow: rules } });

export const GRANT_RULES = defineRules('policy', 'docs/action.md#grants', {
  'broad-grant': {
    severity: 'warning',
    title: 'Claude may do much more without asking',
    why: 'A grant in the repository holds for everyone who clones it.',
    help: 'Grant no more than the work needs, such as one exact command. If it is meant, say why in the pull request.',
    bad: change(allow(), allow('Bash(*)')),
    good: change(allow(), allow('Bash(npm run lint)')),
  },
});
