import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { splitList } from '../../core/globs.js';
import type { Span } from '../../core/rule.js';
import type { Change } from '../../core/snapshot.js';
import type { Source } from '../../core/source.js';
import { POLICY_FILE } from '../../policy/policy.js';
import { type DataNode, entriesOf, get, itemsOf, scalarOf, stringOf } from '../../syntax/data.js';
import { parseYaml } from '../../syntax/yaml.js';
import { isWorkflow } from '../paths.js';

export interface Gate extends Span {
  source: Source;
  /** Why it cannot fail a pull request, if so. */
  disarmed?: string;
  legacyPaths: string[];
  /** The policy that it reads. */
  config: string;
  /** What it `uses`, unless it runs the command. */
  action?: string;
  /** An earlier step that installs it from npm, under a name that is not ours. */
  npmStep?: DataNode;
}

const FROM_NPM = /\b(npm (install|i|exec)|npx)\s(.*\s)?guardrails-check(@[\w.^~-]+)?(\s|$)/;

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
      const name = stringOf(get(step, 'name')) ?? '';
      const isOurs = get(step, 'uses')
        ? /\/[\w.-]*guardrails/i.test(text) || /^guardrails$/i.test(name) || (text === './' && /guardrails/i.test(name))
        : /\bguardrails(-check\S*|\/dist\/cli\.js)? check\b/.test(text);
      if (!at || !isOurs) return [];
      let disarmed = whyCannotFail(job, step);
      if (stringOf(get(step, 'with', 'fail-on')) === 'never') disarmed ??= 'sets `fail-on: never`';
      if (!events.some((event) => /^(pull_request|workflow_call)/.test(event ?? '')))
        disarmed ??= 'no longer runs it on pull requests';
      return [
        {
          source,
          start: at.start,
          end: at.end,
          disarmed,
          legacyPaths: splitList(stringOf(get(step, 'with', 'legacy-paths')) ?? ''),
          config: stringOf(get(step, 'with', 'config'))?.replace(/^\.\//, '') || POLICY_FILE,
          action: get(step, 'uses') && text,
          npmStep: itemsOf(get(job, 'steps')).find((one) => FROM_NPM.test(stringOf(get(one, 'run')) ?? '')),
        },
      ];
    }),
  );
}

/** The steps of a workflow that run `guardrails test`, and can fail. */
export function testStepsIn(source: Source | undefined): (Span & { source: Source })[] {
  if (!source?.text.includes('guardrails')) return [];
  return entriesOf(get(parseYaml(source.text).root, 'jobs')).flatMap(({ value: job }) =>
    itemsOf(get(job, 'steps')).flatMap((step) => {
      const run = get(step, 'run');
      const isOurs = /\bguardrails(-check\S*|\/dist\/cli\.js'?)? test\b/.test(stringOf(run) ?? '');
      return run && isOurs && !whyCannotFail(job, step) ? { source, start: run.start, end: run.end } : [];
    }),
  );
}

function whyCannotFail(job: DataNode, step: DataNode): string | undefined {
  const either = (key: string, value: RegExp): boolean =>
    [job, step].some((owner) => value.test(String(scalarOf(get(owner, key)))));
  if (either('continue-on-error', /^true$/)) return 'sets `continue-on-error` on it';
  return either('if', /^(\$\{\{\s*)?false(\s*\}\})?$/) ? 'skips it with `if: false`' : undefined;
}

export async function workflowsAmong(files: Files, paths: readonly string[]): Promise<(Source | undefined)[]> {
  return Promise.all(paths.filter(isWorkflow).map((path) => files.textIfReadable(path)));
}

export async function gatesAt(files: Files, paths: readonly string[]): Promise<Gate[]> {
  return (await workflowsAmong(files, paths)).flatMap(gatesIn);
}

/** The inputs that say what is checked. */
export type GateInputs = Pick<Gate, 'config' | 'legacyPaths'>;

/** What a step's inputs were before a change gave it these. `added` where the earlier steps all keep theirs. */
export async function inputsBefore(
  now: GateInputs,
  changes: readonly Change[],
  base: Files,
  head: Files,
): Promise<GateInputs | 'added' | undefined> {
  const keyOf = ({ config, legacyPaths }: GateInputs): string => JSON.stringify([config, legacyPaths]);
  try {
    const olds = await gatesAt(
      base,
      changes.flatMap(({ before }) => before ?? []),
    );
    const news = (
      await gatesAt(
        head,
        changes.flatMap(({ after }) => after ?? []),
      )
    ).map(keyOf);
    if (olds.length === 0 || !news.includes(keyOf(now)) || olds.map(keyOf).includes(keyOf(now))) return undefined;
    return olds.find((old) => !news.includes(keyOf(old))) ?? 'added';
  } catch (error) {
    // The `policy/` rules report a workflow that is past a limit.
    if (asUncheckable(error, '')) return undefined;
    throw error;
  }
}
