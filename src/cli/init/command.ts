import { existsSync, lstatSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { isWorkflow } from '../../analysis/paths.js';
import { gatesIn } from '../../analysis/workflows.js';
import { locate } from '../../api.js';
import { encode } from '../../core/encoding.js';
import { CheckError } from '../../core/errors.js';
import { Files } from '../../core/files.js';
import { globTest, splitList } from '../../core/globs.js';
import { code } from '../../core/wording.js';
import { policyOf } from '../../engine/policies.js';
import { createGroup } from '../../policy/groups.js';
import { POLICY_FILE } from '../../policy/policy.js';
import { groupsFromRuleFiles } from '../../policy/rule-files.js';
import { globFault } from '../../policy/validate.js';
import { logLine } from '../../report/text-safety.js';
import { workTree } from '../../snapshots/work-tree.js';
import { VERSION } from '../../version.js';
import { parseArguments } from '../arguments.js';
import { EXIT, print } from '../output.js';
import { writeAtomically } from '../write-file.js';
import { askForPaths, likelyLegacyFolders, vendorFolders } from './legacy-folders.js';
import { hookCommandLine, SETTINGS_FILE, withHook } from './settings.js';
import { policyText, ruleText, workflowText } from './templates.js';

const RULE_FILE = '.claude/rules/legacy-es5.md';
const WORKFLOW_FILE = '.github/workflows/guardrails.yml';

/** A file to write, or the reason to leave it. */
type Step =
  | { path: string; verb: 'create' | 'update'; content: string | Buffer }
  | { path: string; verb: 'keep' | 'skip'; reason: string };

export async function initCommand(args: string[]): Promise<number> {
  const { flags } = parseArguments(args, { yes: 'switch', legacy: 'list', 'dry-run': 'switch', action: 'text' });
  if (flags.action !== undefined && !/^[\w.-]+\/[\w./-]+@[\w./-]+$/.test(flags.action))
    throw new CheckError('`--action` must look like OWNER/REPO@TAG.');
  const { root } = locate(flags.directory);
  const files = new Files(workTree(root));
  const listed = await files.snapshot.list();
  const policy = await policyOf(files);
  const settings = await files.text(SETTINGS_FILE);
  const exists = (path: string): boolean => lstatSync(join(root, path), { throwIfNoEntry: false }) !== undefined;
  if (!settings && exists(SETTINGS_FILE))
    throw new CheckError(`${SETTINGS_FILE} is not a file inside the project. Nothing was written.`);
  const packageFolder = ['', ...listed.flatMap((path) => /^(.+\/)package\.json$/.exec(path)?.[1] ?? [])].find(
    (folder) => /^[\w./ -]*$/.test(folder) && exists(`${folder}node_modules/guardrails-check`),
  );
  const merged = withHook(settings, hookCommandLine(packageFolder ?? ''));

  const ruleGroups = await groupsFromRuleFiles(files);
  const candidates = [
    ...ruleGroups.flatMap(({ paths, origin }) => paths.map((glob) => ({ glob, reason: `named in ${origin}` }))),
    ...likelyLegacyFolders(listed.filter((path) => !ruleGroups.some((group) => group.contains(path)))),
  ];
  const given = flags.legacy?.flatMap((globs) => splitList(globs));
  const paths = policy.source
    ? []
    : (given ?? (flags.yes || flags['dry-run'] ? candidates.map(({ glob }) => glob) : await askForPaths(candidates)));
  const fault = paths.map(globFault).find(Boolean);
  if (fault) throw new CheckError(fault);
  const groups = policy.source ? policy.legacy : paths.length > 0 ? [createGroup({ paths }, POLICY_FILE)] : [];
  const schema =
    packageFolder === undefined
      ? `https://unpkg.com/guardrails-check@${VERSION}/dist/schema.json`
      : `./${packageFolder}node_modules/guardrails-check/dist/schema.json`;
  const workflows = await Promise.all(listed.filter(isWorkflow).map((path) => files.textIfReadable(path)));
  const gated = workflows.find((source) => gatesIn(source).length > 0)?.path;

  const unlessThere = (path: string, content: () => string, already?: string): Step =>
    exists(already ?? path)
      ? { path: already ?? path, verb: 'keep', reason: 'it is already there' }
      : { path, verb: 'create', content: content() };
  const steps: Step[] = [
    unlessThere(POLICY_FILE, () => policyText(paths, vendorFolders(listed.filter(globTest(paths))), schema)),
    merged === undefined
      ? { path: SETTINGS_FILE, verb: 'keep', reason: 'it already has the hook' }
      : {
          path: SETTINGS_FILE,
          verb: settings ? 'update' : 'create',
          content: encode(merged, settings?.encoding ?? 'utf8'),
        },
    groups.length > 0
      ? unlessThere(RULE_FILE, () => ruleText(groups), ruleGroups[0]?.origin)
      : { path: RULE_FILE, verb: 'skip', reason: 'there are no legacy paths' },
    unlessThere(WORKFLOW_FILE, () => workflowText(flags.action), gated),
  ];
  for (const step of steps) {
    if ('content' in step && !flags['dry-run']) writeAtomically(join(root, step.path), step.content);
    print(
      `${logLine(`${flags['dry-run'] ? 'would ' : ''}${step.verb.padEnd(6)}  ${step.path}${'reason' in step ? ` (${step.reason})` : ''}`)}\n`,
    );
  }

  const unused = policy.source
    ? (given ?? []).filter((glob) => !groups.some((group) => group.paths.includes(glob)))
    : [];
  const notes = [
    `Legacy paths: ${groups.flatMap((group) => group.paths).join(', ') || `none. Set them in ${POLICY_FILE}, then run this again for the rule`}.`,
    ...unused.map((glob) => `${POLICY_FILE} was left as it is, so add ${code(glob)} to it yourself.`),
    ...(packageFolder === undefined && !isInstalledGlobally()
      ? ['The hook needs the command: run `npm install --save-dev guardrails-check`, or install it with `--global`.']
      : []),
    flags['dry-run']
      ? 'Nothing was written.'
      : 'Next: run `guardrails doctor --run-hooks`, commit these files, and make the job `guardrails` a required check.',
  ];
  print(`\n${notes.map(logLine).join('\n')}\n`);
  return EXIT.passed;
}

/** npx puts its own short-lived copy on the PATH, and that does not count. */
function isInstalledGlobally(): boolean {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .some((folder) => !folder.includes('_npx') && existsSync(join(folder, 'guardrails')));
}
