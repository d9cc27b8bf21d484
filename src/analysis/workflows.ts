import { splitList } from '../core/globs.js';
import type { Span } from '../core/rule.js';
import type { Source } from '../core/source.js';
import { type DataNode, entriesOf, get, itemsOf, scalarOf, stringOf } from '../syntax/data.js';
import { parseYaml } from '../syntax/yaml.js';

export interface Gate extends Span {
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
