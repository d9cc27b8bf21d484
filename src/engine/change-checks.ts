import { CONSTITUTION, isWorkflow } from '../analysis/paths.js';
import type { Reporter } from '../core/rule.js';
import type { Change } from '../core/snapshot.js';
import type { Source } from '../core/source.js';
import { groupsFor } from '../policy/groups.js';
import type { Policies } from '../policy/load.js';
import { levelOf, type Policy } from '../policy/policy.js';
import type { Inventory } from '../rules/claude/check.js';
import type { ChangedScript } from '../rules/legacy/duplicates.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import type { Side } from './side.js';

export interface Sides {
  base: Side;
  head: Side;
  changes: readonly Change[];
}

/** The rules that judge the change itself. What they report is new by its nature. */
export async function checkChange(
  sides: Sides,
  policies: Policies,
  inventories: { base?: Inventory; head?: Inventory },
  report: Reporter,
): Promise<void> {
  const { base, head, changes } = sides;
  const fingerprint = ({ source, legacy }: Policy): string =>
    JSON.stringify([source?.text, legacy.map(({ paths }) => paths)]);
  if (policies.base && fingerprint(policies.base) !== fingerprint(policies.head)) {
    const { checkLoosening } = await import('../rules/policy/loosening.js');
    checkLoosening(policies.base, policies.head, await head.files.snapshot.list(), report);
  }
  if (inventories.base && inventories.head) {
    const { checkClaudeWeakening } = await import('../rules/policy/claude-weakening.js');
    await checkClaudeWeakening(
      inventories.base,
      inventories.head,
      async (source) => (await head.files.textIfReadable(source.path)) ?? source,
      report,
    );
  }
  const workflows = changes
    .map(({ before, after }) => ({
      before: isWorkflow(before) ? before : undefined,
      after: isWorkflow(after) ? after : undefined,
    }))
    .filter(({ before, after }) => before ?? after);
  const [first] = workflows.flatMap(({ before }) => before ?? []);
  if (first)
    await head.attempt('policy/', first, async () =>
      (await import('../rules/policy/workflows.js')).checkWorkflows(workflows, base.files, head.files, report),
    );
  if (changes.some(({ after }) => after === CONSTITUTION)) {
    await head.attempt('speckit/', CONSTITUTION, async () =>
      (await import('../rules/speckit/check.js')).checkVersionBump(base.files, head.files, report),
    );
  }
  for (const { before, after } of changes) {
    const source =
      after && Object.values(head.checked).some((paths) => paths.has(after))
        ? await head.files.textIfReadable(after)
        : undefined;
    if (!source?.text.includes('-disable')) continue;
    const { checkNewSuppressions } = await import('../rules/policy/new-suppressions.js');
    await head.attempt('policy/', source.path, async () =>
      checkNewSuppressions(before ? await base.files.textIfReadable(before) : undefined, source, report),
    );
  }
}

export async function checkDuplicates({ base, head, changes }: Sides): Promise<void> {
  const { policy, files } = head;
  if (levelOf(policy, { id: 'legacy/duplicate-code', severity: 'notice' }) === 'off') return;
  for (const group of policy.legacy) {
    const isScript = (path: string): boolean =>
      legacyKindOf(path) === 'script' &&
      !/[.-]min\.js$/i.test(path) &&
      groupsFor([group], path).length > 0 &&
      !policy.ignores(path);
    const changed: ChangedScript[] = [];
    for (const { before, after } of changes) {
      const source = after && isScript(after) ? await files.textIfReadable(after) : undefined;
      if (source)
        changed.push({ source, before: (before ? await base.files.textIfReadable(before) : undefined)?.text ?? '' });
    }
    const [first] = changed;
    if (!first) continue;
    const others = async function* (): AsyncIterable<Source> {
      const paths = (await head.group(group).scriptPaths()).filter(
        (path) => isScript(path) && !changed.some(({ source }) => source.path === path),
      );
      for (const source of await Promise.all(paths.map((path) => files.textIfReadable(path)))) if (source) yield source;
    };
    const { reportDuplicates } = await import('../rules/legacy/duplicates.js');
    await head.attempt('legacy/', first.source.path, () =>
      reportDuplicates(changed, others, group.duplicateTokens, head.report),
    );
  }
}
