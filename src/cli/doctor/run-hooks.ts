import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Configuration } from '../../analysis/claude/configuration.js';
import type { Hook } from '../../analysis/claude/hook-commands.js';
import { failsClosed, runsInBackground } from '../../analysis/claude/hooks.js';
import { commandLineOf, LATER_EVENTS, runsGuardrails } from '../../analysis/claude/own-hook.js';
import { parsePermissionRule } from '../../analysis/claude/tools.js';
import { messageOf } from '../../core/errors.js';
import { nameGlobTest } from '../../core/globs.js';
import type { sampleFor } from '../../policy/samples.js';
import { get, itemsOf, scalarOf, stringOf } from '../../syntax/data.js';
import { editHooks } from './layers.js';

export interface Trial {
  tool: string;
  command: string;
  /** Whether each sample would be blocked, and the hook's own words. */
  violating: Outcome;
  clean: Outcome;
}

interface Outcome {
  blocked: boolean;
  how: string;
}

/** Beside `guardrails test`, the only place where Guardrails runs a repository's code. */
export function runHooks(
  root: string,
  configuration: Configuration,
  sample: NonNullable<ReturnType<typeof sampleFor>>,
): Trial[] {
  const environment = Object.fromEntries(
    configuration.settings
      .filter(({ home }) => home === '')
      .flatMap(({ root: settings }) => {
        const variables = get(settings, 'env');
        return variables?.kind === 'object'
          ? variables.entries.map(({ key, value }) => [key, String(scalarOf(value))])
          : [];
      }),
  );
  return ['Edit', 'Write'].flatMap((tool) =>
    editHooks(configuration, tool)
      .filter(
        ({ handler }) =>
          stringOf(get(handler, 'type')) === 'command' && holdsFor(stringOf(get(handler, 'if')), tool, sample.path),
      )
      .map((hook) => {
        const feed = (text: string): Outcome => {
          const change =
            tool === 'Write' ? { content: text } : { old_string: '', new_string: text, replace_all: false };
          const call = {
            session_id: 'guardrails-doctor',
            cwd: root,
            permission_mode: 'default',
            hook_event_name: 'PreToolUse',
            tool_name: tool,
            tool_input: { file_path: join(root, sample.path), ...change },
          };
          return run(hook, root, environment, JSON.stringify(call));
        };
        return {
          tool,
          command: hook.scripts[0] ?? commandLineOf(hook.handler),
          violating: feed(sample.violating),
          clean: feed(sample.clean),
        };
      }),
  );
}

/** Whether a handler's `if` lets it see an edit of the sample. */
function holdsFor(condition: string | undefined, tool: string, path: string): boolean {
  const rule = condition === undefined ? undefined : parsePermissionRule(condition);
  if (!rule) return true;
  const glob = rule.specifier?.replace(/^\.?\//, '');
  return (rule.tool === tool || rule.tool === 'Edit') && (glob === undefined || nameGlobTest([glob])(path));
}

/** Why Guardrails' own hook fails on the later events, as a version from before them does. */
export function laterEventFaults(root: string, { hooks }: Configuration): string[] {
  const call = JSON.stringify({
    session_id: 'guardrails-doctor',
    cwd: root,
    hook_event_name: 'PostToolBatch',
    tool_calls: [],
  });
  return hooks
    .filter(
      ({ event, handler, file }) =>
        LATER_EVENTS.includes(event) && file.home === '' && !file.plugin && runsGuardrails(handler),
    )
    .flatMap((hook) => {
      const { how } = run(hook, root, {}, call);
      return how === 'exit 0' ? [] : `The hook on ${hook.event} fails (${how}).`;
    });
}

function run({ handler, event }: Hook, root: string, environment: Record<string, string>, input: string): Outcome {
  const fill = (text: string | undefined): string => (text ?? '').replaceAll('${CLAUDE_PROJECT_DIR}', root);
  const command = stringOf(get(handler, 'command'));
  const args = get(handler, 'args');
  const [program, words] = args
    ? [fill(command), itemsOf(args).map((item) => fill(stringOf(item)))]
    : [stringOf(get(handler, 'shell')) ?? 'sh', ['-c', command ?? '']];
  const env = { ...process.env, ...environment, CLAUDE_PROJECT_DIR: root, GUARDRAILS_LOG: '0' };
  const seconds = Math.min(60, Number(scalarOf(get(handler, 'timeout')) ?? 60));
  const { status, stdout, stderr, error } = spawnSync(program, words, {
    cwd: root,
    env,
    input,
    encoding: 'utf8',
    timeout: Math.ceil(seconds * 1000),
    killSignal: 'SIGKILL',
  });
  // A hook need not read its input.
  const isClosed = failsClosed(handler, event);
  if (error && status === null) return { blocked: isClosed, how: messageOf(error) };
  if (runsInBackground(handler)) return { blocked: false, how: 'an async hook never blocks' };
  if (status !== 2 && deniesInJson(stdout)) return { blocked: true, how: 'a JSON denial' };
  const reason = status === 0 || status === 2 ? '' : stderr.trim().split('\n')[0]?.slice(0, 120);
  return { blocked: status === 2 || (isClosed && status !== 0), how: `exit ${status}${reason ? `: ${reason}` : ''}` };
}

function deniesInJson(stdout: string): boolean {
  try {
    const reply = JSON.parse(stdout) as {
      decision?: string;
      continue?: boolean;
      hookSpecificOutput?: Record<string, string>;
    };
    const specific = reply.hookSpecificOutput;
    if (specific && specific.hookEventName !== 'PreToolUse') return false;
    return reply.decision === 'block' || reply.continue === false || specific?.permissionDecision === 'deny';
  } catch {
    return false;
  }
}
