import { locate } from '../api.js';
import { groupBy } from '../core/collections.js';
import { CheckError } from '../core/errors.js';
import { Files } from '../core/files.js';
import type { Finding } from '../core/report.js';
import { pathsOf } from '../core/snapshot.js';
import { plural } from '../core/wording.js';
import { Comparison } from '../engine/comparison.js';
import { policyOf, samePolicies } from '../engine/policies.js';
import type { Policy } from '../policy/policy.js';
import { logJson, logLine } from '../report/text-safety.js';
import { familiesFor, withFollowers } from '../rules/catalog.js';
import { type Commit, commitsSince, History } from '../snapshots/history.js';
import { EMPTY_SNAPSHOT } from '../snapshots/memory.js';
import { Repository } from '../snapshots/repository.js';
import { isRepository } from '../snapshots/root.js';
import { workTree } from '../snapshots/work-tree.js';
import { parseArguments } from './arguments.js';
import { EXIT, print } from './output.js';

interface Audited extends Omit<Commit, 'changes'> {
  /** The guarded files that it touched. */
  files: string[];
  introduced: Pick<Finding, 'rule' | 'severity' | 'path' | 'line' | 'message'>[];
  removed: number;
}

export async function auditCommand(args: string[]): Promise<number> {
  const { flags } = parseArguments(args, { since: 'text', format: ['text', 'json'] });
  if (flags.since === undefined)
    throw new CheckError('Say where to start: `--since 2026-01-01`, `--since "3 months ago"` or `--since REF`.');
  const { root } = locate(flags.directory);
  if (!isRepository(root)) throw new CheckError('`audit` replays history, and this folder is not in a git repository.');
  // Today's policy, since the history is usually older than any.
  const policy = await policyOf(new Files(workTree(root)));
  const repository = new Repository(root);
  try {
    const listed = await commitsSince(repository, flags.since);
    // The oldest commit of a shallow clone only seems to add everything.
    const commits = (await repository.isShallow()) ? listed.filter(({ parent }) => parent) : listed;
    const history = new History(repository);
    const audited: Audited[] = [];
    for (const [index, commit] of commits.entries()) {
      if (process.stderr.isTTY) process.stderr.write(`\rReplaying commit ${index + 1} of ${commits.length}`);
      const result = await audit(history, commit, policy);
      if (result) audited.push(result);
    }
    if (process.stderr.isTTY) process.stderr.write('\r\x1B[K');
    const totals = {
      commits: commits.length,
      touched: audited.length,
      introducing: audited.filter(({ introduced }) => introduced.length > 0).length,
      removing: audited.filter(({ removed }) => removed > 0).length,
    };
    const notes = [
      ...(commits.length < listed.length
        ? ['This clone is shallow, so the history before its oldest commit is left out.']
        : []),
      ...(policy.legacy.length === 0 ? ['No legacy paths are set, so only configuration was replayed.'] : []),
    ];
    print(
      flags.format === 'json'
        ? logJson({ version: 1, since: flags.since, totals, commits: audited, notes })
        : describe(audited, totals, notes),
    );
    return EXIT.passed;
  } finally {
    repository.close();
  }
}

async function audit(history: History, { changes, ...commit }: Commit, policy: Policy): Promise<Audited | undefined> {
  const isChecked = (path: string): boolean =>
    !policy.ignores(path) &&
    // A file that a group ignores is watched only for its polyfills.
    familiesFor([path], policy).some((family) => !family.followsOthers && (family.reads?.(path, policy) ?? true));
  const files = pathsOf(changes).filter(isChecked);
  if (files.length === 0) return undefined;
  const { findings, fixed } = await new Comparison({
    base: { snapshot: commit.parent ? history.snapshot(commit.parent) : EMPTY_SNAPSHOT, changes },
    head: history.snapshot(commit.commit),
    policies: samePolicies(policy),
    families: withFollowers(familiesFor(pathsOf(changes), policy)),
  }).outcome();
  const introduced = findings.filter(({ status, severity }) => status === 'new' && severity !== 'notice');
  return {
    ...commit,
    files,
    introduced: introduced.map(({ rule, severity, path, line, message }) => ({ rule, severity, path, line, message })),
    removed: fixed,
  };
}

function describe(
  audited: readonly Audited[],
  totals: Record<'commits' | 'touched' | 'introducing' | 'removing', number>,
  notes: readonly string[],
): string {
  const rows = audited.flatMap(({ commit, date, subject, introduced, removed }) => {
    const tally =
      [introduced.length > 0 ? `+${introduced.length}` : '', removed > 0 ? `-${removed}` : '']
        .filter(Boolean)
        .join(' ') || 'clean';
    const rules = [...groupBy(introduced, ({ rule }) => rule)].map(
      ([rule, group]) => `${' '.repeat(32)}${rule} × ${group.length}, first at ${group[0]?.path}:${group[0]?.line}`,
    );
    return [`${commit.slice(0, 7)}  ${date}  ${tally.padEnd(9)}  ${subject}`, ...rules];
  });
  const summary = `Of ${plural(totals.commits, 'commit')}, ${totals.touched} touched guarded files: ${totals.introducing} brought violations in, and ${totals.removing} removed some.`;
  return `${[...rows, ...(rows.length > 0 ? [''] : []), summary, ...notes].map(logLine).join('\n')}\n`;
}
