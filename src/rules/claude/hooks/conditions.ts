import { deadRule } from '../../../analysis/claude/dead-patterns.js';
import type { Hook } from '../../../analysis/claude/hook-commands.js';
import { matches } from '../../../analysis/claude/matchers.js';
import { parsePermissionRule, type PermissionRule } from '../../../analysis/claude/tools.js';
import { code } from '../../../core/wording.js';
import { get, stringOf } from '../../../syntax/data.js';
import { adviceOn } from '../dead-patterns.js';
import type { Judge } from '../judge.js';

const conditionOf = ({ handler }: Hook): PermissionRule | undefined =>
  parsePermissionRule(stringOf(get(handler, 'if')) ?? '');

/** An `if` that is well formed, and holds for less than it seems to. */
export function checkConditions(judge: Judge, hooks: readonly Hook[]): void {
  for (const hook of hooks) {
    const [node, rule] = [get(hook.handler, 'if'), conditionOf(hook)];
    if (!node || !rule) continue;
    const { file, event, matcher } = hook;
    const flag = judge.flagIn(file.source);
    const dead = deadRule(rule, judge.project.paths);
    if (dead)
      flag('dead-pattern', node, `${dead.reason}, so this handler never runs.`, {
        help: dead.working.length > 1 ? `${adviceOn(dead)} Each needs a handler of its own.` : adviceOn(dead),
      });
    const other = rule.tool === 'Edit' ? 'Write' : rule.tool === 'Write' ? 'Edit' : undefined;
    if (!other || !matcher.includes(other) || !matches(matcher, event, other)) continue;
    // Another handler of the same group may be what the matcher names that tool for.
    const isServed = hooks.some(
      (one) =>
        one.event === event &&
        (conditionOf(one)?.tool === other || (!hook.mayBlock && one.wiredAt === hook.wiredAt && !conditionOf(one))),
    );
    if (!isServed)
      flag('hook-edit-write', node, `This \`if\` is false for ${code(other)}, which the matcher names too.`, {
        help: `Add a handler with ${code(rule.specifier ? `${other}(${rule.specifier})` : other, 200)}.`,
      });
  }
}
