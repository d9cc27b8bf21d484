import { applyEdits, modify } from 'jsonc-parser';
import { commandLineOf, isAsWritten, LATER_EVENTS, matcherOn, ownHandlersIn } from '../../analysis/claude/own-hook.js';
import { applyFixes } from '../../core/edits.js';
import { CheckError } from '../../core/errors.js';
import { type Edit, spanOf } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { type DataNode, entriesOf, entryOf, get, stringOf, toPlain } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';

export const SETTINGS_FILE = '.claude/settings.json';

const RELEASED_MATCHER = /^Edit\|Write\|MultiEdit\|NotebookEdit\|Bash(\|PowerShell\|Monitor)?$/;

/**
 * The settings with our hook added or upgraded, and every other byte as it was. Nothing where they need no change.
 * `folder` is where the project has Guardrails. With `args` no shell is involved, so it works on Windows too.
 */
export function withHook(source: Source | undefined, folder: string): string | undefined {
  const text = source?.text.trim() ? source.text : '{}\n';
  const { root, fault } = parseJson(text);
  const refuse = (offset: number, reason: string): never => {
    throw new CheckError(
      `${SETTINGS_FILE}:${source?.position(offset).line ?? 1}: ${reason}. Fix it and run \`init\` again. Nothing was written.`,
    );
  };
  if (fault) return refuse(fault.start, `this is not valid JSON: ${fault.reason}`);
  const [hooks, groups] = [get(root, 'hooks'), get(root, 'hooks', 'PreToolUse')];
  if (root.kind !== 'object' || (hooks && hooks.kind !== 'object') || (groups && groups.kind !== 'array')) {
    return refuse((groups ?? hooks ?? root).start, '`hooks` must be an object, and `PreToolUse` a list');
  }
  const args = [`\${CLAUDE_PROJECT_DIR}/${folder}/dist/cli.js`, 'hook'];
  const unlisted = LATER_EVENTS.flatMap((event) => get(hooks, event) ?? []).find(({ kind }) => kind !== 'array');
  if (unlisted) return refuse(unlisted.start, 'each event must hold a list');
  const ours = ownHandlersIn(root);
  const upgrades = ours.flatMap(({ event, handler, matcher }) => [
    ...(isAsWritten(handler) && commandLineOf(handler) !== `node ${args.join(' ')}`
      ? [toExecForm(text, handler, args)]
      : []),
    ...(matcher && event === 'PreToolUse' && RELEASED_MATCHER.test(stringOf(matcher) ?? '')
      ? [[{ ...spanOf(matcher), text: JSON.stringify(matcherOn(event)) }]]
      : []),
  ]);
  // A hook that someone wrote by hand is started in the same way on the other events.
  const custom = ours.find(({ handler }) => !isAsWritten(handler))?.handler;
  const start = custom
    ? Object.fromEntries(
        entriesOf(custom)
          .filter(({ key }) => /^(command|args|shell)$/.test(key))
          .map(({ key, value }) => [key, toPlain(value)]),
      )
    : { command: 'node', args };
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = {
    insertSpaces: !indent.startsWith('\t'),
    tabSize: indent.length,
    eol: text.includes('\r\n') ? '\r\n' : '\n',
  };
  let next = applyFixes(text, upgrades).text;
  for (const event of ['PreToolUse', ...LATER_EVENTS].filter((one) => !ours.some((wired) => wired.event === one))) {
    const group = {
      matcher: matcherOn(event),
      hooks: [{ type: 'command', ...start, statusMessage: 'Guardrails' }],
    };
    next = applyEdits(next, modify(next, ['hooks', event, -1], group, { formattingOptions }));
  }
  return next === source?.text ? undefined : next;
}

function toExecForm(text: string, handler: DataNode, args: readonly string[]): Edit[] {
  const list = `[${args.map((word) => JSON.stringify(word)).join(', ')}]`;
  const [command, old] = [entryOf(handler, 'command'), get(handler, 'args')];
  if (old) return [{ ...spanOf(old), text: list }];
  const gap = /\s*$/.exec(text.slice(handler.start, command?.start))?.[0] ?? ' ';
  return command ? [{ ...spanOf(command.value), text: `"node",${gap}"args": ${list}` }] : [];
}
