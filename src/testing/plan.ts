// Reads a project, and lists the tests of its policy and those that follow from its set-up.
import { posix } from 'node:path';
import { configurationOf } from '../analysis/claude/configuration.js';
import { filesOf } from '../core/files.js';
import type { Snapshot } from '../core/snapshot.js';
import { Comparison } from '../engine/comparison.js';
import { policyOf, samePolicies } from '../engine/policies.js';
import { FAMILIES, withFollowers } from '../rules/catalog.js';
import { workTree } from '../snapshots/work-tree.js';
import { get, itemsOf } from '../syntax/data.js';
import { parseYaml } from '../syntax/yaml.js';
import { type Contents, contentsOf } from './copy.js';
import { contextTests } from './derived/context.js';
import { guardTests } from './derived/guards.js';
import { hookTests } from './derived/hooks.js';
import { testOf } from './entries.js';
import type { TestedProject } from './project.js';
import { type SetUp, setUpOf } from './set-up.js';
import type { Test, Untested } from './trial.js';

export interface Plan {
  project: TestedProject;
  setUp: SetUp;
  contents: Contents;
  tests: Test[];
  untested: Untested[];
}

const PERSONAL = /(^|\/)(settings\.local\.json|CLAUDE\.local\.md)$/;

/** The project as the copy will have it: what git holds or would add, less the user's own settings. */
async function shared(disk: Snapshot): Promise<Snapshot> {
  const paths: string[] = [];
  for (const path of await disk.list()) if (!PERSONAL.test(path) || (await disk.isTracked(path))) paths.push(path);
  const held = new Set(['.', ...paths]);
  for (const path of held) held.add(posix.dirname(path));
  return {
    ...disk,
    list: async () => paths,
    kind: async (path) => (held.has(path) ? disk.kind(path) : undefined),
    children: async (folder) => (await disk.children(folder)).filter((name) => held.has(posix.join(folder, name))),
  };
}

/** `program` is Claude Code, and `home` the folder of this Guardrails. */
export async function planOf(root: string, program: string, home: string): Promise<Plan> {
  const disk = workTree(root);
  const head = await shared(disk);
  const files = filesOf(head);
  const policy = await policyOf(filesOf(disk));
  const configuration = await configurationOf({ files, policy });
  const families = withFollowers(FAMILIES.filter(({ name }) => name === 'claude'));
  const findings = await new Comparison({ head, policies: samePolicies(policy), families }).findings();
  const setUp = setUpOf(configuration, program, home);
  const project: TestedProject = {
    files,
    paths: await head.list(),
    policy,
    configuration,
    hooks: setUp.hooks,
    findings: findings.filter(({ severity }) => severity !== 'notice'),
    textAt: ({ path, line, column }) => {
      const source = configuration.settings.find((file) => file.source.path === path)?.source;
      return source?.text.slice(source.lineSpan(line).start + column - 1, source.lineSpan(line).end) ?? '';
    },
  };
  const { source } = policy;
  const { root: tree } = parseYaml(source?.text ?? '');
  const all: (Test | Untested)[] = [];
  for (const [at, entry] of policy.tests.entries()) {
    const line = source?.position(itemsOf(get(tree, 'tests'))[at]?.start ?? 0).line ?? 1;
    all.push(await testOf(entry, project, { path: source?.path ?? '', line }, 'policy'));
  }
  all.push(
    ...(await guardTests(project, tree)),
    ...(await hookTests(project)),
    ...(await contextTests(project, setUp.launch.plugins)),
  );
  const copied = [...new Set([...project.paths, ...(source ? [source.path] : [])])];
  return {
    project,
    setUp,
    contents: await contentsOf(root, copied, setUp.hooks.map(({ text }) => text).join(' ')),
    tests: all.filter((one) => 'trial' in one),
    untested: all.filter((one) => 'reason' in one),
  };
}
