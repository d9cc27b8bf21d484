import { startsLike } from '../../analysis/command-line/matching.js';
import { readCommandLine } from '../../analysis/command-line/runs.js';
import { branchTest, isExclusion, narrowings, nameGlobTest, type PathTest } from '../../core/globs.js';
import { code } from '../../core/wording.js';
import type { Policy } from '../../policy/policy.js';

/** What a change takes away, and the keys in the policy under which to show it. */
export type Loss = [what: string, ...keys: string[]];

/** As `narrowings`, less the globs that a wider one has taken over, and the exceptions that except nothing guarded. */
function lostGlobs(
  before: readonly string[],
  after: readonly string[],
  testOf: (globs: readonly string[]) => PathTest,
): string[] {
  const [was, is] = [testOf(before), testOf(after)];
  return narrowings(before, after).flatMap((glob) => {
    const name = glob.replace(/^!/, '');
    // A wildcard stands as a character that only a wildcard matches.
    const samples = ['\0', '\0/\0'].map((depth) => name.replaceAll('**', depth).replace(/[*?]/g, '\0\0'));
    const isHarmless = isExclusion(glob)
      ? !/[*?[{]/.test(name) && !was(name)
      : samples.every(is) && testOf([name])(samples[0] ?? '');
    return isHarmless ? [] : name;
  });
}

const runsIn = async (line = '') => (await readCommandLine(line, { folder: '/', root: '/', environment: {} })).runs;

export async function lostGuards({ guards: was }: Policy, { guards: is }: Policy): Promise<Loss[]> {
  const losses: Loss[] = [
    ...lostGlobs(was.branches, is.branches, branchTest).map((name): Loss => [
      `lets Claude commit and push on ${code(name)}`,
      'guards',
      'branches',
    ]),
    ...lostGlobs(was.secrets, is.secrets, nameGlobTest).map((glob): Loss => [
      `lets Claude read ${code(glob)}`,
      'guards',
      'secrets',
    ]),
  ];
  if (was.destructive && !is.destructive)
    losses.push(['lets Claude run destructive commands without asking', 'guards', 'destructive']);
  const forbidden = (await Promise.all(is.forbid.map(({ command }) => runsIn(command)))).flatMap((runs) =>
    runs.slice(0, 1),
  );
  for (const { command } of was.forbid) {
    const [old] = await runsIn(command);
    if (old && !forbidden.some((named) => startsLike(named, old)))
      losses.push([`no longer forbids ${code(command)}`, 'guards', 'forbid']);
  }
  const stepsOf = (line: string | undefined): string[] => line?.split('&&').map((step) => step.trim()) ?? [];
  // After `||`, `;` or a pipe, a failure of an earlier step may not count.
  const hidesFailure = is.beforeCommit !== was.beforeCommit && was.beforeCommit && /[|;\n]/.test(is.beforeCommit ?? '');
  const isKept = !hidesFailure && stepsOf(was.beforeCommit).every((step) => stepsOf(is.beforeCommit).includes(step));
  if (!isKept)
    losses.push([`no longer asks for ${code(was.beforeCommit ?? '')} before a commit`, 'guards', 'beforeCommit']);
  return losses;
}

export function lostCouplings(base: Policy, head: Policy): Loss[] {
  return base.together.flatMap(({ changed, needs }): Loss[] => {
    // The more files can meet the need, the less it asks.
    const heirs = head.together.filter((next) => lostGlobs(next.needs, needs, nameGlobTest).length === 0);
    const isKept = heirs.some((next) => lostGlobs(changed, next.changed, nameGlobTest).length === 0);
    return isKept ? [] : [[`lets ${code(changed.join(', '))} change without ${code(needs.join(', '))}`, 'together']];
  });
}
