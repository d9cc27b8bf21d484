// Each hook starts, and ends without a fault, on an ordinary call.
import { exactNames, matches } from '../../analysis/claude/matchers.js';
import { parsePermissionRule } from '../../analysis/claude/tools.js';
import { own } from '../../core/collections.js';
import { code } from '../../core/wording.js';
import { POLICY_FILE } from '../../policy/policy.js';
import { decisionOn } from '../decision.js';
import { isOnHook, isOnWiring } from '../expectations.js';
import { answerOf, describeEnd, describeHook, isFaulty, isReported, nameRuns } from '../hook-runs.js';
import { type TestedProject, WORK_BRANCH } from '../project.js';
import type { KnownHook } from '../set-up.js';
import type { Observation, Place, Test, Trial, Untested, Verdict } from '../trial.js';
import { ordinaryCall, SAMPLE_TOOLS } from './samples.js';

/** A trial that fires a hook's event, or the reason why there is none. */
type Occasion = (hook: KnownHook, project: TestedProject) => Promise<Omit<Trial, 'branch'> | string>;

const NO_CALL = 'No ordinary call is known that its matcher takes.';

function toolFor({ matcher, event, condition }: KnownHook): string | undefined {
  const named =
    exactNames(matcher, event) ??
    matcher.split('|').map((one) => one.replace(/[\^$()]/g, '').replaceAll('.*', 'sample'));
  const ofMcp = named
    .filter((name) => /^mcp__[\w-]+$/.test(name))
    .flatMap((name) => [name, `${name}__sample`])
    .filter((name) => /^mcp__.+__./.test(name));
  const asked = parsePermissionRule(condition ?? '')?.tool;
  const isNamed = (tool: string): boolean =>
    matches(matcher, event, tool) || (tool === 'Agent' && matches(matcher, event, 'Task'));
  return [...SAMPLE_TOOLS, ...ofMcp].find((tool) => isNamed(tool) && (!asked || asked === tool));
}

const onCall: Occasion = async (hook, project) => {
  const tool = toolFor(hook);
  return tool ? ordinaryCall(tool, hook.condition, project) : NO_CALL;
};

const onSubagent: Occasion = async ({ matcher, event }, project) => {
  const agents = project.configuration.folders.flatMap((folder) => folder.agents).map(({ name }) => name);
  const type = ['general-purpose', 'Explore', 'Plan', ...agents].find((name) => matches(matcher, event, name));
  const { call } = await ordinaryCall('Agent', undefined, project);
  return type ? { call: { ...call, input: { ...call.input, subagent_type: type } } } : NO_CALL;
};

const OCCASIONS: Record<string, Occasion> = {
  SessionStart: async ({ matcher, event }) => {
    const source = ['startup', 'clear', 'compact'].find((one) => matches(matcher, event, one));
    if (!source) return 'No session is resumed here.';
    return source === 'startup' ? {} : { runsToEnd: true, then: source === 'clear' ? '/clear' : '/compact' };
  },
  UserPromptSubmit: async () => ({}),
  Stop: async () => ({ runsToEnd: true }),
  PreToolUse: onCall,
  PostToolUse: onCall,
  PostToolBatch: (_, project) => ordinaryCall('Bash', undefined, project),
  // Claude Code asks about no command that only reads.
  PermissionRequest: async (hook, project) =>
    toolFor(hook) === 'Bash' && !hook.condition
      ? { call: { tool: 'Bash', input: { command: 'make sample' } } }
      : onCall(hook, project),
  PostToolUseFailure: async ({ matcher, event }) =>
    matches(matcher, event, 'Read')
      ? { call: { tool: 'Read', input: { file_path: 'no-such-file' } } }
      : 'No command runs here, so none fails.',
  SubagentStart: onSubagent,
  SubagentStop: onSubagent,
};

