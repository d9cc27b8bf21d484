import {
  CLAUDE_CODE_VERSION,
  COMMON_INPUT,
  EVENT_DATA,
  EVENTS,
  TOOL_INPUTS,
  TOOL_OUTPUTS,
  TOOLS,
} from '../../../analysis/claude/claude-code.js';
import type { HookProgram } from '../../../analysis/claude/hook-commands.js';
import { exactNames, matches } from '../../../analysis/claude/matchers.js';
import { isShellTrace } from '../../../analysis/hook-scripts/trace-shell.js';
import { type Trace, UNKNOWN } from '../../../analysis/hook-scripts/trace.js';
import { own, uniqueBy } from '../../../core/collections.js';
import { nearMiss } from '../../../core/nearest.js';
import { choices, code, listOf } from '../../../core/wording.js';
import { defineRules } from '../../define.js';
import { guardScript, hook, page } from '../examples.js';
import { type Effect, effect } from './effects.js';

/** Variables that guides and models invent for the hook's input. Claude Code sets none of them. */
const INVENTED =
  /^(CLAUDE_(CODE_|HOOK_)?)?(TOOL_(INPUT|NAME|ARGS|ARGUMENTS|PARAMS?|OUTPUT|RESULT|RESPONSE|USE_INPUT|FILE_PATH|COMMAND)(_\w+)?)$|^CLAUDE_(FILE_PATHS?|FILES?|(BASH_)?COMMAND|(USER_)?PROMPT|EDITED_FILES?|HOOK_(INPUT|DATA|PAYLOAD))$/;

/** Names that people try at the top of the input, and where the value really is. */
const MISPLACED: Record<string, string> = {
  tool: 'tool_name',
  toolName: 'tool_name',
  toolInput: 'tool_input',
  input: 'tool_input',
  params: 'tool_input',
  parameters: 'tool_input',
  arguments: 'tool_input',
  args: 'tool_input',
  file_path: 'tool_input.file_path',
  filePath: 'tool_input.file_path',
  command: 'tool_input.command',
  content: 'tool_input.content',
  new_string: 'tool_input.new_string',
  tool_output: 'tool_response',
  tool_result: 'tool_response',
};

const MEANT: Record<string, string> = {
  path: 'file_path',
  filePath: 'file_path',
  file: 'file_path',
  filename: 'file_path',
  file_name: 'file_path',
  target_file: 'file_path',
  cmd: 'command',
  new_str: 'new_string',
  newString: 'new_string',
  old_str: 'old_string',
  new_content: 'content',
  contents: 'content',
  text: 'content',
};

export function unsetVariables({ trace, provided, hasArguments, script, text }: HookProgram): Effect[] {
  const { variables, fields, readsStdin, passesStdin, isPartial } = trace;
  // A script with subcommands may be started by a wrapper too, which sets the variable.
  const isUnsure = isPartial || passesStdin || (script !== undefined && hasArguments);
  return uniqueBy(variables, ({ name }) => name).flatMap(({ name, hasDefault, ...span }) => {
    if (
      name === 'CLAUDE_SESSION_ID' &&
      !hasDefault &&
      !provided.has(name) &&
      !fields.some(({ path }) => path === 'session_id')
    )
      return effect('hook-input', span, 'Hooks are not given `CLAUDE_SESSION_ID`, so it is empty in every session.', {
        anchor: name,
        impact: 'silent',
        help: 'Read `session_id` from stdin.',
      });
    const isUnsetInCommand = !script && !hasDefault && !provided.has(name) && !isPartial;
    if (name === 'CLAUDE_SKILL_DIR' && isUnsetInCommand)
      return effect(
        'hook-input',
        span,
        "`CLAUDE_SKILL_DIR` is filled in only in a skill's text, so in a hook it is empty.",
        {
          anchor: name,
          uncertain: 'unproven',
          help: 'Start the path at `"$CLAUDE_PROJECT_DIR"`, or in a plugin at `${CLAUDE_PLUGIN_ROOT}`.',
        },
      );
    // Beside a read of stdin, the variable is a fallback or an extra.
    if (readsStdin) return [];
    if (name === '1' && !hasArguments && !isPartial && !passesStdin)
      return [
        effect(
          'hook-input',
          span,
          'A hook is given no arguments, and this one never reads stdin, so it does not see the call.',
          { uncertain: 'unproven' },
        ),
      ];
    // Names in the environment are upper-case, but for those of proxies and npm.
    if (
      isUnsetInCommand &&
      isShellTrace(trace) &&
      /^(?!npm_|\w+_proxy$)[a-z]\w+$/.test(name) &&
      !/pwsh|powershell/i.test(text)
    )
      return effect(
        'hook-input',
        span,
        `Nothing sets ${code(name)}, and the command never reads stdin, so it does not see the call.`,
        { anchor: name, uncertain: 'unproven' },
      );
    if (!INVENTED.test(name) || provided.has(name)) return [];
    return [
      effect(
        'hook-input',
        span,
        `Claude Code never sets ${code(name)}, so it is empty and the hook does not see the call.`,
        { anchor: name, uncertain: isUnsure ? 'unproven' : undefined },
      ),
    ];
  });
}

