import { EVENTS, TOOLS } from '../../../analysis/claude/claude-code.js';
import { compile, exactNames, knownValues, matches, matchesEverything } from '../../../analysis/claude/matchers.js';
import { isKnownTool, parsePermissionRule } from '../../../analysis/claude/tools.js';
import { splitList } from '../../../core/globs.js';
import { nearMiss } from '../../../core/nearest.js';
import { choices, code } from '../../../core/wording.js';
import type { ExtraNames } from '../../../policy/policy.js';
import type { DataNode } from '../../../syntax/data.js';
import { defineRules } from '../../define.js';
import { correctionOf } from '../corrections.js';
import { hook, LOGGER, page } from '../examples.js';
import type { Flag } from '../judge.js';
import { flagUnknownTool } from '../tools.js';

export function checkMatcher(flag: Flag, node: DataNode, matcher: string, event: string, extra: ExtraNames): void {
  const kind = EVENTS[event]?.matcher;
  if (matchesEverything(matcher) || matcher === '.*') return;
  if (!kind)
    return flag(
      'hook-matcher-ignored',
      node,
      `${code(event)} takes no matcher. It is dropped, and the hook fires every time.`,
    );
  if (event === 'FileChanged') {
    if (matcher.includes('*'))
      flag('hook-matcher', node, '`FileChanged` watches literal file names, not patterns.', {
        impact: 'silent',
        help: 'List the names, with `|` between them.',
      });
    return;
  }
  const dead = (reason: string, help?: string, isCertain = true): void =>
    flag('hook-matcher', node, `${reason}, so this hook never fires.`, {
      help,
      uncertain: isCertain ? undefined : 'unproven',
    });
  const values = knownValues(event, extra);
  const names = exactNames(matcher, event);
  if (!names) {
    const rule = kind === 'tool' ? parsePermissionRule(matcher.split('|')[0] ?? '') : undefined;
    const help =
      rule?.specifier && isKnownTool(rule.tool, extra)
        ? `Match ${code(rule.tool)}, and put the permission rule in the handler's \`if\`.`
        : undefined;
    if (!compile(matcher)) return dead('This is not a valid regular expression', help);
    if (kind === 'free') return;
    if (values.some((value) => matches(matcher, event, value)))
      return checkRulesAmong(flag, node, matcher, event, extra);
    // Tools of MCP servers can be named anything, but no name has a space, a quote, a slash or a colon.
    const isImpossible =
      help !== undefined ||
      /[\s"'/:=]|\\\./.test(matcher) ||
      values.some((value) => new RegExp(matcher, 'i').test(value) && /^\^/.test(matcher));
    if (kind !== 'tool' || isImpossible || /^\^?\(?[A-Z]/.test(matcher))
      dead(
        `This regular expression matches no ${kind === 'tool' ? "tool's name" : `value of ${code(event)}`}`,
        help,
        isImpossible,
      );
    return;
  }
  if (kind === 'free') return;
  const hasLiveName = names.some((name) => values.includes(name));
  for (const name of names.filter((one) => !values.includes(one))) {
    const effect = names.length > 1 ? 'the hook does not fire for it' : 'this hook never fires';
    if (kind !== 'tool') {
      const isCertain = nearMiss(name, values) !== undefined || TOOLS.includes(name);
      flag('hook-matcher', node, `${code(name)} is no known value of ${code(event)}, so ${effect}.`, {
        help: `Use ${choices(values)}.`,
        correction: correctionOf(name, values),
        uncertain: isCertain ? undefined : 'newer-name',
        anchor: name,
      });
    } else if (/^mcp__(?!.+__.)/.test(name)) {
      flag('hook-matcher', node, `${code(name)} is compared with whole tool names, so ${effect}.`, {
        help: `Write ${code(`${name.replace(/_+$/, '')}__.*`)}.`,
        anchor: name,
      });
    } else if (/^mcp__.*[_-]$/.test(name)) {
      flag('hook-matcher', node, `${code(name)} is compared with whole tool names, so ${effect}.`, {
        help: `Write ${code(`${name}.*`)}.`,
        anchor: name,
      });
    } else if (name.includes(' '))
      dead('Names are separated by `|` or a comma, not by spaces', undefined, !hasLiveName);
    // `Bash|bash` is a belt with braces, and does no harm.
    else if (!isKnownTool(name, extra) && !names.includes(nearMiss(name, TOOLS) ?? ''))
      flagUnknownTool(flag, node, name, effect);
  }
}

/** Permission rules among names that do match. */
function checkRulesAmong(flag: Flag, node: DataNode, matcher: string, event: string, extra: ExtraNames): void {
  const rule = splitList(matcher, /\|/)
    .flatMap((part) => parsePermissionRule(part) ?? [])
    .find(
      ({ tool, specifier = '' }) =>
        /[\s:/]/.test(specifier.replace(/^\?:/, '')) && isKnownTool(tool, extra) && !matches(matcher, event, tool),
    );
  if (rule)
    flag(
      'hook-matcher',
      node,
      `A matcher sees only the tool's name, so the hook does not fire for ${code(`${rule.tool}(${rule.specifier})`)}.`,
      {
        help: `Match ${code(rule.tool)} in a group of its own, and put the permission rule in the handler's \`if\`.`,
      },
    );
}

export const MATCHER_RULES = defineRules('claude', page('hooks'), {
  'hook-matcher': {
    severity: 'error',
    title: 'A matcher that can match nothing',
    why: "A matcher is tested against the tool's name alone, or against the event's own values.",
    help: 'Write names such as `Edit|Write`. To filter on a command or path, use `if` on the handler.',
    bad: hook({ matcher: 'Bash(git *)' }),
    good: hook({ handler: { if: 'Bash(git *)' } }),
  },
  'hook-matcher-ignored': {
    severity: 'warning',
    title: 'A matcher on an event that takes none',
    why: 'The matcher is dropped without a word.',
    help: 'Remove it, and filter in the script.',
    bad: hook({ event: 'UserPromptSubmit', matcher: 'deploy', script: LOGGER }),
    good: hook({ event: 'UserPromptSubmit', matcher: '', script: LOGGER }),
  },
});
