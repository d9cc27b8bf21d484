import { locate } from '../api.js';
import { plural } from '../core/wording.js';
import { filesOf } from '../core/files.js';
import { policyOf } from '../engine/policies.js';
import { type LogEntry, readLog } from '../hook/log.js';
import { guardsIn, type Policy } from '../policy/policy.js';
import { workTree } from '../snapshots/work-tree.js';
import { logJson, logLine } from '../report/text-safety.js';
import { parseArguments } from './arguments.js';
import { EXIT, print } from './output.js';

export async function statsCommand(args: string[]): Promise<number> {
  const { flags } = parseArguments(args, { format: ['text', 'json'] });
  const { root } = locate(flags.directory);
  const { entries, unreadable } = readLog(root);
  const edits = { checked: 0, passedFirstTime: 0, passedAfterBlock: 0, blocked: 0 };
  const commands = { warned: 0, blocked: 0 };
  const rules = new Map<string, { blocked: number; warned: number }>();
  const afterTheFact = { caught: 0 };
  const awaitingRetry = new Set<string>();
  for (const { session, path, outcome, rules: ids } of entries) {
    const count = outcome === 'blocked' ? 'blocked' : 'warned';
    if (outcome === 'caught') {
      afterTheFact.caught++;
      continue;
    }
    if (path === undefined) {
      commands[count]++;
      continue;
    }
    for (const id of ids)
      rules.set(id, { blocked: 0, warned: 0, ...rules.get(id), [count]: (rules.get(id)?.[count] ?? 0) + 1 });
    edits.checked++;
    const key = `${session} ${path}`;
    if (outcome === 'blocked') {
      edits.blocked++;
      awaitingRetry.add(key);
    } else edits[awaitingRetry.delete(key) ? 'passedAfterBlock' : 'passedFirstTime']++;
  }
  const byRule = [...rules]
    .map(([rule, counts]) => ({ rule, ...counts }))
    .sort((a, b) => b.blocked - a.blocked || b.warned - a.warned);
  // The log is worth reading even under a policy that is not.
  const policy = await policyOf(filesOf(workTree(root))).catch(() => undefined);
  const guards = interventionsIn(entries, policy);
  const since = entries[0]?.time;

  if (flags.format === 'json')
    print(logJson({ version: 1, since, edits, commands, afterTheFact, rules: byRule, guards, unreadable }));
  else if (since === undefined)
    print(
      'The hook has logged nothing here yet. It logs edits to guarded files, unless `log: false` or GUARDRAILS_LOG=0 is set.\n',
    );
  else {
    const row = (count: number, label: string): string =>
      `${String(count).padStart(7)}  ${label}${edits.checked > 0 ? ` (${Math.round((100 * count) / edits.checked)}%)` : ''}`;
    const lines = [
      `${plural(edits.checked, 'edit')} checked since ${since.slice(0, 10)}`,
      row(edits.passedFirstTime, 'passed first time'),
      row(edits.blocked, 'blocked'),
      row(edits.passedAfterBlock, 'passed after a block'),
      ...(byRule.length > 0 ? ['', 'Blocked   Warned  Rule'] : []),
      ...byRule.map(
        ({ rule, blocked, warned }) => `${String(blocked).padStart(7)}  ${String(warned).padStart(7)}  ${rule}`,
      ),
      ...(guards.length > 0 ? ['', 'Blocked    Asked     Told  Guard, or rule after the fact'] : []),
      ...guards.map(
        ({ guard, blocked, asked, told }) =>
          `${[blocked, asked, told].map((count) => String(count).padStart(7)).join('  ')}  ${guard}`,
      ),
      ...(commands.warned + commands.blocked > 0
        ? ['', `Commands: ${commands.blocked} blocked, ${commands.warned} warned`]
        : []),
      ...(afterTheFact.caught > 0 ? ['', `Caught after the fact: ${plural(afterTheFact.caught, 'write')}`] : []),
      ...(unreadable > 0 ? ['', `${plural(unreadable, 'line')} of the log could not be read.`] : []),
    ];
    print(`${lines.map(logLine).join('\n')}\n`);
  }
  return EXIT.passed;
}

/** How often each guard stepped in, other than at an edit. One that never had to is listed too. */
function interventionsIn(entries: readonly LogEntry[], policy: Policy | undefined) {
  const configured = policy ? guardsIn(policy.guards).map((key) => `guards/${key}`) : [];
  if (policy?.together.length) configured.push('team/together');
  const others = entries.filter(({ path, outcome }) => path === undefined || outcome === 'caught');
  return [...new Set([...configured, ...others.flatMap(({ rules }) => rules)])].map((guard) => {
    const count = (wanted: LogEntry['outcome']): number =>
      others.filter(({ rules, outcome }) => outcome === wanted && rules.includes(guard)).length;
    // The log has one word for a question to the user and a remark to Claude.
    const [asked, reminded] = guard === 'commands' ? [0, count('warned')] : [count('warned'), 0];
    return { guard, blocked: count('blocked'), asked, told: reminded + count('caught') };
  });
}
