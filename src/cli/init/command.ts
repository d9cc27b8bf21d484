import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { frontEndsOf } from '../../analysis/project/front-ends/front-ends.js';
import { runCheck } from '../../engine/run.js';
import { overlay } from '../../snapshots/overlay.js';
import { gatesAt, testStepsIn, workflowsAmong } from '../../analysis/project/workflows.js';
import { locate } from '../../api.js';
import { encode } from '../../core/encoding.js';
import { CheckError } from '../../core/errors.js';
import { filesOf } from '../../core/files.js';
import { globTest, splitList } from '../../core/globs.js';
import type { Host } from '../../core/host.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';
import { policyOf } from '../../engine/policies.js';
import { COPY_FOLDER, POLICY_FILE } from '../../policy/policy.js';
import { groupsFromRuleFiles } from '../../policy/rule-files.js';
import { globFault } from '../../policy/validate.js';
import { logLine } from '../../report/text-safety.js';
import { Repository } from '../../snapshots/repository.js';
import { isRepository } from '../../snapshots/root.js';
import { workTree } from '../../snapshots/work-tree.js';
import { parseArguments } from '../arguments.js';
import { EXIT, print } from '../output.js';
import { writeAtomically } from '../write-file.js';
import { copyStep } from './copy.js';
import { groupsOf } from './groups.js';
import { likelyLegacyFolders } from './legacy-folders.js';
import { guardsToOffer } from './guards.js';
import { askAbout } from './questions.js';
import { installedFrom } from './origin.js';
import { SETTINGS_FILE, withHook } from './settings.js';
import type { Step } from './step.js';
import { summaryOf } from './summary.js';
import { policyText, ruleText, workflowText } from './templates.js';
import { TEST_WORKFLOW_FILE, testWorkflowText } from './test-job.js';
import { isOursToUpgrade, upgradedWorkflow } from './workflow.js';

