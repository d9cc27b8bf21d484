import { EVENTS, TOOL_INPUTS, TOOLS } from '../../../analysis/claude/claude-code.js';
import { exactNames, matches } from '../../../analysis/claude/matchers.js';
import { type Trace, UNKNOWN } from '../../../analysis/programs/trace.js';
import { own, uniqueBy } from '../../../core/collections.js';
import { choices, code } from '../../../core/wording.js';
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

/** `provided` are the variables that the command or the settings set. */
export function unsetVariables(
  { variables, readsStdin, isPartial }: Trace,
  provided: ReadonlySet<string>,
  hasArguments: boolean,
): Effect[] {
  // Beside a read of stdin, the variable is a fallback or an extra.
  if (readsStdin) return [];
  return uniqueBy(variables, ({ name }) => name).flatMap(({ name, ...span }) => {
    if (name === '1' && !hasArguments && !isPartial)
      return [
        effect(
          'hook-input',
          span,
          'A hook is given no arguments, and this one never reads stdin, so it does not see the call.',
          { severity: 'warning' },
        ),
      ];
    if (!INVENTED.test(name) || provided.has(name)) return [];
    return [
      effect(
        'hook-input',
        span,
        `Claude Code never sets ${code(name)}, so it is empty and the hook does not see the call.`,
        { anchor: name, severity: isPartial ? 'warning' : undefined },
      ),
    ];
  });
}

export function unsetFields({ fields }: Trace, event: string, matcher: string): Effect[] {
  if (EVENTS[event]?.matcher !== 'tool') return [];
  const read = new Set(fields.map(({ path }) => path));
  const tools =
    exactNames(matcher, event) ??
    (matcher.includes('mcp') ? ['mcp'] : TOOLS.filter((tool) => matches(matcher, event, tool)));
  const isKnown = tools.length > 0 && tools.every((tool) => own(TOOL_INPUTS, tool));
  const sent = [...new Set(tools.flatMap((tool) => own(TOOL_INPUTS, tool) ?? []))];
  const readsAnySent = sent.some((name) => read.has(`tool_input.${name}`));
  const effects: Effect[] = [];
  for (const { path, ...span } of uniqueBy(fields, (field) => field.path)) {
    const [top = '', name, deeper] = path.split('.');
    const wrong = (help: string): void =>
      void effects.push(
        effect(
          'hook-input',
          span,
          `The input has no ${code(path)}${name ? ` for ${tools.join(' or ')}` : ''}, so this is always empty.`,
          { help, anchor: path },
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
          { severity: 'warning', help: `Read ${code(lacking)} as well.`, anchor: lacking },
        ),
      );
    }
  }
  return effects;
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
