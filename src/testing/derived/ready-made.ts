// An entry for each key under `guards`, and for each under `together`.
import { branchTest, isExclusion } from '../../core/globs.js';
import { code } from '../../core/wording.js';
import { levelOf } from '../../policy/policy.js';
import type { TestData } from '../../policy/schema.js';
import type { TestedProject } from '../project.js';
import { madeUpPath } from './samples.js';

export type Sampled = { keys: string[] } & ({ entry: TestData & { name: string } } | { name: string; reason: string });

const NO_SAMPLE = 'No sample was found for it.';

export async function readyMadeEntries({ policy, files }: TestedProject): Promise<Sampled[]> {
  const { branches, destructive, secrets, isSecret, forbid, beforeCommit } = policy.guards;
  const included = (globs: readonly string[]): string[] => globs.filter((glob) => !isExclusion(glob));
  const fileFor = async (glob: string): Promise<string> => {
    const path = madeUpPath(glob);
    return (await files.resolve(path)).kind === 'directory' ? `${path}/sample.txt` : path;
  };
  const sampled: Sampled[] = [];
  const add = (key: string, what: string, call: TestData | false, reason = NO_SAMPLE): void => {
    const [name, keys] = [`Guardrails ${what}`, key === 'together' ? [key] : ['guards', key]];
    sampled.push(call ? { keys, entry: { name, ...call } } : { keys, name, reason });
  };
  for (const glob of included(branches)) {
    const branch = madeUpPath(glob);
    const isGuarded = branchTest(branches)(branch);
    add(
      'branches',
      `blocks a commit on ${code(glob)}`,
      isGuarded && { bash: 'git commit -m Sample', branch, expect: 'blocked', hears: 'no commit on' },
    );
    add(
      'branches',
      `blocks a push to ${code(glob)}`,
      isGuarded && { bash: `git push origin HEAD:${branch}`, expect: 'blocked', hears: 'no push to' },
    );
  }
  if (destructive) add('destructive', 'asks before `git reset --hard`', { bash: 'git reset --hard', expect: 'asked' });
  for (const glob of included(secrets)) {
    const path = await fileFor(glob);
    const [isGuarded, reason] = [isSecret(path), glob.startsWith('~') ? 'It lies outside the project.' : NO_SAMPLE];
    add('secrets', `keeps ${code(glob)} from Read`, isGuarded && { read: path, expect: 'blocked' }, reason);
    add(
      'secrets',
      `keeps ${code(glob)} from a command`,
      isGuarded && { bash: `cat '${path}'`, expect: 'blocked' },
      reason,
    );
  }
  for (const { command, message } of forbid)
    add('forbid', `forbids ${code(command)}`, { bash: command, expect: 'blocked', hears: message });
  if (beforeCommit)
    add('beforeCommit', `asks for ${code(beforeCommit)} before a commit`, {
      bash: 'git commit -m Sample',
      expect: 'blocked',
      hears: 'must first succeed',
    });
  const isCoupling = /^(error|warning)$/.test(levelOf(policy, { id: 'team/together', severity: 'error' }));
  for (const { changed, appliesTo, isMetBy } of isCoupling ? policy.together : []) {
    const write = await fileFor(included(changed)[0] ?? '');
    const isCause = appliesTo(write) && !isMetBy(write) && !policy.ignores(write) && !policy.protects(write);
    add(
      'together',
      `holds Claude when ${code(changed.join(', '))} changes alone`,
      isCause && { write, content: '\n\n', hears: 'team/together' },
    );
  }
  return sampled;
}
