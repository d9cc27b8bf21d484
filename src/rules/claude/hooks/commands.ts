import { codeFromJavaScript } from '../../../analysis/programs/code-from-javascript.js';
import { codeFromPython } from '../../../analysis/programs/code-from-python.js';
import { abilitiesOf } from '../../../analysis/programs/endings.js';
import { readsAs } from '../../../analysis/programs/intent.js';
import { findLaunch, type Language, languageOf } from '../../../analysis/programs/launch.js';
import { PLUGIN, PROJECT } from '../../../analysis/programs/shell-words.js';
import { traceCode } from '../../../analysis/programs/trace-code.js';
import { type Run, type ShellTrace, traceShell } from '../../../analysis/programs/trace-shell.js';
import { emptyTrace, type Trace } from '../../../analysis/programs/trace.js';
import { append, memoize } from '../../../core/collections.js';
import type { Source } from '../../../core/source.js';
import { code } from '../../../core/wording.js';
import { type DataNode, entriesOf, entryOf, get, itemsOf, scalarOf, stringOf } from '../../../syntax/data.js';
import type { Inventory } from '../check.js';
import type { Project } from '../project.js';
import { checkKnownSecrets } from '../secrets.js';
import { type Effect, failedBlocks, lostEffects } from './effects.js';
import { unsetFields, unsetVariables } from './inputs.js';
import { malformedReplies } from './replies.js';
import { checkStart } from './starting.js';
import type { Hook } from './wiring.js';

/** One hook running one piece of code. */
interface Use {
  hook: Hook;
  command: DataNode;
  trace: Trace;
  /** Absent where the code is written in the command. */
  script?: Source;
  text: string;
  run: Pick<Run, 'status' | 'isRedirected'>;
  hasArguments: boolean;
  provided: Set<string>;
}

function traceOf(text: string, language: Language): Trace | undefined {
  if (language === 'other') return undefined;
  if (language === 'shell') return traceShell(text.replaceAll('\r\n', ' \n'));
  const code = language === 'python' ? codeFromPython(text) : codeFromJavaScript(text, language === 'typescript');
  return code && traceCode(code);
}

/** Reads each command hook and the scripts that it starts. Nothing is run. */
export async function checkHookCommands(project: Project, { hooks, settings }: Inventory): Promise<void> {
  const environment = settings.flatMap(({ root }) => entriesOf(get(root, 'env')).map(({ key }) => key));
  const traces = memoize((source: Source) => {
    checkKnownSecrets({ path: source.path, home: '', source, flag: project.flagIn(source) });
    return memoize((language: Language) => traceOf(source.text, language));
  });
  const usesByCode = new Map<object, Use[]>();

  for (const hook of hooks) {
    const command = get(hook.handler, 'command');
    if (
      !command ||
      stringOf(get(hook.handler, 'type')) !== 'command' ||
      stringOf(get(hook.handler, 'shell')) === 'powershell'
    )
      continue;
    const uses: Use[] = [];
    let startsUnread = false;
    const follow = async (
      shell: ShellTrace | undefined,
      text: string,
      outer: Use['run'],
      depth: number,
    ): Promise<void> => {
      if (!shell) return void (startsUnread = true);
      const provided = new Set([...environment, ...shell.assigned]);
      uses.push({ hook, command, trace: shell, text, run: outer, hasArguments: true, provided });
      for (const inner of shell.runs) {
        const run = {
          ...inner,
          status: outer.status === 'kept' ? inner.status : outer.status,
          isRedirected: outer.isRedirected || inner.isRedirected,
        };
        const launch = findLaunch(run.words);
        const word = launch && run.words[launch.index];
        const use = {
          hook,
          command,
          run,
          provided,
          hasArguments: launch !== undefined && run.words.length > launch.index + 1,
        };
        if (!launch || word === undefined) startsUnread ||= run.status !== 'lost';
        else if (launch.kind === 'inline' && launch.language === 'shell' && depth < 2)
          await follow(traceShell(word), word, run, depth + 1);
        else {
          const script =
            launch.kind === 'inline'
              ? undefined
              : await checkStart(project, hook, command, run, launch, shell.tested.has(word));
          const trace = script
            ? await project.context.attempt('claude/', script.path, () =>
                traces(script)(launch.language ?? languageOf(script.path, script.text)),
              )
            : launch.kind === 'inline'
              ? traceOf(word, launch.language ?? 'other')
              : undefined;
          if (script) hook.scripts.push(script.path);
          if (trace) uses.push({ ...use, trace, script, text: script?.text ?? word });
          else startsUnread = true;
        }
      }
    };
    const text = stringOf(command) ?? '';
    await project.context.attempt('claude/', hook.file.source.path, () =>
      follow(
        get(hook.handler, 'args') ? execForm(hook, command, text) : traceShell(text),
        text,
        { status: 'kept', isRedirected: false },
        0,
      ),
    );
    for (const use of uses) append(usesByCode, use.script ?? use, use);
    checkHandlerAgainstCode(hook, uses);
    hook.mayBlock &&= startsUnread || uses.some(({ trace }) => abilitiesOf(trace).mayBlock);
  }
  for (const uses of usesByCode.values()) reportEffects(project, uses);
}

