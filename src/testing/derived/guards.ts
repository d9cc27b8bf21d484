// Each guard that the policy asks of our own hook holds.
import { isExclusion } from '../../core/globs.js';
import { code } from '../../core/wording.js';
import { samePolicies } from '../../engine/policies.js';
import { newFindings } from '../../hook/new-findings.js';
import { levelOf, type LegacyGroup, placeOfGroup, POLICY_FILE } from '../../policy/policy.js';
import { sampleFor } from '../../policy/samples.js';
import type { TestData } from '../../policy/schema.js';
import { overlay } from '../../snapshots/overlay.js';
import { type DataNode, entryOf, get } from '../../syntax/data.js';
import { testOf } from '../entries.js';
import { type TestedProject, WORK_BRANCH } from '../project.js';
import type { Place, Test, Untested } from '../trial.js';
import { readyMadeEntries } from './ready-made.js';
import { madeUpPath } from './samples.js';

type Planned = Place & ({ entry: TestData & { name: string } } | Pick<Untested, 'name' | 'reason'>);

/** A write that `check` would refuse. */
async function breakIn(group: LegacyGroup, { files: { snapshot }, paths, policy }: TestedProject): Promise<Planned> {
  const name = `Guardrails blocks a break in ${code(group.paths.join(', '))}`;
  const { path, violating = '' } = sampleFor({ ...policy, legacy: [group] }, paths) ?? {};
  const head = path && overlay(snapshot, new Map([[path, Buffer.from(violating)]]));
  const findings = head
    ? await newFindings({ head, base: { snapshot, changes: [{ after: path }] }, policies: samePolicies(policy) })
    : [];
  return findings.some(({ severity }) => severity === 'error')
    ? { ...placeOfGroup(group), entry: { name, write: path, content: violating, expect: 'blocked' } }
    : { ...placeOfGroup(group), name, reason: 'No sample is an error in this group.' };
}

/** `root` is the policy's. */
export async function guardTests(project: TestedProject, root: DataNode | undefined): Promise<(Test | Untested)[]> {
  const { policy, hooks } = project;
  const placeOf = (...keys: string[]): Place => ({
    path: policy.source?.path ?? POLICY_FILE,
    line: policy.source?.position(entryOf(get(root, ...keys.slice(0, -1)), keys.at(-1) ?? '')?.start ?? 0).line ?? 1,
  });
  const planned: Planned[] = [];
  for (const group of policy.legacy) planned.push(await breakIn(group, project));
  const isProtecting = levelOf(policy, { id: 'team/protect', severity: 'error' }) !== 'off';
  for (const glob of isProtecting ? policy.protect.filter((one) => !isExclusion(one)) : []) {
    const [name, path] = [`Guardrails protects ${code(glob)}`, madeUpPath(glob)];
    const write = (await project.files.resolve(path)).kind === 'directory' ? `${path}/sample.txt` : path;
    const isGuarded = policy.protects(write) && !policy.ignores(write);
    planned.push({
      ...placeOf('protect'),
      ...(isGuarded
        ? { entry: { name, write, content: 'sample\n', expect: 'blocked' } }
        : { name, reason: 'No sample path was found for it.' }),
    });
  }
  const { programs: [program] = [], wrapper, action } = policy.commands ?? {};
  if (program) {
    const entry = { name: `Guardrails keeps ${code(program)} off the host`, bash: `${program} sample`, hears: wrapper };
    planned.push({ ...placeOf('commands'), entry: action === 'block' ? { ...entry, expect: 'blocked' } : entry });
  }
  for (const { keys, ...sampled } of await readyMadeEntries(project)) planned.push({ ...placeOf(...keys), ...sampled });
  const isWired =
    hooks.some(({ isOurs }) => isOurs) ||
    project.configuration.settings.some(({ source }) => /guardrails\S*", *"hook|guardrails\S* hook/.test(source.text));
  const tests: (Test | Untested)[] = [];
  for (const one of planned) {
    const { path, line } = one;
    if (!('entry' in one)) tests.push(one);
    else if (!isWired)
      tests.push({
        path,
        line,
        name: one.entry.name,
        reason: "Guardrails' hook is not set up. `guardrails init` adds it.",
      });
    else {
      const test = await testOf({ branch: WORK_BRANCH, ...one.entry }, project, { path, line }, 'derived');
      // A deny rule or another hook may be stricter than the policy asks.
      const judge: Test['judge'] = (seen) => {
        const verdict = test.judge(seen);
        const isStricter = typeof verdict !== 'string' && test.expect === 'asked' && verdict.outcome === 'blocked';
        return isStricter ? { ...verdict, passed: true, details: [] } : verdict;
      };
      tests.push({ ...test, judge, trial: { ...test.trial, spellings: undefined } });
    }
  }
  return tests;
}
