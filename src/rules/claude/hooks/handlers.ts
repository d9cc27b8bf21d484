import { COMMON_HANDLER_FIELDS, EVENTS, HANDLERS, SIZES } from '../../../analysis/claude/claude-code.js';
import { matches } from '../../../analysis/claude/matchers.js';
import { isKnownTool, parsePermissionRule } from '../../../analysis/claude/tools.js';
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
import type { Flag } from '../project.js';
import { flagUnknownTool } from '../tools.js';

export interface Site {
  flag: Flag;
  event: string;
  matcher: string;
  owner: 'settings' | 'skill' | 'agent';
  /** What a value of the wrong shape costs. */
  loss: string;
  extra: ExtraNames;
}

const TYPES = Object.keys(HANDLERS);

/** Says whether the handler can run at all. */
export function checkHandler(handler: ObjectNode, site: Site): boolean {
  const { flag, event, loss } = site;
  const typeNode = get(handler, 'type');
  const type = stringOf(typeNode) ?? '';
  const fields = own(HANDLERS, type);
  if (!fields) {
    const isCertain =
      type === '' ||
      nearMiss(type, TYPES) !== undefined ||
      /^(shell|bash|script|cmd|exec|python|node|webhook|mcp)$/.test(type);
    const reason = typeNode ? `${code(type)} is no known handler type` : 'This handler has no `type`';
    flag('hook-shape', typeNode ?? handler, `${reason}. ${loss}.`, {
      severity: isCertain ? undefined : 'warning',
      anchor: `type ${type}`,
      help: `${didYouMean(type, TYPES)} The types are ${choices(TYPES)}.`.trim(),
    });
    return false;
  }
  const missing = fields.required.filter((key) => !stringOf(get(handler, key))?.trim());
  for (const key of missing)
    flag(
      'hook-shape',
      get(handler, key) ?? handler,
      `A ${code(type)} handler needs ${code(key)} as a string. ${loss}.`,
      { anchor: key },
    );
  const allowed = own(EVENTS, event)?.handlers ?? TYPES;
  if (typeNode && !allowed.includes(type))
    flag('hook-handler-type', typeNode, `${code(event)} does not run ${code(type)} handlers, so this one never runs.`, {
      help: `Use ${choices(allowed)}.`,
    });

  const known = [...COMMON_HANDLER_FIELDS, ...fields.required, ...fields.optional];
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
      flag('hook-field', entry, `A ${code(type)} handler has no field ${code(entry.key)}, so it is ignored.`, { help });
    }
  }
  const once = entryOf(handler, 'once');
  if (once && scalarOf(once.value) === true && site.owner !== 'skill')
    flag('hook-field', once, '`once` is honoured only in the frontmatter of a skill, so this hook runs every time.');
  checkTypes(handler, site);
  checkTimeout(get(handler, 'timeout'), site);
  if (type === 'http') checkHeaders(handler, flag);
  return checkCondition(get(handler, 'if'), site) && missing.length === 0 && allowed.includes(type);
}

function checkTypes(handler: ObjectNode, { flag, loss }: Site): void {
  for (const { key, value } of handler.entries) {
    const wrong = (expected: string): void =>
      flag('hook-shape', value, `${code(key)} must be ${expected}. ${loss}.`, { anchor: key });
    if (/^(async|asyncRewake|once)$/.test(key) && typeof scalarOf(value) !== 'boolean')
      wrong(`\`true\` or \`false\`, not ${describe(value)}`);
    if (
      /^(args|allowedEnvVars)$/.test(key) &&
      (value.kind !== 'array' || value.items.some((item) => stringOf(item) === undefined))
    )
      wrong('a list of strings');
    if (key === 'shell' && !/^(bash|powershell)$/.test(stringOf(value) ?? '')) wrong('`bash` or `powershell`');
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

function checkCondition(node: DataNode | undefined, { flag, event, matcher, extra }: Site): boolean {
  if (!node) return true;
  const dead = (reason: string, help?: string): false => (
    flag('hook-if', node, `${reason}, so this handler never runs.`, { help }),
    false
  );
  const text = stringOf(node) ?? '';
  const rule = parsePermissionRule(text);
  if (own(EVENTS, event) && EVENTS[event]?.matcher !== 'tool')
    return dead(`\`if\` works only on tool events, and ${code(event)} is none`, 'Remove it, and test in the script.');
  if (!rule || /\)\s*(&&|\|\|?|,|or|and)\s*[A-Z]\w*\(/.test(text))
    return dead(
      '`if` takes exactly one permission rule, with no `&&`, `||` or list',
      'Write one handler for each rule.',
    );
  if (rule.tool.includes('*')) return true;
  if (!isKnownTool(rule.tool, extra)) flagUnknownTool(flag, node, rule.tool, 'this handler never runs');
  // `Edit(…)` and `Read(…)` rules also cover the other editing and reading tools.
  else if (!/^(Edit|Read|Task|Agent|mcp__.*)$/.test(rule.tool) && !matches(matcher, event, rule.tool))
    return dead(`The matcher does not cover ${code(rule.tool)}, which \`if\` asks for`);
  return true;
}
