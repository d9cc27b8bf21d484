import { HANDLERS, NEVER_FAIL_CLOSED, SIZES } from '../../../analysis/claude/claude-code.js';
import {
  type Condition,
  failsClosed,
  type Handler,
  HANDLER_TYPES,
  type HookBlock,
} from '../../../analysis/claude/hooks.js';
import { mismatches, type Shape } from '../../../analysis/claude/shapes.js';
import { isKnownTool } from '../../../analysis/claude/tools.js';
import { own } from '../../../core/collections.js';
import { didYouMean, nearMiss } from '../../../core/nearest.js';
import { choices, code } from '../../../core/wording.js';
import type { ExtraNames } from '../../../policy/policy.js';
import {
  type DataNode,
  describe,
  entriesOf,
  entryOf,
  get,
  itemsOf,
  type ObjectNode,
  scalarOf,
  stringOf,
} from '../../../syntax/data.js';
import { defineRules } from '../../define.js';
import { correctionOf } from '../corrections.js';
import { hook, http, page, settings } from '../examples.js';
import type { Flag } from '../judge.js';
import { kindsInWords } from '../setting-values.js';
import { flagUnknownTool } from '../tools.js';

export interface Site {
  flag: Flag;
  event: string;
  owner: HookBlock['owner'];
  /** What a value of the wrong shape costs. */
  loss: string;
  extra: ExtraNames;
}

export function checkHandler(
  { node: handler, type, fields, missing, allowedTypes: allowed, condition }: Handler,
  site: Site,
): void {
  const { flag, event, loss } = site;
  if (handler.kind !== 'object')
    return flag('hook-shape', handler, `A handler must be an object, not ${describe(handler)}. ${loss}.`);
  const typeNode = get(handler, 'type');
  if (!fields) {
    const isCertain =
      type === '' ||
      nearMiss(type, HANDLER_TYPES) !== undefined ||
      /^(shell|bash|script|cmd|exec|python|node|webhook|mcp)$/.test(type);
    const reason = typeNode ? `${code(type)} is no known handler type` : 'This handler has no `type`';
    flag('hook-shape', typeNode ?? handler, `${reason}. ${loss}.`, {
      uncertain: isCertain ? undefined : 'newer-name',
      anchor: `type ${type}`,
      correction: correctionOf(type, HANDLER_TYPES),
      help: `${didYouMean(type, HANDLER_TYPES)} The types are ${choices(HANDLER_TYPES)}.`.trim(),
    });
    return;
  }
  for (const key of missing)
    flag(
      'hook-shape',
      get(handler, key) ?? handler,
      `A ${code(type)} handler needs ${code(key)} as a string. ${loss}.`,
      { anchor: key },
    );
  if (typeNode && !allowed.includes(type))
    flag('hook-handler-type', typeNode, `${code(event)} does not run ${code(type)} handlers, so this one never runs.`, {
      help: `Use ${choices(allowed)}.`,
    });

  const known = ['type', ...fields.required, ...fields.optional];
  for (const entry of handler.entries.filter(({ key }) => !known.includes(key) && !site.extra.fields.includes(key))) {
    const meant = nearMiss(entry.key, known);
    const isElsewhere =
      entry.key === 'matcher' || Object.values(HANDLERS).some(({ optional }) => optional.includes(entry.key));
    if (
      meant ||
      isElsewhere ||
      /^(blocking|enabled|disabled|condition|when|cwd|env|continueOnError)$/.test(entry.key)
    ) {
      const help = meant
        ? `Write ${code(meant)}.`
        : entry.key === 'matcher'
          ? 'Move it up, beside `hooks`.'
          : undefined;
      flag('hook-field', entry, `A ${code(type)} handler has no field ${code(entry.key)}, so it is ignored.`, {
        help,
        correction: correctionOf(entry.key, known),
      });
    }
  }
  const once = entryOf(handler, 'once');
  if (once && scalarOf(once.value) === true && site.owner !== 'skill')
    flag('hook-field', once, '`once` is honoured only in the frontmatter of a skill, so this hook runs every time.');
  checkTypes(handler, fields.shapes, site);
  const onFailure = entryOf(handler, 'onFailure');
  if (onFailure && stringOf(onFailure.value) === 'block' && known.includes('onFailure') && !failsClosed(handler, event))
    flag(
      'hook-field',
      onFailure,
      `\`onFailure\` is not read ${NEVER_FAIL_CLOSED.includes(event) ? `on ${code(event)}` : 'for a hook in the background'}, so a failure blocks nothing.`,
      { help: 'Remove it, and exit with 2 where the hook must block.' },
    );
  checkTimeout(get(handler, 'timeout'), site);
  if (type === 'http') checkHeaders(handler, flag);
  if (condition) checkCondition(condition, site);
}

