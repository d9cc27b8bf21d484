import { configurationOf } from '../../analysis/claude/configuration.js';
import { locate } from '../../api.js';
import { groupBy } from '../../core/collections.js';
import { filesOf } from '../../core/files.js';
import { code, listOf } from '../../core/wording.js';
import { Comparison } from '../../engine/comparison.js';
import { policyOf, samePolicies } from '../../engine/policies.js';
import { POLICY_FILE } from '../../policy/policy.js';
import { sampleFor } from '../../policy/samples.js';
import { painter } from '../../report/terminal.js';
import { logJson, logLine } from '../../report/text-safety.js';
import { FAMILIES, withFollowers } from '../../rules/catalog.js';
import { workTree } from '../../snapshots/work-tree.js';
import { parseArguments } from '../arguments.js';
import { EXIT, print, usesColour } from '../output.js';
import { adviceOn } from './advice.js';
import { examineFrontEnd } from './front-end.js';
import { examineLayers, type Layer } from './layers.js';
import { laterEventFaults, runHooks, type Trial } from './run-hooks.js';

const MARKS = { working: ['green', '✔'], broken: ['red', '✖'], absent: ['yellow', '○'] } as const;

export async function doctorCommand(args: string[]): Promise<number> {
  const { flags } = parseArguments(args, { 'run-hooks': 'switch', format: ['text', 'json'] });
  const { root } = locate(flags.directory);
  const head = workTree(root);
  const files = filesOf(head);
  const policy = await policyOf(files);
  const configuration = await configurationOf({ files, policy });
  const families = withFollowers(FAMILIES.filter((family) => family.checkSnapshot));
  const findings = await new Comparison({ head, policies: samePolicies(policy), families }).findings();
  const layers = [
    ...(await examineLayers(root, files, policy, configuration, findings)),
    await examineFrontEnd(files, policy),
  ];

  const hook = layers.find(({ layer }) => layer === 'hook');
  const sample = flags['run-hooks'] ? sampleFor(policy, await head.list()) : undefined;
  const trials = sample && runHooks(root, configuration, sample);
  if (hook && sample && trials?.length) judgeTrials(hook, trials, sample.path, laterEventFaults(root, configuration));
  else if (hook?.status === 'working')
    hook.details.push(
      flags['run-hooks']
        ? 'Nothing was run: that takes legacy paths, and a command hook on Edit or Write.'
        : 'That is from reading. `--run-hooks` runs them, and `guardrails test` proves the whole set-up in the real Claude Code.',
    );

  const paint = painter(usesColour());
  const rows = layers.flatMap(({ layer, status, details }) => {
    const [colour, mark] = MARKS[status];
    return details.map(
      (detail, index) =>
        (index === 0
          ? `${paint(colour, `${mark} ${status.padEnd(8)}`)} ${paint('bold', (layer === 'ci' ? 'CI' : layer).padEnd(13))}`
          : ' '.repeat(24)) + logLine(detail),
    );
  });
  const advice = await adviceOn(files, policy, configuration);
  if (advice.length > 0)
    rows.push('', `These written rules could be enforced, by a line in ${POLICY_FILE}. This is advice only.`);
  for (const { path, line, sentence, add } of advice)
    rows.push(logLine(`  ${path}:${line}: ${sentence.slice(0, 200)}`), `    ${paint('green', logLine(add))}`);
  print(flags.format === 'json' ? logJson({ version: 1, layers, trials, advice }) : `${rows.join('\n')}\n`);
  return layers.some(({ status }) => status === 'broken') ? EXIT.failed : EXIT.passed;
}

/** Hooks run in parallel, so one that blocks is enough, and one that blocks the clean edit is one too many. */
function judgeTrials(layer: Layer, trials: readonly Trial[], path: string, laterFaults: readonly string[]): void {
  const faults = ['Edit', 'Write'].flatMap((tool) => {
    const own = trials.filter((trial) => trial.tool === tool);
    return [
      ...(own.some(({ violating }) => violating.blocked) ? [] : [`A violating ${tool} goes through.`]),
      ...(own.some(({ clean }) => clean.blocked) ? [`A clean ${tool} is blocked.`] : []),
    ];
  });
  const verb = ({ blocked, how }: Trial['clean']): string => `${blocked ? 'blocked' : 'allowed'} (${how})`;
  const outcomes = groupBy(
    trials,
    ({ command, violating, clean }) =>
      `${code(/guardrails\S* hook$/.test(command) ? 'guardrails hook' : command, 50)}: violating ${verb(violating)}, clean ${verb(clean)}.`,
  );
  const results = [...outcomes].map(
    ([outcome, alike]) => `${listOf([...new Set(alike.map(({ tool }) => tool))])} through ${outcome}`,
  );
  const earlier = [...laterFaults, ...(layer.status === 'broken' ? layer.details : [])];
  layer.status = faults.length + earlier.length > 0 ? 'broken' : 'working';
  layer.details = [...faults, ...earlier, `Tried on ${code(path)}, which was not written:`, ...results];
}
