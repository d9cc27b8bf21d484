import { type DeadPattern, deadRule } from '../../analysis/claude/dead-patterns.js';
import type { PermissionRule } from '../../analysis/claude/tools.js';
import { code, listOf } from '../../core/wording.js';
import type { DataNode } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { page, permissions, SILENT } from './examples.js';
import type { Flag } from './judge.js';

export function adviceOn({ working }: DeadPattern): string | undefined {
  const shown = working.slice(0, 4).map((one) => code(one, 200));
  return working.length > 0 ? `Write ${listOf(working.length > 4 ? [...shown, 'so on'] : shown)}.` : undefined;
}

/** Reports a rule of a list in a JSON file. Mending an approval would grant something, so it gets no fix. */
export function checkRulePattern(
  flag: Flag,
  node: DataNode,
  rule: PermissionRule,
  paths: readonly string[],
  { effect, isApproval }: { effect: string; isApproval: boolean },
): void {
  const dead = deadRule(rule, paths);
  if (!dead) return;
  const text = dead.working.map((one) => JSON.stringify(one)).join(', ');
  flag('dead-pattern', node, `${dead.reason}, so ${effect}.`, {
    help: adviceOn(dead),
    fix: text && !isApproval ? [{ start: node.start, end: node.end, text }] : undefined,
  });
}

export const DEAD_PATTERN_RULES = defineRules('claude', page('permissions'), {
  'dead-pattern': {
    severity: 'error',
    title: 'A pattern that cannot match what it means',
    why: SILENT,
    help: 'Write one gitignore pattern for a path, and use only `*` in a command. Guard a redirection with `Edit(path)`.',
    bad: permissions({ deny: ['Read(**/*.{pem,key})'] }),
    good: permissions({ deny: ['Read(**/*.pem)', 'Read(**/*.key)'] }),
  },
});
