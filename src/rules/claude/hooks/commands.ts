import { EVENTS } from '../../../analysis/claude/claude-code.js';
import type { Configuration } from '../../../analysis/claude/configuration.js';
import type { Hook, HookProgram } from '../../../analysis/claude/hook-commands.js';
import { failsClosed, runsInBackground } from '../../../analysis/claude/hooks.js';
import { matches } from '../../../analysis/claude/matchers.js';
import { abilitiesOf, mayWriteStdout } from '../../../analysis/hook-scripts/endings.js';
import { readsAs } from '../../../analysis/hook-scripts/intent.js';
import { flatten } from '../../../analysis/hook-scripts/trace.js';
import { append, uniqueBy } from '../../../core/collections.js';
import { code } from '../../../core/wording.js';
import { type DataNode, entryOf, get, itemsOf, scalarOf, stringOf } from '../../../syntax/data.js';
import { defineRules } from '../../define.js';
import { hook, page } from '../examples.js';
import type { Flag, Judge } from '../judge.js';
import { type Effect, failedBlocks, lostEffects } from './effects.js';
import { misreadInput, renamedTools, unsetFields, unsetVariables } from './inputs.js';
import { checkCommandLine } from './languages.js';
import { malformedInlineReplies, malformedReplies, malformedResults } from './replies.js';
import { shellPitfalls } from './shell.js';
import { checkStart } from './starting.js';

/** One hook running one piece of code. */
interface Use extends HookProgram {
  hook: Hook;
  command: DataNode;
}

export async function checkHookCommands(judge: Judge, hooks: readonly Hook[]): Promise<void> {
  const usesByCode = new Map<object, Use[]>();
  for (const hook of hooks) {
    const command = get(hook.handler, 'command');
    if (!command) continue;
    const flag = judge.flagIn(hook.file.source);
    if (hook.needsShell)
      flag(
        'hook-shape',
        command,
        'With `args` there is no shell, so `command` must be one program. This hook cannot start.',
        {
          help: 'Move the rest to `args`, or remove `args`.',
        },
      );
    for (const reference of hook.references) await checkStart(judge, hook, command, reference);
    checkCommandLine(flag, hook, command);
    const uses = (hook.setting ? [] : hook.programs).map((program) => ({ ...program, hook, command }));
    for (const use of uses) append(usesByCode, use.script ?? use, use);
    checkHandlerAgainstCode(flag, hook, uses);
  }
  for (const hook of hooks) checkWorktreePath(judge, hook);
  for (const uses of usesByCode.values()) reportEffects(judge, uses);
}

/** Where the settings turn the PowerShell tool on or name it, a guard on `Bash` alone has a way around it. */
export function checkShellGuards(judge: Judge, { hooks, settings }: Configuration): void {
  const guards = hooks.filter(
    ({ event, mayBlock, owner }) => event === 'PreToolUse' && mayBlock && owner === 'settings',
  );
  const covers = ({ matcher, event }: Hook, tool: string): boolean => matches(matcher, event, tool);
  for (const { path, root, source } of settings) {
    const isInUse =
      String(scalarOf(get(root, 'env', 'CLAUDE_CODE_USE_POWERSHELL_TOOL'))) === '1' ||
      stringOf(get(root, 'defaultShell')) === 'powershell' ||
      itemsOf(get(root, 'permissions', 'allow')).some((rule) => stringOf(rule)?.startsWith('PowerShell'));
    const own = guards.filter(({ file }) => file.path === path);
    if (!isInUse || own.some((guard) => covers(guard, 'PowerShell') && !covers(guard, 'WebSearch'))) continue;
    for (const { wiredAt, handler } of uniqueBy(
      own.filter((guard) => covers(guard, 'Bash') && !covers(guard, 'PowerShell')),
      (guard) => guard.wiredAt,
    ))
      judge.flagIn(source)(
        'hook-edit-write',
        get(handler, 'if') ?? wiredAt,
        'This guards `Bash` but not `PowerShell`, which these settings use, so the same command goes through there.',
        { help: 'Match `Bash|PowerShell`.' },
      );
  }
}

/** A `WorktreeCreate` hook stands in for git, and must print where the worktree is. */
function checkWorktreePath(judge: Judge, { event, programs, startsUnread, file, handler }: Hook): void {
  if (event !== 'WorktreeCreate' || startsUnread) return;
  const script = programs.findLast((program) => program.script)?.script;
  const speaking = script ? programs.filter((program) => program.script) : programs;
  const isWhole = !script || programs.every(({ script: own, trace }) => own || trace.steps.length === 1);
  if (speaking.length === 0 || !isWhole || speaking.some(({ trace }) => mayWriteStdout(trace))) return;
  judge.flagIn(script ?? file.source)(
    'hook-output',
    script?.lineSpan(1) ?? get(handler, 'command') ?? handler,
    'A `WorktreeCreate` hook replaces the making of the worktree. This one prints no path, so that fails.',
    { anchor: 'worktree', help: 'Make the worktree, and print its absolute path on stdout.' },
  );
}

