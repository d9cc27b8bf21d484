import { isWorkflow } from '../../analysis/paths.js';
import { type Gate, gatesIn, testStepsIn } from '../../analysis/project/workflows.js';
import { narrowings } from '../../core/globs.js';
import type { Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';
import { change, CONFIRM, WHY, workflow } from './examples.js';

/** A step that moved from one workflow to another is still there. */
export async function checkWorkflows({ base, head, changes, report }: Sides): Promise<void> {
  const sides = await Promise.all(
    changes.map(async ({ before, after }) => ({
      old: before && isWorkflow(before) ? await base.files.textIfReadable(before) : undefined,
      now: after && isWorkflow(after) ? await head.files.textIfReadable(after) : undefined,
    })),
  );
  const flag = (source: Source, { start, end }: Span, what: string): void =>
    report(source, { rule: 'policy/action-removed', start, end, message: `This change ${what}.`, anchor: what });
  const olds = sides.flatMap(({ old, now }) => gatesIn(old).map((gate) => ({ ...gate, now })));
  const news = sides.flatMap(({ now }) => gatesIn(now));
  const armed = (gates: readonly Gate[]): number => gates.filter(({ disarmed }) => !disarmed).length;
  const disarmed = news.find((gate) => gate.disarmed);
  if (news.length < olds.length) {
    const gone = olds.find(({ now }) => gatesIn(now).length === 0) ?? olds[0];
    if (gone) flag(gone.now ?? gone.source, gone.now?.lineSpan(1) ?? gone, 'removes Guardrails from this workflow');
  } else if (disarmed && armed(news) < armed(olds))
    flag(disarmed.source, disarmed, `keeps Guardrails, but ${disarmed.disarmed}`);
  const tests = sides.flatMap(({ old, now }) => testStepsIn(old).map((step) => ({ ...step, now })));
  const untested = tests.find(({ now }) => testStepsIn(now).length === 0);
  if (untested && sides.flatMap(({ now }) => testStepsIn(now)).length < tests.length)
    flag(
      untested.now ?? untested.source,
      untested.now?.lineSpan(1) ?? untested,
      'takes `guardrails test` out of this workflow, or keeps it from failing',
    );
  const [gate] = news;
  const globsOf = (gates: readonly Gate[]): string[] => gates.flatMap(({ legacyPaths }) => legacyPaths);
  for (const glob of narrowings(globsOf(olds), globsOf(news))) {
    if (gate) flag(gate.source, gate, `takes ${code(glob.replace(/^!/, ''))} out of \`legacy-paths\``);
  }
}

export const WORKFLOW_RULES = defineRules('policy', 'docs/action.md#protecting-the-check', {
  'action-removed': {
    severity: 'warning',
    title: 'This Action is removed from a workflow, or no longer gates it',
    why: WHY,
    help: CONFIRM,
    bad: change(workflow('OWNER/guardrails@v0'), workflow('actions/checkout@v7')),
    good: change(workflow('OWNER/guardrails@v0'), workflow('OWNER/guardrails@v1')),
  },
});
