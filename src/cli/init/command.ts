import { gatesAt, testStepsIn, workflowsAmong } from '../../analysis/project/workflows.js';
import { locate } from '../../api.js';
import { CheckError } from '../../core/errors.js';
import { type Files, filesOf } from '../../core/files.js';
import { splitList } from '../../core/globs.js';
import type { Host } from '../../core/host.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';
import { policyOf } from '../../engine/policies.js';
import { runCheck } from '../../engine/run.js';
import { COPY_FOLDER, type Policy, POLICY_FILE, RULE_FILE } from '../../policy/policy.js';
import { groupsFromRuleFiles } from '../../policy/rule-files.js';
import { logLine } from '../../report/text-safety.js';
import { additionsTo, ruleText } from '../../rules/policy/rule-for-claude.js';
import { staleIn } from '../../rules/policy/stale-rule.js';
import { gitIn } from '../../snapshots/git-client.js';
import { overlay } from '../../snapshots/overlay.js';
import { isRepository } from '../../snapshots/root.js';
import { workTree } from '../../snapshots/work-tree.js';
import { parseArguments } from '../arguments.js';
import { EXIT, print } from '../output.js';
import { choose } from './choices.js';
import { copyStep } from './copy.js';
import { guardsToOffer } from './guards.js';
import { hasPrettierSettings, ignoring, PRETTIER_IGNORE } from './prettier.js';
import { removalOf } from './remove.js';
import { type Runtime, runtimeFor } from './runtime.js';
import { SETTINGS_FILE, withHook, withPlugin } from './settings.js';
import { carryOut, keep, Planner, type Step } from './step.js';
import { summaryOf } from './summary.js';
import { policyText, WORKFLOW_FILE, workflowText } from './templates.js';
import { TEST_WORKFLOW_FILE, testWorkflowText } from './test-job.js';
import { upgradedWorkflow } from './workflow.js';