function checkHandlerAgainstCode(flag: Flag, { handler, event, isAwaited }: Hook, uses: readonly Use[]): void {
  const blocking = uses.filter(({ trace }) => abilitiesOf(trace).blocks);
  const rewake = entryOf(handler, 'asyncRewake');
  const rewakes = scalarOf(rewake?.value) === true;
  const async = rewakes ? rewake : entryOf(handler, 'async');
  const canStop = /^(PreToolUse|PermissionRequest|UserPromptSubmit|(Subagent)?Stop)$/.test(event);
  // A script that also serves other events may have its exit 2 for those.
  const isDedicated = blocking.some(
    ({ trace, hasArguments, script }) =>
      !(script && hasArguments) && !trace.fields.some(({ path }) => path === 'hook_event_name'),
  );
  if (
    async &&
    scalarOf(async.value) === true &&
    // On other events, waking Claude later is what the field is for.
    (!rewakes || event === 'PreToolUse') &&
    canStop &&
    isDedicated
  ) {
    flag(
      'hook-async-guard',
      async,
      'This hook means to block, but Claude Code does not wait for an `async` hook, so what it guards goes through.',
      rewakes ? { impact: 'silent', help: 'Remove `asyncRewake`, which implies `async`.' } : undefined,
    );
  }
  for (const { command, run, script, text, trace } of isAwaited ? blocking : []) {
    if (script && run.status === 'lost' && !/"(deny|block)"/.test(text)) {
      const message = `The command throws away the exit code of ${code(script.path)}, so its exit 2 blocks nothing.`;
      flag('hook-exit-code', command, message, {
        impact: event === 'PreToolUse' ? undefined : 'silent',
        help: 'Remove the `|| true`, the pipe or the command after it.',
      });
    }
    if (/Stop$/.test(event) && !text.includes('stop_hook_active') && !trace.isPartial) {
      flag(
        'hook-stop-loop',
        command,
        'This hook can keep Claude from stopping and never reads `stop_hook_active`, so it may do so eight times in a row.',
      );
    }
  }
}

/** What depends on the event is reported only if it holds for every hook that runs the script. */
function reportEffects(judge: Judge, uses: readonly Use[]): void {
  const onItsEvent = (use: Use): Effect[] => {
    const { trace, hook, run, hasArguments, script, text } = use;
    if (readsAs('servesOtherAssistants', text)) return [];
    // A sourced helper may be what branches on the event, but then it also has a reply for this one.
    const printed = flatten(trace.steps).flatMap((step) => (step.type === 'print' ? step.text : []));
    const said = [text, ...(printed.some((one) => one.includes(`"${hook.event}"`)) ? printed : [])].join('\n');
    const namesOtherEvent = Object.keys(EVENTS).some(
      (event) => event !== hook.event && new RegExp(`\\b${event}\\b`).test(said),
    );
    const servesSeveral =
      (script && hasArguments) || (namesOtherEvent && trace.fields.some(({ path }) => path === 'hook_event_name'));
    const isHeard = run.status === 'kept' && !run.isRedirected && !runsInBackground(hook.handler);
    return [
      ...(servesSeveral ? [] : unsetFields(trace, hook.event, hook.matcher)),
      ...(isHeard
        ? [
            ...malformedReplies(trace, servesSeveral ? undefined : hook.event),
            // Code in the command line itself is a program of its own.
            ...(script ? malformedInlineReplies(trace, servesSeveral ? undefined : hook.event) : []),
            ...malformedResults(trace),
            ...(servesSeveral ? [] : lostEffects(use, hook.event)),
          ]
        : []),
    ];
  };
  // An empty argument does no harm to a script that reads stdin.
  const isServedByScript = ({ script, hook }: Use): boolean =>
    !script && hook.programs.some((other) => other.script && other.trace.readsStdin);
  const perUse = uses.map((use) => [
    ...onItsEvent(use),
    ...misreadInput(use.trace),
    ...renamedTools(use.trace),
    ...shellPitfalls(use, use.hook.isAwaited && use.run.status !== 'lost'),
    ...(isServedByScript(use) ? [] : unsetVariables(use)),
  ]);
  const keys = perUse.map((effects) => new Set(effects.map(({ rule, start }) => `${rule} ${start}`)));
  const agreed = (perUse[0] ?? []).filter(({ rule, start }) => keys.every((set) => set.has(`${rule} ${start}`)));
  const failed =
    uses
      .map((use) =>
        use.run.status === 'kept' && !failsClosed(use.hook.handler, use.hook.event)
          ? failedBlocks(use, use.hook.event)
          : [],
      )
      .find((effects) => effects.length > 0) ?? [];

  const [{ script, hook, command }] = uses as [Use];
  for (const { rule, start, end, message, fix, ...more } of [...failed, ...agreed]) {
    if (script) judge.flagIn(script)(rule, { start, end }, message, { ...more, fix });
    else judge.flagIn(hook.file.source)(rule, command, message, more);
  }
}

export const COMMAND_RULES = defineRules('claude', page('hooks'), {
  'hook-async-guard': {
    severity: 'error',
    title: 'A guard that runs in the background',
    why: 'An `async` hook never blocks.',
    help: 'Remove `async`.',
    bad: hook({ handler: { async: true } }),
    good: hook(),
  },
  'hook-stop-loop': {
    severity: 'notice',
    title: 'A blocking Stop hook ignores `stop_hook_active`',
    why: 'If Claude cannot satisfy the hook, it is sent back to work again and again.',
    help: 'Exit with 0 when `stop_hook_active` is true.',
    bad: hook({ event: 'Stop', matcher: '', script: '#!/bin/bash\nmake test >&2 || exit 2\n' }),
    good: hook({
      event: 'Stop',
      matcher: '',
      script: '#!/bin/bash\n[[ $(jq .stop_hook_active) == true ]] && exit 0\nmake test >&2 || exit 2\n',
    }),
  },
});