function checkTypes(handler: ObjectNode, shapes: Record<string, Shape>, { flag, loss }: Site): void {
  for (const { key, value } of handler.entries) {
    const wrong = (expected: string): void =>
      flag('hook-shape', value, `${code(key)} must be ${expected}. ${loss}.`, { anchor: key });
    const shape = /^(type|timeout|if|command|url|prompt|server|tool|headers|input)$/.test(key)
      ? undefined
      : own(shapes, key);
    const [mismatch] = shape && scalarOf(value) !== null ? mismatches(value, shape, []) : [];
    if (mismatch?.is === 'type')
      wrong(
        key === 'args' || key === 'allowedEnvVars'
          ? 'a list of strings'
          : `${kindsInWords(mismatch.expected)}, not ${describe(value)}`,
      );
    else if (mismatch)
      flag(
        'hook-shape',
        value,
        `${code(key)} must be ${choices(mismatch.expected)}. Unless this value is newer, the hook does not run.`,
        { anchor: key, uncertain: 'newer-name' },
      );
    if (key === 'timeout' && !(typeof scalarOf(value) === 'number' && Number(scalarOf(value)) > 0))
      wrong('a positive number of seconds');
  }
}

function checkTimeout(node: DataNode | undefined, { flag, event }: Site): void {
  const seconds = scalarOf(node);
  if (!node || typeof seconds !== 'number') return;
  if (seconds >= 1000 && seconds % 500 === 0) {
    flag(
      'hook-timeout',
      node,
      `\`timeout\` is in seconds, so a stuck hook holds Claude up for ${Math.round(seconds / 60)} minutes.`,
      { help: `If milliseconds were meant, write ${seconds / 1000}.` },
    );
  } else if (event === 'SessionEnd' && seconds > SIZES.sessionEndSeconds) {
    flag(
      'hook-timeout',
      node,
      `\`SessionEnd\` hooks get ${SIZES.sessionEndSeconds} seconds at most, whatever this says.`,
      { help: 'Lower it, and start longer work in the background.' },
    );
  } else if (seconds > 0 && seconds < 1)
    flag('hook-timeout', node, 'A hook that runs out of time does not block, and this one has under a second.', {
      help: 'Allow a few seconds.',
    });
}

function checkHeaders(handler: ObjectNode, flag: Flag): void {
  const allowed = itemsOf(get(handler, 'allowedEnvVars')).map(stringOf);
  for (const { value } of entriesOf(get(handler, 'headers'))) {
    for (const { 1: name = '' } of (stringOf(value) ?? '').matchAll(/\$\{?([A-Z_][A-Z\d_]*)/g)) {
      if (!allowed.includes(name))
        flag('hook-header', value, `${code(name)} is not in \`allowedEnvVars\`, so it is sent as an empty string.`, {
          anchor: name,
        });
    }
  }
}

function checkCondition({ node, tool = '', fault }: Condition, { flag, event, extra }: Site): void {
  if (fault) {
    const [reason, help] = {
      event: [`\`if\` works only on tool events, and ${code(event)} is none`, 'Remove it, and test in the script.'],
      syntax: [
        '`if` takes exactly one permission rule, with no `&&`, `||` or list',
        'Write one handler for each rule.',
      ],
      matcher: [`The matcher does not cover ${code(tool)}, which \`if\` asks for`],
    }[fault];
    flag('hook-if', node, `${reason}, so this handler never runs.`, { help });
  } else if (!tool.includes('*') && !isKnownTool(tool, extra))
    flagUnknownTool(flag, node, tool, 'this handler never runs');
}

export const HANDLER_RULES = defineRules('claude', page('hooks'), {
  'hook-handler-type': {
    severity: 'error',
    title: 'A handler type that its event does not run',
    why: 'Not every event runs every type of handler.',
    help: 'Use a `command` handler.',
    bad: settings({ hooks: { PreCompact: [{ hooks: [{ type: 'prompt', prompt: 'Is it safe?' }] }] } }),
    good: settings({ hooks: { Stop: [{ hooks: [{ type: 'prompt', prompt: 'Is it done?' }] }] } }),
  },
  'hook-field': {
    severity: 'warning',
    title: 'A hook field that is ignored',
    why: 'The hook runs, but not in the way that the field asks for.',
    help: 'Remove it, or move it to where it is read.',
    bad: hook({ handler: { timout: 5 } }),
    good: hook({ handler: { timeout: 5 } }),
  },
  'hook-header': {
    severity: 'error',
    title: 'A header variable that is sent empty',
    why: 'An `http` hook fills in only the variables that it lists.',
    help: 'Add the name to `allowedEnvVars`.',
    bad: http({}),
    good: http({ allowedEnvVars: ['TOKEN'] }),
  },
  'hook-if': {
    severity: 'error',
    title: 'An `if` that can never hold',
    why: '`if` is one permission rule, tested on tool events only.',
    help: 'Write one rule, such as `Bash(git *)`, for a tool that the matcher covers.',
    bad: hook({ handler: { if: 'Bash(git *) || Bash(gh *)' } }),
    good: hook({ handler: { if: 'Bash(git *)' } }),
  },
  'hook-timeout': {
    severity: 'warning',
    title: 'A timeout that does not mean what it seems to',
    why: 'Hook timeouts are in seconds, and a hook that runs out of time does not block.',
    help: 'Give the time in seconds.',
    bad: hook({ handler: { timeout: 5000 } }),
    good: hook({ handler: { timeout: 5 } }),
  },
});