/** Faults in how the input is taken, which hold on any event. */
export function misreadInput({ lateReads, relativePatterns }: Trace): Effect[] {
  return [
    ...lateReads.map((span) =>
      effect('hook-input', span, 'An earlier command has read all of stdin, so this one gets nothing.', {
        anchor: 'stdin',
        help: 'Read it once, with `input=$(cat)`, and pipe that to each command.',
      }),
    ),
    ...relativePatterns.map(({ pattern, ...span }) =>
      effect('hook-input', span, `\`file_path\` is always absolute, so it never matches ${code(pattern)}.`, {
        anchor: pattern,
        impact: 'silent',
        help: 'Let the pattern start anywhere, as `*/migrations/*` does.',
      }),
    ),
  ];
}

/** `Task` still works in a matcher, but the input names that tool `Agent`. */
export function renamedTools({ names, fields }: Trace): Effect[] {
  const old = names.find(({ name }) => name === 'Task');
  if (!old || names.some(({ name }) => name === 'Agent') || !fields.some(({ path }) => path === 'tool_name')) return [];
  const message = '`tool_name` is never `Task`, since that tool arrives as `Agent`.';
  return [effect('hook-input', old, message, { anchor: 'Task', uncertain: 'unproven', help: 'Test for `Agent` too.' })];
}

/** Fields that the results of these tools lack. Beside a real one, only an outcome is more than a fallback. */
function unsentResults(fields: Trace['fields'], tools: readonly string[]): Effect[] {
  if (tools.length === 0 || !tools.every((tool) => own(TOOL_OUTPUTS, tool))) return [];
  const sent = tools.flatMap((tool) => own(TOOL_OUTPUTS, tool) ?? []);
  const read = fields.flatMap(({ path, isInLibrary, ...span }) => {
    const name = /^tool_response\.([a-zA-Z_]+)$/.exec(path)?.[1];
    return name && name !== 'length' && !isInLibrary ? { name, ...span } : [];
  });
  const readsAnySent = read.some(({ name }) => sent.includes(name));
  return read
    .filter(({ name }) => !sent.includes(name) && (!readsAnySent || /^(exit_?code|success)$/i.test(name)))
    .slice(0, 1)
    .map(({ name, ...span }) =>
      effect('hook-input', span, `The result of ${tools.join(' or ')} has no ${code(name)}, so this is always empty.`, {
        anchor: name,
        uncertain: 'newer-name',
        help: `A call that fails fires \`PostToolUseFailure\` instead. The result has ${listOf(sent.slice(0, 3).map((one) => code(one)))}, among others.`,
      }),
    );
}

/** Fields that this event does not send, in a script that reads none of those that it does. */
function foreignFields(fields: Trace['fields'], event: string): Effect[] {
  const sent = own(EVENT_DATA, event)?.input;
  const tops = uniqueBy(
    fields.filter(({ path }) => !path.includes('.')),
    ({ path }) => path,
  );
  // The items of `tool_calls` have the names of a tool event's fields.
  if (!sent || sent.includes('tool_calls') || tops.some(({ path }) => sent.includes(path) || path.includes(UNKNOWN)))
    return [];
  const isCommon = (name: string): boolean => COMMON_INPUT.includes(name);
  // A field beside a real one, in the same expression or in another spelling, is its fallback.
  const isFallback = ({ path, start }: Trace['fields'][number]): boolean =>
    tops.some((other) => isCommon(other.path) && (other.start === start || nearMiss(path, [other.path])));
  return uniqueBy(
    tops.filter(
      (field) => !isCommon(field.path) && !isFallback(field) && !field.isInLibrary && field.path !== 'length',
    ),
    ({ start }) => start,
  )
    .slice(0, 1)
    .map(({ path, ...span }) =>
      effect(
        'hook-input',
        span,
        `In Claude Code ${CLAUDE_CODE_VERSION} the input of ${code(event)} has no ${code(path)}, so this is always empty.`,
        {
          anchor: path,
          uncertain: 'newer-name',
          help: sent.length > 0 ? `The event sends ${listOf(sent.map((name) => code(name)))}.` : 'Remove it.',
        },
      ),
    );
}