/** The addresses that some `init` wrote. One of them names an npm package that is not ours. */
const WRITTEN_SCHEMA =
  /^(# yaml-language-server: \$schema=)(https:\/\/(unpkg\.com\/guardrails-check@[\d.]+|raw\.githubusercontent\.com\/[\w.-]+\/[\w.-]+\/[\da-f]{40})|\.\/[\w./ -]*(node_modules\/guardrails-check|actions\/guardrails))\/dist\/schema\.json/m;

const FLAGS = {
  yes: 'switch',
  legacy: 'list',
  'dry-run': 'switch',
  'no-hook': 'switch',
  remove: 'switch',
  'test-job': 'switch',
  action: 'text',
} as const;

export async function initCommand(args: string[], { home }: Host): Promise<number> {
  const { flags } = parseArguments(args, FLAGS);
  const { 'dry-run': isDryRun, 'no-hook': isCiAlone, 'test-job': wantsTestJob } = flags;
  if (flags.action !== undefined && !/^[\w.-]+\/[\w./-]+@[\w./-]+$/.test(flags.action))
    throw new CheckError('`--action` must look like OWNER/REPO@REF.');
  if (flags.remove && (flags.legacy ?? flags.action ?? isCiAlone ?? wantsTestJob))
    throw new CheckError('`--remove` takes only `--dry-run`.');
  const { root } = locate(flags.directory);
  const files = filesOf(workTree(root));
  if (flags.remove) return remove(await removalOf(root, files), isDryRun);

  const planner = new Planner(root);
  const paths = await files.snapshot.list();
  const { source: existing } = await policyOf(files);
  const settings = isCiAlone ? undefined : await files.text(SETTINGS_FILE);
  if (!isCiAlone && !settings && planner.exists(SETTINGS_FILE))
    throw new CheckError(`${SETTINGS_FILE} is not a file inside the project. Nothing was written.`);
  const gates = await gatesAt(files, paths);
  const runtime = await runtimeFor({
    root,
    home,
    paths,
    gates,
    settings,
    action: flags.action,
    isRunLocally: Boolean(!isCiAlone || wantsTestJob),
  });
  const { folder, gate, action, schema } = runtime;
  // What can be refused comes before the questions.
  const hook = isCiAlone ? [] : [hookStep(planner, settings, runtime)];
  const copy = folder === COPY_FOLDER ? [copyStep(home, root)] : [];

  const given = flags.legacy?.flatMap((globs) => splitList(globs));
  const offered = isCiAlone ? [] : await guardsToOffer(root, paths);
  const isAsking = !given && !flags.yes && !isDryRun;
  const { groups, offers } = existing
    ? { groups: [], offers: offered }
    : await choose(root, files, { given, offered, isAsking, takesOffers: flags.yes ?? !given });
  const text =
    existing?.text.replace(WRITTEN_SCHEMA, (_, key: string) => key + schema) ?? policyText(groups, offers, schema);
  const head = existing ? files.snapshot : overlay(files.snapshot, new Map([[POLICY_FILE, Buffer.from(text)]]));
  const policy = await policyOf(filesOf(head));
  const [tested] = (await workflowsAmong(files, paths)).flatMap(testStepsIn);
  const testJob = tested
    ? keep(tested.source.path)
    : planner.create(TEST_WORKFLOW_FILE, () => testWorkflowText(runtime, paths));
  const steps = [
    existing ? planner.update(existing, text) : planner.create(POLICY_FILE, () => text),
    ...hook,
    ...(isCiAlone ? [] : [await ruleStep(planner, files, policy)]),
    gate
      ? planner.update(gate.source, runtime.mayRewrite ? upgradedWorkflow(gate, action) : undefined)
      : planner.create(WORKFLOW_FILE, () => workflowText(action)),
    ...(wantsTestJob ? [testJob] : []),
    ...copy,
  ];
  steps.push(...(await prettierStep(planner, files, steps)));
  carryOut(steps, isDryRun);

  const unused = existing
    ? (given ?? []).filter((glob) => !policy.legacy.some((group) => group.paths.includes(glob)))
    : [];
  const program = folder ? `node ${folder}/dist/cli.js` : `node ${process.argv[1]}`;
  const notes = [
    ...(await summaryOf(files, policy, groups, await runCheck({ head }))),
    ...offers.flatMap(({ key, value, effect, isTaken }) => {
      if (isTaken) return `Guard: the hook will ${effect}.`;
      return existing?.text.includes('guards:')
        ? []
        : `To ${effect}, add ${code(`${key}: ${JSON.stringify(value)}`, 200)} under \`guards\`.`;
    }),
    ...unused.map((glob) => `${POLICY_FILE} was left as it is, so add ${code(glob)} to it yourself.`),
    ...(gate?.npmStep && !runtime.mayRewrite
      ? [
          `${gate.source.path} installs Guardrails from npm, where it is not published. Replace that with \`uses: ./${COPY_FOLDER}\`.`,
        ]
      : []),
    ...(await ignoredByGit(root, steps)).map(
      (path) => `git ignores ${code(path)}, so nobody else gets it. Take it out of .gitignore.`,
    ),
    ...(isCiAlone || folder
      ? []
      : [
          'The hook comes as a plugin, and guards nothing until it is installed. Claude Code offers that to each person who trusts this folder. `/plugin` shows it.',
        ]),
    ...(tested || wantsTestJob || isCiAlone
      ? []
      : [
          '`guardrails test` proves your hooks and rules in the real Claude Code. `init --test-job` adds a job that runs it on each pull request.',
        ]),
    isDryRun
      ? 'Nothing was written.'
      : `Next: run \`${program} doctor${isCiAlone ? '' : ' --run-hooks'}\`, commit these files, and make the job \`guardrails\` a required check. \`init --remove\` undoes this.`,
  ];
  print(`\n${notes.map(logLine).join('\n')}\n`);
  return EXIT.passed;
}

function remove(steps: readonly Step[], isDryRun = false): number {
  carryOut(steps, isDryRun);
  const isChanged = steps.some((step) => 'write' in step);
  const next = 'If the job `guardrails` is a required check, take it off that list, or pull requests will wait for it.';
  print(`\n${!isChanged ? 'Nothing that `init` wrote is here.' : isDryRun ? 'Nothing was written.' : next}\n`);
  return EXIT.passed;
}

function hookStep(planner: Planner, settings: Source | undefined, { folder, origin = '' }: Runtime): Step {
  const text = folder ? withHook(settings, folder) : withPlugin(settings, origin.replace(/@.*/, ''));
  return settings
    ? planner.update(settings, text, 'it already has the hook')
    : planner.create(SETTINGS_FILE, () => text);
}

async function ruleStep(planner: Planner, files: Files, policy: Policy): Promise<Step> {
  if (policy.legacy.length === 0) return { path: RULE_FILE, verb: 'skip', reason: 'there are no legacy paths' };
  const rule = await files.textIfReadable(RULE_FILE);
  if (rule && staleIn(rule, policy).length > 0)
    return planner.update(rule, ruleText(policy.legacy, additionsTo(rule.text)));
  const [own] = await groupsFromRuleFiles(files);
  return planner.create(own?.origin ?? RULE_FILE, () => ruleText(policy.legacy));
}

async function prettierStep(planner: Planner, files: Files, steps: readonly Step[]): Promise<Step[]> {
  const written = steps.filter(({ verb, path }) => verb === 'create' || (verb === 'update' && path === SETTINGS_FILE));
  if (written.length === 0 || !(await hasPrettierSettings(files, await files.snapshot.list()))) return [];
  const source = await files.textIfReadable(PRETTIER_IGNORE);
  const text = ignoring(
    source?.text,
    written.map(({ path }) => path),
  );
  return [source ? planner.update(source, text) : planner.create(PRETTIER_IGNORE, () => text)];
}

async function ignoredByGit(root: string, steps: readonly Step[]): Promise<string[]> {
  const paths = steps.filter(({ verb }) => verb !== 'skip').map(({ path }) => path.replace(/\/$/, ''));
  return isRepository(root)
    ? gitIn(root)
        .checkIgnore(paths)
        .catch(() => [])
    : [];
}