/** With `args` there is no shell, and only the placeholders are filled in. */
function execForm({ handler, file }: Hook, command: DataNode, program: string): ShellTrace | undefined {
  if (/^[\w.-]+\s+\S|\s(\|\|?|&&|-\w)|^["']/.test(program)) {
    file.flag(
      'hook-shape',
      command,
      'With `args` there is no shell, so `command` must be one program. This hook cannot start.',
      { help: 'Move the rest to `args`, or remove `args`.' },
    );
    return undefined;
  }
  const written = [program, ...itemsOf(get(handler, 'args')).map((item) => stringOf(item) ?? '')];
  const words = written.map((word) =>
    word
      .replaceAll('${CLAUDE_PROJECT_DIR}', PROJECT)
      .replace(/\$\{CLAUDE_PLUGIN_(ROOT|DATA)\}/, PLUGIN)
      .replace(/^\$\{\w+\}|^~/, '/'),
  );
  const run: Run = {
    words,
    written: written.map((word) => `"${word}"`),
    folder: '.',
    status: 'kept',
    isRedirected: false,
  };
  return { ...emptyTrace(), runs: [run], tested: new Set(), assigned: new Set() };
}

function checkHandlerAgainstCode({ handler, event, file, mayBlock }: Hook, uses: readonly Use[]): void {
  const blocking = uses.filter(({ trace }) => abilitiesOf(trace).blocks);
  const async = entryOf(handler, 'async');
  const canStop = /^(PreToolUse|PermissionRequest|UserPromptSubmit|(Subagent)?Stop)$/.test(event);
  // A script that also serves other events may have its exit 2 for those.
  const isDedicated = blocking.some(
    ({ trace, hasArguments, script }) =>
      !(script && hasArguments) && !trace.fields.some(({ path }) => path === 'hook_event_name'),
  );
  if (
    async &&
    scalarOf(async.value) === true &&
    scalarOf(get(handler, 'asyncRewake')) !== true &&
    canStop &&
    isDedicated
  ) {
    file.flag(
      'hook-async-guard',
      async,
      'This hook means to block, but Claude Code does not wait for an `async` hook, so what it guards goes through.',
    );
  }
  for (const { command, run, script, text, trace } of mayBlock ? blocking : []) {
    if (script && run.status === 'lost' && !/"(deny|block)"/.test(text)) {
      const message = `The command throws away the exit code of ${code(script.path)}, so its exit 2 blocks nothing.`;
      file.flag('hook-exit-code', command, message, {
        severity: event === 'PreToolUse' ? undefined : 'warning',
        help: 'Remove the `|| true`, the pipe or the command after it.',
      });
    }
    if (/Stop$/.test(event) && !text.includes('stop_hook_active') && !trace.isPartial) {
      file.flag(
        'hook-stop-loop',
        command,
        'This hook can keep Claude from stopping and never reads `stop_hook_active`, so it may do so eight times in a row.',
      );
    }
  }
}

/** What depends on the event is reported only if it holds for every hook that runs the script. */
function reportEffects(project: Project, uses: readonly Use[]): void {
  const onItsEvent = ({ trace, hook, run, hasArguments, script, text }: Use): Effect[] => {
    if (readsAs('servesOtherAssistants', text)) return [];
    const servesSeveral = (script && hasArguments) || trace.fields.some(({ path }) => path === 'hook_event_name');
    const isHeard = run.status === 'kept' && !run.isRedirected && scalarOf(get(hook.handler, 'async')) !== true;
    return [
      ...(servesSeveral ? [] : unsetFields(trace, hook.event, hook.matcher)),
      ...(isHeard
        ? [
            ...malformedReplies(trace, servesSeveral ? undefined : hook.event),
            ...(servesSeveral ? [] : lostEffects(trace, hook.event)),
          ]
        : []),
    ];
  };
  const perUse = uses.map((use) => [...onItsEvent(use), ...unsetVariables(use.trace, use.provided, use.hasArguments)]);
  const keys = perUse.map((effects) => new Set(effects.map(({ rule, start }) => `${rule} ${start}`)));
  const agreed = (perUse[0] ?? []).filter(({ rule, start }) => keys.every((set) => set.has(`${rule} ${start}`)));
  const failed =
    uses
      .map(({ run, trace, hook }) => (run.status === 'kept' ? failedBlocks(trace, hook.event) : []))
      .find((effects) => effects.length > 0) ?? [];

  const [{ script, hook, command }] = uses as [Use];
  for (const { rule, start, end, message, fix, ...more } of [...failed, ...agreed]) {
    if (script) project.flagIn(script)(rule, { start, end }, message, { ...more, fix });
    else hook.file.flag(rule, command, message, more);
  }
}