const RULE_FILE = '.claude/rules/legacy-es5.md';
/** The addresses that some `init` wrote. One of them names an npm package that is not ours. */
const WRITTEN_SCHEMA =
  /^(# yaml-language-server: \$schema=)(https:\/\/unpkg\.com\/guardrails-check@[\d.]+|\.\/[\w./ -]*(node_modules\/guardrails-check|actions\/guardrails))\/dist\/schema\.json/m;
const WORKFLOW_FILE = '.github/workflows/guardrails.yml';

export async function initCommand(args: string[], { home }: Host): Promise<number> {
  const { flags } = parseArguments(args, {
    yes: 'switch',
    legacy: 'list',
    'dry-run': 'switch',
    'test-job': 'switch',
    action: 'text',
  });
  if (flags.action !== undefined && !/^[\w.-]+\/[\w./-]+@[\w./-]+$/.test(flags.action))
    throw new CheckError('`--action` must look like OWNER/REPO@TAG.');
  const { root } = locate(flags.directory);
  const files = filesOf(workTree(root));
  const listed = await files.snapshot.list();
  const policy = await policyOf(files);
  const settings = await files.text(SETTINGS_FILE);
  const exists = (path: string): boolean => lstatSync(join(root, path), { throwIfNoEntry: false }) !== undefined;
  if (!settings && exists(SETTINGS_FILE))
    throw new CheckError(`${SETTINGS_FILE} is not a file inside the project. Nothing was written.`);
  const packageFolder = ['', ...listed.flatMap((path) => /^(.+\/)package\.json$/.exec(path)?.[1] ?? [])].find(
    (folder) => /^[\w./ -]*$/.test(folder) && exists(`${folder}node_modules/guardrails-check`),
  );
  const gates = await gatesAt(files, listed);
  const [tested] = (await workflowsAmong(files, listed)).flatMap(testStepsIn);
  const origin = await installedFrom(home);
  const gate =
    gates.find((one) => isOursToUpgrade(one, origin)) ?? gates.find((one) => one.action && !one.npmStep) ?? gates[0];
  const mayRewrite = gate && (isOursToUpgrade(gate, origin) || (flags.action !== undefined && !gate.npmStep));
  const action = (gate && !mayRewrite ? gate.action : (flags.action ?? origin)) ?? `./${COPY_FOLDER}`;
  // The hook runs what the workflow runs, if that is in the project. Else it needs an install, or a copy of its own.
  const needsCopy = action.replace(/\/$/, '') === `./${COPY_FOLDER}` || packageFolder === undefined;
  const folder = needsCopy ? COPY_FOLDER : `${packageFolder}node_modules/guardrails-check`;
  const merged = withHook(settings, folder);
  const copy = needsCopy ? [copyStep(home, root)] : [];

  const ruleGroups = await groupsFromRuleFiles(files);
  const named = [
    ...ruleGroups.flatMap(({ paths, origin }) => paths.map((glob) => ({ glob, reason: `named in ${origin}` }))),
    ...(await likelyLegacyFolders(
      files,
      listed.filter((path) => !ruleGroups.some((group) => group.contains(path))),
    )),
  ];
  const given = flags.legacy?.flatMap((globs) => splitList(globs));
  const frontEnds = policy.source || given ? [] : await frontEndsOf(files);
  const isNamed = globTest(named.map(({ glob }) => glob));
  const candidates = [
    ...named,
    ...frontEnds.flatMap(({ glob, reason }) =>
      isNamed(glob) ? [] : { glob, reason, browsers: "your visitors' browsers" },
    ),
  ];
  const offered = await guardsToOffer(root, listed);
  const isAsking = !policy.source && !given && !flags.yes && !flags['dry-run'];
  const { paths, offers } = isAsking
    ? await askAbout(candidates, offered)
    : {
        paths: policy.source ? [] : (given ?? candidates.map(({ glob }) => glob)),
        offers: offered.map((offer) => ({ ...offer, isTaken: flags.yes ?? !given })),
      };
  const fault = paths.map(globFault).find(Boolean);
  if (fault) throw new CheckError(fault);
  const newGroups = await groupsOf(root, paths, files, { named, frontEnds });
  const schema = `./${folder}/dist/schema.json`;
  const head = policy.source
    ? files.snapshot
    : overlay(files.snapshot, new Map([[POLICY_FILE, Buffer.from(policyText(newGroups, offers, schema))]]));
  const applied = await policyOf(filesOf(head));
  const groups = applied.legacy;

  const create = (path: string, text: string): Step => ({
    path,
    verb: 'create',
    write: () => writeAtomically(join(root, path), text),
  });
  const keep = (path: string, reason = 'it is already there'): Step => ({ path, verb: 'keep', reason });
  const update = ({ path, text, encoding }: Source, next: string | undefined, reason?: string): Step =>
    next === undefined || next === text
      ? keep(path, reason)
      : { path, verb: 'update', write: () => writeAtomically(join(root, path), encode(next, encoding)) };
  const unlessThere = (path: string, text: () => string): Step => (exists(path) ? keep(path) : create(path, text()));
  const steps: Step[] = [
    policy.source
      ? update(
          policy.source,
          policy.source.text.replace(WRITTEN_SCHEMA, (_, key: string) => key + schema),
        )
      : create(POLICY_FILE, policyText(newGroups, offers, schema)),
    settings ? update(settings, merged, 'it already has the hook') : create(SETTINGS_FILE, merged ?? ''),
    groups.length === 0
      ? { path: RULE_FILE, verb: 'skip', reason: 'there are no legacy paths' }
      : unlessThere(ruleGroups[0]?.origin ?? RULE_FILE, () => ruleText(groups)),
    gate
      ? update(gate.source, mayRewrite ? upgradedWorkflow(gate, action) : undefined)
      : unlessThere(WORKFLOW_FILE, () => workflowText(action)),
    ...(flags['test-job']
      ? [tested ? keep(tested.source.path) : unlessThere(TEST_WORKFLOW_FILE, () => testWorkflowText(folder, listed))]
      : []),
    ...copy,
  ];
  for (const step of steps) {
    if ('write' in step && !flags['dry-run']) step.write();
    print(
      `${logLine(`${flags['dry-run'] ? 'would ' : ''}${step.verb.padEnd(6)}  ${step.path}${'reason' in step ? ` (${step.reason})` : ''}`)}\n`,
    );
  }

  const unused = policy.source
    ? (given ?? []).filter((glob) => !groups.some((group) => group.paths.includes(glob)))
    : [];
  const notes = [
    ...(await summaryOf(files, applied, newGroups, await runCheck({ head }))),
    ...offers.flatMap(({ line, effect, isTaken }) => {
      if (!policy.source && isTaken) return `Guard: the hook will ${effect}.`;
      return policy.source?.text.includes('guards:') ? [] : `To ${effect}, add ${code(line, 200)} under \`guards\`.`;
    }),
    ...unused.map((glob) => `${POLICY_FILE} was left as it is, so add ${code(glob)} to it yourself.`),
    ...(gate?.npmStep && !mayRewrite
      ? [
          `${gate.source.path} installs Guardrails from npm, where it is not published. Replace that with \`uses: ./${COPY_FOLDER}\`.`,
        ]
      : []),
    ...(await ignoredByGit(root, steps)).map(
      (path) => `git ignores ${code(path)}, so nobody else gets it. Take it out of .gitignore.`,
    ),
    ...(tested || flags['test-job']
      ? []
      : [
          '`guardrails test` proves your hooks and rules in the real Claude Code. `init --test-job` adds a job that runs it on each pull request.',
        ]),
    flags['dry-run']
      ? 'Nothing was written.'
      : `Next: run \`node ${folder}/dist/cli.js doctor --run-hooks\`, commit these files, and make the job \`guardrails\` a required check.`,
  ];
  print(`\n${notes.map(logLine).join('\n')}\n`);
  return EXIT.passed;
}

async function ignoredByGit(root: string, steps: readonly Step[]): Promise<string[]> {
  const paths = steps.filter(({ verb }) => verb !== 'skip').map(({ path }) => path.replace(/\/$/, ''));
  return isRepository(root)
    ? ((await new Repository(root).ask('check-ignore', '--', ...paths).catch(() => undefined))?.split('\n') ?? [])
    : [];
}
