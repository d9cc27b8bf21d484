import type { Files } from '../../core/files.js';
import { splitList } from '../../core/globs.js';
import type { Reporter, Span } from '../../core/rule.js';
import type { Change } from '../../core/snapshot.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';
import { type DataNode, entriesOf, get, itemsOf, scalarOf, stringOf } from '../../syntax/data.js';
import { parseYaml } from '../../syntax/yaml.js';

interface Gate extends Span {
  source: Source;
  /** Why it cannot fail a pull request, if so. */
  disarmed?: string;
  legacyPaths: string[];
}

/** The steps of a workflow that run Guardrails. */
export function gatesIn(source: Source | undefined): Gate[] {
  if (!source) return [];
  const { root } = parseYaml(source.text);
  const triggers = get(root, 'on');
  const events = [stringOf(triggers), ...itemsOf(triggers).map(stringOf), ...entriesOf(triggers).map(({ key }) => key)];
  return entriesOf(get(root, 'jobs')).flatMap(({ value: job }) =>
    itemsOf(get(job, 'steps')).flatMap((step): Gate[] => {
      const at = get(step, 'uses') ?? get(step, 'run');
      const text = stringOf(at) ?? '';
      const isOurs = get(step, 'uses')
        ? /\/[\w.-]*guardrails/i.test(text) || (text === './' && /guardrails/i.test(stringOf(get(step, 'name')) ?? ''))
        : /\bguardrails(-check\S*)? check\b/.test(text);
      if (!at || !isOurs) return [];
      const either = (key: string, value: RegExp): boolean =>
        [job, step].some((owner: DataNode) => value.test(String(scalarOf(get(owner, key)))));
      let disarmed: string | undefined;
      if (either('continue-on-error', /^true$/)) disarmed = 'sets `continue-on-error` on it';
      else if (either('if', /^(\$\{\{\s*)?false(\s*\}\})?$/)) disarmed = 'skips it with `if: false`';
      else if (stringOf(get(step, 'with', 'fail-on')) === 'never') disarmed = 'sets `fail-on: never`';
      else if (!events.some((event) => /^(pull_request|workflow_call)/.test(event ?? '')))
        disarmed = 'no longer runs it on pull requests';
      return [
        {
          source,
          start: at.start,
          end: at.end,
          disarmed,
          legacyPaths: splitList(stringOf(get(step, 'with', 'legacy-paths')) ?? ''),
        },
      ];
    }),
  );
}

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
