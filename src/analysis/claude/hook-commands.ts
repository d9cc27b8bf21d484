import type { Source } from '../../core/source.js';
import { type DataNode, get, itemsOf, stringOf } from '../../syntax/data.js';
import { abilitiesOf } from '../hook-scripts/endings.js';
import { findLaunch, languageOf, type Launch } from '../hook-scripts/launch.js';
import { PLUGIN, PLUGIN_DATA, PROJECT } from '../hook-scripts/shell-words.js';
import { traceProgram } from '../hook-scripts/trace-program.js';
import { emptyShellTrace, type Run, type ShellTrace, traceShell } from '../hook-scripts/trace-shell.js';
import type { Trace } from '../hook-scripts/trace.js';
import { librariesOf } from './hook-libraries.js';
import { findScript, type ScriptReference } from './hook-scripts.js';
import { failsClosed, type WiredHook } from './hooks.js';
import type { Project } from './project.js';

/** A hook, with what reading its command and scripts has shown. Nothing is run. */
export interface Hook extends WiredHook {
  references: ScriptReference[];
  programs: HookProgram[];
  /** The repository's scripts that it runs. */
  scripts: string[];
  /** Whether it can stop anything. Assumed of an awaited hook until its code shows otherwise. */
  mayBlock: boolean;
  /** It has `args`, and so no shell, but its `command` is a whole command line. */
  needsShell: boolean;
  /** It starts a program that was not read, and whose answer counts. */
  startsUnread: boolean;
}

/** One piece of code that a hook runs: its command line, or what that starts. */
export interface HookProgram {
  trace: Trace;
  /** Absent where the code is written in the command. */
  script?: Source;
  text: string;
  run: Pick<Run, 'status' | 'isRedirected'>;
  hasArguments: boolean;
  /** The variables that the settings or the command set for it. */
  provided: ReadonlySet<string>;
}

/** `environment` holds the names under `env` in the settings. */
export async function followHook(project: Project, wired: WiredHook, environment: readonly string[]): Promise<Hook> {
  const { handler, isAwaited } = wired;
  const hook: Hook = {
    ...wired,
    references: [],
    programs: [],
    scripts: [],
    mayBlock: isAwaited,
    needsShell: false,
    startsUnread: false,
  };
  if (stringOf(get(handler, 'type')) !== 'command' || stringOf(get(handler, 'shell')) === 'powershell') return hook;

  async function follow(
    shell: ShellTrace | undefined,
    text: string,
    outer: HookProgram['run'],
    depth: number,
  ): Promise<void> {
    if (!shell) return void (hook.startsUnread = true);
    const provided = new Set([...environment, ...shell.assigned]);
    hook.programs.push({ trace: shell, text, run: outer, hasArguments: true, provided });
    for (const inner of shell.runs) {
      const status = outer.status === 'kept' ? inner.status : outer.status;
      const run = { ...inner, status, isRedirected: outer.isRedirected || inner.isRedirected };
      const launch = findLaunch(run.words);
      const word = launch && run.words[launch.index];
      if (!launch || word === undefined) hook.startsUnread ||= status !== 'lost';
      else if (launch.kind === 'inline' && launch.language === 'shell' && depth < 2)
        await follow(traceShell(word), word, run, depth + 1);
      else {
        const { trace, script } =
          launch.kind === 'inline'
            ? { trace: traceProgram(word, launch.language ?? 'other'), script: undefined }
            : await followScript(run, launch, shell.tested.has(word));
        const hasArguments = run.words.length > launch.index + 1;
        if (trace) hook.programs.push({ trace, script, text: script?.text ?? word, run, hasArguments, provided });
        else hook.startsUnread = true;
      }
    }
  }

  async function followScript(run: Run, launch: Launch, isOptional: boolean): Promise<Partial<HookProgram>> {
    const reference = await findScript(project, wired, run, launch, isOptional);
    hook.references.push(reference);
    const script = reference.script?.source;
    if (!script) return {};
    hook.scripts.push(script.path);
    const language = launch.language ?? languageOf(script.path, script.text);
    const trace = await project.reading(script.path, async () => {
      const alone = traceProgram(script.text, language);
      const libraries = await librariesOf(project, wired.file, script.path, alone?.loads ?? [], language);
      hook.scripts.push(...libraries.paths);
      return libraries.texts.size > 0 ? traceProgram(script.text, language, libraries.texts) : alone;
    });
    return { script, trace };
  }

  const written = stringOf(get(handler, 'command')) ?? '';
  // In a plugin the variable is set, so its fallback is never taken.
  const command = wired.file.plugin
    ? written.replace(/\$\{CLAUDE_PLUGIN_ROOT:?-(\$\{[^{}]*\}|[^{}])*\}/g, '${CLAUDE_PLUGIN_ROOT}')
    : written;
  const args = get(handler, 'args');
  hook.needsShell = args !== undefined && /^[\w.-]+\s+\S|\s(\|\|?|&&|-\w)|^["']/.test(command);
  await project.reading(wired.file.source.path, () => {
    const trace = hook.needsShell ? undefined : args ? execForm(command, args) : traceShell(command);
    return follow(trace, command, { status: 'kept', isRedirected: false }, 0);
  });
  const canStop = ({ trace, run, text }: HookProgram): boolean =>
    abilitiesOf(trace).mayBlock && (run.status !== 'lost' || /"(deny|block)"|'(deny|block)'/.test(text));
  hook.mayBlock &&= hook.startsUnread || failsClosed(handler, wired.event) || hook.programs.some(canStop);
  return hook;
}

/** With `args` there is no shell, and only the placeholders are filled in. */
function execForm(program: string, args: DataNode): ShellTrace {
  const written = [program, ...itemsOf(args).map((item) => stringOf(item) ?? '')];
  const words = written.map((word) =>
    word
      .replaceAll('${CLAUDE_PROJECT_DIR}', PROJECT)
      .replace('${CLAUDE_PLUGIN_ROOT}', PLUGIN)
      .replace('${CLAUDE_PLUGIN_DATA}', PLUGIN_DATA)
      .replace(/^\$\{\w+\}|^~/, '/'),
  );
  const run: Run = {
    words,
    written: written.map((word) => `"${word}"`),
    folder: '.',
    status: 'kept',
    isRedirected: false,
  };
  return { ...emptyShellTrace(), runs: [run] };
}