export function unsetFields({ fields }: Trace, event: string, matcher: string): Effect[] {
  if (EVENTS[event]?.matcher !== 'tool') return foreignFields(fields, event);
  const read = new Set(fields.map(({ path }) => path));
  const tools =
    exactNames(matcher, event) ??
    (matcher.includes('mcp') ? ['mcp'] : TOOLS.filter((tool) => matches(matcher, event, tool)));
  const isKnown = tools.length > 0 && tools.every((tool) => own(TOOL_INPUTS, tool));
  const sent = [...new Set(tools.flatMap((tool) => own(TOOL_INPUTS, tool) ?? []))];
  const readsAnySent = sent.some((name) => read.has(`tool_input.${name}`));
  const effects: Effect[] = [];
  // A shared library reads what any of its hooks may need.
  for (const { path, ...span } of uniqueBy(
    fields.filter((field) => !field.isInLibrary),
    (field) => field.path,
  )) {
    const [top = '', name, deeper] = path.split('.');
    const wrong = (help: string): void =>
      void effects.push(
        effect(
          'hook-input',
          span,
          `The input has no ${code(path)}${name ? ` for ${tools.join(' or ')}` : ''}, so this is always empty.`,
          // A name that nobody is known to confuse may be newer than the tables.
          {
            help,
            anchor: path,
            uncertain:
              name === undefined || own(MEANT, name) || Object.values(TOOL_INPUTS).flat().includes(name)
                ? undefined
                : 'newer-name',
          },
        ),
      );
    const proper = name === undefined ? own(MISPLACED, top) : undefined;
    if (proper && !read.has(proper) && !(proper.startsWith('tool_input.') && read.has('tool_input')))
      wrong(`Read ${code(proper)}.`);
    if (
      top !== 'tool_input' ||
      name === undefined ||
      deeper !== undefined ||
      !isKnown ||
      sent.includes(name) ||
      name.includes(UNKNOWN)
    )
      continue;
    const meant = own(MEANT, name);
    // A script that serves several tools reads fields that only some of them send.
    if (
      meant && sent.includes(meant)
        ? !read.has(`tool_input.${meant}`) && !(meant === 'content' && read.has('tool_input.new_string'))
        : !readsAnySent
    )
      wrong(`Read ${choices(meant && sent.includes(meant) ? [meant] : sent)}.`);
  }
  for (const [tool, other, lacking, present] of [
    ['Edit', 'Write', 'new_string', 'content'],
    ['Write', 'Edit', 'content', 'new_string'],
  ] as const) {
    const field = fields.find(({ path }) => path === `tool_input.${present}`);
    if (
      field &&
      effects.length === 0 &&
      event === 'PreToolUse' &&
      isKnown &&
      tools.includes(tool) &&
      !read.has(`tool_input.${lacking}`) &&
      !read.has('tool_name')
    ) {
      effects.push(
        effect(
          'hook-input',
          field,
          `Only ${other} sends ${code(present)}, so the text of each ${tool} goes unchecked.`,
          { impact: 'silent', help: `Read ${code(lacking)} as well.`, anchor: lacking },
        ),
      );
    }
  }
  return [
    ...effects,
    ...(event === 'PostToolUse'
      ? unsentResults(
          fields,
          tools.filter((tool) => tool !== 'MultiEdit'),
        )
      : []),
  ];
}

export const INPUT_RULES = defineRules('claude', page('hooks'), {
  'hook-input': {
    severity: 'error',
    title: 'A hook reads input that is never set',
    why: 'The input is one JSON object on stdin. A guard that looks elsewhere sees nothing, and passes everything.',
    help: "Read stdin, as in `jq -r '.tool_input.file_path'`.",
    bad: hook({ script: guardScript(undefined, '$CLAUDE_TOOL_INPUT') }),
    good: hook(),
  },
});
