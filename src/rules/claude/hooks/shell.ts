// Shell that runs, and does not do what it says.
import type { HookProgram } from '../../../analysis/claude/hook-commands.js';
import { abilitiesOf, deniesInJson } from '../../../analysis/hook-scripts/endings.js';
import { inlineProgramsOf } from '../../../analysis/hook-scripts/inline-programs.js';
import { type RegexUse, syntaxIn } from '../../../analysis/hook-scripts/shell-regexes.js';
import { isShellTrace, type ShellTrace } from '../../../analysis/hook-scripts/trace-shell.js';
import { flatten, UNKNOWN } from '../../../analysis/hook-scripts/trace.js';
import { uniqueBy } from '../../../core/collections.js';
import { code } from '../../../core/wording.js';
import { isForOtherShell } from '../../../syntax/shell.js';
import { defineRules } from '../../define.js';
import { BLOCK, hook, page } from '../examples.js';
import { type Effect, effect } from './effects.js';

/** `isGuard` says that Claude Code waits for the hook, so that a block is at stake. */
export function shellPitfalls({ trace, text }: HookProgram, isGuard: boolean): Effect[] {
  // zsh and ksh quote patterns and run pipelines in their own ways.
  if (!isShellTrace(trace) || isForOtherShell(text)) return [];
  const guards = isGuard && abilitiesOf(trace).blocks;
  const impact = guards ? undefined : 'silent';
  const effects = [
    ...[...trace.regexes.flatMap(misreadPattern), ...earlyEnds(trace, text), ...eatenInput(trace)].map(
      (found): Effect => ({ impact, ...found }),
    ),
    ...(isGuard ? lostExits(trace, text) : []),
    ...(guards ? openWithout(trace) : []),
  ];
  return uniqueBy(effects, ({ rule, start }) => `${rule} ${start}`);
}

const EVIDENTLY_REGEX = /^\^.|[\w)]\$$|\\[sbw.]|\[\[:\w+:\]\]|\w ?\.[*+].|\([^()]+\|[^()]+\)|\w \+-/;