/** Why the hook had no occasion to start, if it had none. */
function missedOccasion({ event, condition }: KnownHook, { call }: Trial, seen: Observation): string | undefined {
  const { record } = seen;
  if (seen.hasTimedOut) return 'Another hook did not end in time.';
  if (condition) return `No call was found that its \`if\` admits.`;
  if (!call)
    return seen.hooks.some((run) => run.event === 'UserPromptSubmit' && answerOf(run) === 'deny')
      ? 'A hook blocked the prompt.'
      : undefined;
  if (!record || !decisionOn(record, seen.rules, []).outcome)
    return `Claude Code did not take a call of ${code(call.tool)}.`;
  if (event === 'PermissionRequest') return record.prompt ? undefined : 'Claude Code asked nothing about the call.';
  const isOver =
    event === 'PreToolUse'
      ? record.decision?.source === 'config' && !record.decision.isAccepted
      : event === 'PostToolUseFailure'
        ? !record.decision?.isAccepted
        : record.isError;
  return isOver ? `The call of ${code(call.tool)} was refused or failed before that.` : undefined;
}

function judge(hook: KnownHook, trial: Trial, seen: Observation, hooks: readonly KnownHook[]): Verdict | string {
  const runs = nameRuns(seen.hooks, hooks, trial.call).filter(({ event }) => event === hook.event);
  const run = runs.find(({ handlers }) => handlers.includes(hook));
  const by = describeHook(hook);
  if (!run) {
    if (runs.some(({ handlers }) => handlers.length === 0))
      return 'Its run could not be told from those of the other hooks.';
    return (
      missedOccasion(hook, trial, seen) ?? {
        outcome: 'not-run',
        passed: false,
        details: ['Claude Code did not start it.'],
      }
    );
  }
  if (!run.end && !seen.hasTimedOut) return 'It runs in the background, and had not ended.';
  const { command, file_path: path } = trial.call?.input ?? {};
  const on = trial.call
    ? `On ${trial.call.tool}${(command ?? path) ? ` ${code(String(command ?? path))}` : ''}, it`
    : 'It';
  if (isFaulty(run)) return { outcome: 'fails', passed: false, by, details: [`${on} ${describeEnd(run)}.`] };
  const objects = answerOf(run) === 'deny' && !hook.condition;
  return { outcome: 'runs', passed: true, by, warnings: objects ? [`${on} objects: it ${describeEnd(run)}.`] : [] };
}

function placeOf({ wired }: KnownHook): Place {
  return wired
    ? { path: wired.file.source.path, line: wired.file.source.position(wired.handler.start).line }
    : { path: POLICY_FILE, line: 1 };
}

export async function hookTests(project: TestedProject): Promise<(Test | Untested)[]> {
  const tests: (Test | Untested)[] = [];
  for (const hook of project.hooks) {
    const about = { ...placeOf(hook), name: `${describeHook(hook)} runs` };
    const occasion = isReported(hook)
      ? ((await own(OCCASIONS, hook.event)?.(hook, project)) ?? `No trial shows a hook on ${hook.event}.`)
      : `A hook of the type ${code(hook.type)} needs a real model or server.`;
    if (typeof occasion === 'string') tests.push({ ...about, reason: occasion });
    else {
      const trial = { branch: WORK_BRANCH, ...occasion };
      tests.push({
        ...about,
        origin: 'derived',
        expect: 'runs',
        trial,
        judge: (seen) => judge(hook, trial, seen, project.hooks),
        concerns: (finding) => isOnHook(hook, finding) || isOnWiring(finding),
      });
    }
  }
  const inFrontmatter = project.configuration.hooks.filter(
    ({ owner, file }) => /^(skill|agent)$/.test(owner) && file.home === '',
  );
  return [
    ...tests,
    ...inFrontmatter.map(({ file: { source }, handler, event, owner }) => ({
      path: source.path,
      line: source.position(handler.start).line,
      name: `the ${event} hook of ${code(source.path, 200)} runs`,
      reason: `It holds only while its ${owner} is at work.`,
    })),
  ];
}
