// Undoes `init`. What a person has written or built on stays, and is named.
import { ownHandlersIn } from '../../analysis/claude/own-hook.js';
import { gatesIn, testStepsIn, workflowsAmong } from '../../analysis/project/workflows.js';
import type { Files } from '../../core/files.js';
import type { Source } from '../../core/source.js';
import { COPY_FOLDER, POLICY_FILE, RULE_FILE } from '../../policy/policy.js';
import { additionsTo } from '../../rules/policy/rule-for-claude.js';
import { isWrittenByInit } from '../../rules/policy/stale-rule.js';
import { entriesOf, get, itemsOf } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import { parseYaml } from '../../syntax/yaml.js';
import { copiedFiles, hasCopy } from './copy.js';
import { PRETTIER_IGNORE, withoutBlock } from './prettier.js';
import { SETTINGS_FILE, withoutOurs } from './settings.js';
import { keep, Planner, type Step } from './step.js';
import { WORKFLOW_FILE } from './templates.js';
import { TEST_WORKFLOW_FILE } from './test-job.js';

function isOnlyOurs(source: Source): boolean {
  const [job, another] = entriesOf(get(parseYaml(source.text).root, 'jobs'));
  if (!job || another) return false;
  if (source.path === TEST_WORKFLOW_FILE) return job.key === 'guardrails-test';
  const steps = itemsOf(get(job.value, 'steps')).length - Number(gatesIn(source)[0]?.npmStep !== undefined);
  return source.path === WORKFLOW_FILE && steps <= 2;
}

export async function removalOf(root: string, files: Files): Promise<Step[]> {
  const planner = new Planner(root);
  const edited = (source: Source | undefined, rest: string | undefined): Step[] =>
    !source || rest === source.text
      ? []
      : [rest === undefined ? planner.remove(source.path) : planner.update(source, rest)];
  const [settings, rule, ignore] = await Promise.all(
    [SETTINGS_FILE, RULE_FILE, PRETTIER_IGNORE].map((path) => files.text(path)),
  );
  const rest = settings && withoutOurs(settings);
  const workflows = (await workflowsAmong(files, await files.snapshot.list()))
    .flatMap((source) => source ?? [])
    .filter((source) => gatesIn(source).length + testStepsIn(source).length > 0);
  const users = [
    ...workflows.filter((source) => !isOnlyOurs(source)),
    ...(settings && rest && ownHandlersIn(parseJson(rest).root).length > 0
      ? [{ path: settings.path, text: rest }]
      : []),
  ];
  const needsCopy = users.find(({ text }) => text.includes(COPY_FOLDER));
  const copy = needsCopy
    ? keep(`${COPY_FOLDER}/`, `${needsCopy.path} still runs it`)
    : planner.remove(`${COPY_FOLDER}/`, copiedFiles(root));
  const ofRule = ({ path, text }: Source): Step =>
    additionsTo(text).length > 0 ? keep(path, 'it has lines of your own') : planner.remove(path);
  return [
    ...edited(settings, rest),
    ...(rule && isWrittenByInit(rule) ? [ofRule(rule)] : []),
    ...workflows.filter(isOnlyOurs).map(({ path }) => planner.remove(path)),
    ...edited(ignore, ignore && withoutBlock(ignore.text)),
    ...(hasCopy(root) ? [copy] : []),
    ...users.map(({ path }) => keep(path, 'it runs Guardrails in a way of your own, so take that out yourself')),
    ...(planner.exists(POLICY_FILE) ? [keep(POLICY_FILE, 'it does nothing by itself')] : []),
  ];
}