function misreadPattern({ text, program, dialect, ...span }: RegexUse): Effect[] {
  const dead = (reason: string, help: string, more: Partial<Effect> = {}): Effect[] => [
    effect('hook-pattern', span, reason, { help, anchor: text.replaceAll(UNKNOWN, ''), ...more }),
  ];
  if (dialect === 'option')
    return dead('grep takes this pattern for an option and fails, so it never matches.', 'Put `-e` or `--` before it.');
  if (program === '=~' && dialect === 'plain' && EVIDENTLY_REGEX.test(text))
    return dead(
      'In quotes, the right side of `=~` is plain text and no regular expression.',
      'Put the pattern in a variable, and use that without quotes.',
    );
  const group = dialect === 'extended' ? syntaxIn(text, /^\(\?/) : undefined;
  if (group)
    return dead(
      `${code(group)} is Perl's syntax, which ${code(program)} does not read, so this does not match what it means.`,
      'Use a plain group, `grep -i` for case, or a second test in place of a lookaround.',
    );
  return /^(basic|extended)$/.test(dialect) && syntaxIn(text, /^\\d$/)
    ? dead(`On Linux, ${code(program)} does not take \`\\d\` for a digit.`, 'Write `[0-9]`.', { impact: 'silent' })
    : [];
}

function earlyEnds({ fallible }: ShellTrace, text: string): Effect[] {
  // A trap may turn the failure into a block.
  return (/\btrap\b.*\b(ERR|EXIT)\b/.test(text) ? [] : fallible).map(({ cause, ...span }) =>
    cause === 'increment'
      ? effect(
          'hook-errexit',
          span,
          'This returns 1 while the count is 0, so `set -e` ends the script here, and exit code 1 blocks nothing.',
          {
            help: 'Write `count=$((count + 1))`.',
          },
        )
      : effect(
          'hook-errexit',
          span,
          'When grep finds nothing, `set -e` ends the script here with 1, and what follows never runs.',
          {
            uncertain: 'unproven',
          },
        ),
  );
}

function lostExits(trace: ShellTrace, text: string): Effect[] {
  const steps = flatten(trace.steps);
  if (text.includes('lastpipe') || steps.some((step) => step.type === 'print' && deniesInJson(step))) return [];
  return trace.lostExits.map((span) =>
    effect('hook-exit-code', span, 'This `exit 2` ends only a subshell. The script goes on, so nothing is blocked.', {
      help: 'Feed the loop with `done < <(…)` in place of a pipe, or add `|| exit 2` after it.',
      // It may leave a mark for a later exit.
      uncertain: steps.some((one) => one.type === 'exit' && one.code === 2 && one.start > span.start)
        ? 'unproven'
        : undefined,
    }),
  );
}

function eatenInput(trace: ShellTrace): Effect[] {
  return inlineProgramsOf(trace)
    .filter(({ isOnStdin, trace: inner }) => isOnStdin && inner.readsStdin)
    .map(({ at, trace: inner }) =>
      effect('hook-input', at, 'The heredoc is the stdin of this program, so what it reads from there is empty.', {
        anchor: 'heredoc',
        // The call may come in a variable, with stdin as a spare.
        uncertain: inner.variables.length > 0 ? 'unproven' : undefined,
        help: 'Pass the program with `-c` or `-e`, or keep it in a file.',
      }),
    );
}

function openWithout({ steps }: ShellTrace): Effect[] {
  return steps.flatMap((step) => {
    if (step.type !== 'branch' || !/^(jq|python3?|node)$/.test(step.lacks ?? '')) return [];
    const last = step.steps.at(-1);
    const isUnheard = step.steps.slice(0, -1).every((one) => one.type === 'print' && !one.text.includes('{'));
    return last?.type === 'exit' && last.code === 0 && isUnheard
      ? effect(
          'hook-fails-open',
          last,
          `Where ${code(step.lacks ?? '')} is missing, this guard lets everything through, and nobody is told.`,
        )
      : [];
  });
}

const script = (...lines: string[]): ReturnType<typeof hook> => hook({ script: `#!/bin/bash\n${lines.join('\n')}\n` });
const READ = 'line=$(jq -r .tool_input.command)';
const counting = (step: string): ReturnType<typeof hook> =>
  script(
    'set -e',
    READ,
    'faults=0',
    `if [[ $line == *--force* ]]; then ${step}; fi`,
    `if ((faults > 0)); then ${BLOCK}; fi`,
  );
const searching = (args: string): ReturnType<typeof hook> =>
  script(READ, `if grep -q ${args} <<<"$line"; then ${BLOCK}; fi`);
const needingJq = (otherwise: string): ReturnType<typeof hook> =>
  script(`command -v jq >/dev/null || ${otherwise}`, READ, `if [[ $line == *--force* ]]; then ${BLOCK}; fi`);

export const SHELL_RULES = defineRules('claude', page('hooks'), {
  'hook-pattern': {
    severity: 'error',
    title: "A pattern in a hook's script that the shell reads otherwise",
    why: 'A test that never matches looks the same as a call that is fine.',
    help: 'Write a POSIX pattern, and put `-e` before one that starts with a dash.',
    bad: searching("'--force'"),
    good: searching("-e '--force'"),
  },
  'hook-errexit': {
    severity: 'error',
    title: '`set -e` ends a hook early',
    why: 'The script stops with exit code 1 before it has decided, and the action goes ahead.',
    help: 'Add `|| true` to a command that may fail in the normal course.',
    bad: counting('((faults++))'),
    good: counting('faults=$((faults + 1))'),
  },
  'hook-fails-open': {
    severity: 'warning',
    title: 'A guard that is off where a program is missing',
    why: 'With exit code 0 nothing is shown, so whoever lacks the program believes in a guard that is not there.',
    help: 'Say so on stderr, and exit with 2 to block or with 1 to go on.',
    bad: needingJq('exit 0'),
    good: needingJq('{ echo "This guard needs jq" >&2; exit 2; }'),
  },
});
