import { CLAUDE_CODE_VERSION, RETIRED_TOOLS, TOOLS } from '../../analysis/claude/claude-code.js';
import { nearMiss } from '../../core/nearest.js';
import type { Span } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import { defineRules } from '../define.js';
import { page, permissions, SILENT } from './examples.js';
import type { Flag } from './judge.js';

/** An error for a near miss. Any other name may be newer than our data, so it only warns. */
export function flagUnknownTool(flag: Flag, span: Span, name: string, effect: string): void {
  const meant = nearMiss(name, TOOLS);
  if (meant && RETIRED_TOOLS.includes(meant))
    flag('unknown-tool', span, `No tool is named ${code(name)}, and ${code(meant)} is retired.`, {
      impact: 'none',
      help: 'Remove it.',
      anchor: name,
    });
  else if (meant)
    flag('unknown-tool', span, `No tool is named ${code(name)}, so ${effect}.`, {
      help: `Write ${code(meant)}. Names are case-sensitive.`,
      correction: { meant, written: name },
      anchor: name,
    });
  else
    flag(
      'unknown-tool',
      span,
      `Claude Code ${CLAUDE_CODE_VERSION} has no tool named ${code(name)}. Unless it is newer, ${effect}.`,
      { uncertain: 'newer-name', anchor: name },
    );
}

export const TOOL_RULES = defineRules('claude', page('permissions'), {
  'unknown-tool': {
    severity: 'error',
    title: 'A tool name that does not exist',
    why: SILENT,
    help: 'Correct the name. If the tool is new, list it under `claude.tools` in the policy.',
    bad: permissions({ deny: ['bash(git push *)'] }),
    good: permissions({ deny: ['Bash(git push *)'] }),
  },
});

/** An approval that does nothing costs a prompt and weakens nothing, while fixing it grants something. */
export function forApprovals(flag: Flag): Flag {
  return (rule, span, message, { help, impact = 'silent', ...more } = {}) => {
    const advice =
      help && !help.startsWith('Remove')
        ? ` Only if this is to run without asking: ${help.replace(/^./, (first) => first.toLowerCase())}`
        : '';
    flag(rule, span, message, { ...more, impact, help: `Remove it.${advice}` });
  };
}
