import { type Gate, gatesIn } from '../../analysis/workflows.js';
import type { Files } from '../../core/files.js';
import type { Reporter, Span } from '../../core/rule.js';
import type { Change } from '../../core/snapshot.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';

/** `changes` are those to workflow files. A step that moved from one of them to another is still there. */
export async function checkWorkflows(
  changes: readonly Change[],
  base: Files,
  head: Files,
  report: Reporter,
): Promise<void> {
  const sides = await Promise.all(
    changes.map(async ({ before, after }) => ({
      old: before ? await base.textIfReadable(before) : undefined,
      now: after ? await head.textIfReadable(after) : undefined,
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
  const [gate] = news;
  for (const glob of olds.flatMap(({ legacyPaths }) => legacyPaths)) {
    if (gate && !news.some(({ legacyPaths }) => legacyPaths.includes(glob)))
      flag(gate.source, gate, `takes ${code(glob)} out of \`legacy-paths\``);
  }
}
