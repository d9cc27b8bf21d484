import { applyEdits, modify } from 'jsonc-parser';
import { CheckError } from '../../core/errors.js';
import type { Source } from '../../core/source.js';
import { get, itemsOf, stringOf } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';

export const SETTINGS_FILE = '.claude/settings.json';

/** Takes the project's own copy where there is one, and else the global install. npx would add half a second to each edit. */
export function hookCommandLine(packageFolder: string): string {
  return `guardrails="$CLAUDE_PROJECT_DIR/${packageFolder}node_modules/.bin/guardrails"; [ -x "$guardrails" ] || guardrails=guardrails; "$guardrails" hook`;
}

/** The settings with our hook added and every other byte as it was. Nothing where the hook is already there. */
export function withHook(source: Source | undefined, command: string): string | undefined {
  const text = source?.text.trim() ? source.text : '{}\n';
  const { root, fault } = parseJson(text);
  const refuse = (offset: number, reason: string): never => {
    throw new CheckError(
      `${SETTINGS_FILE}:${source?.position(offset).line ?? 1}: ${reason}. Mend it and run \`init\` again. Nothing was written.`,
    );
  };
  if (fault) return refuse(fault.start, `this is not valid JSON: ${fault.reason}`);
  const [hooks, groups] = [get(root, 'hooks'), get(root, 'hooks', 'PreToolUse')];
  if (root.kind !== 'object' || (hooks && hooks.kind !== 'object') || (groups && groups.kind !== 'array')) {
    return refuse((groups ?? hooks ?? root).start, '`hooks` must be an object, and `PreToolUse` a list');
  }
  const handlers = itemsOf(groups).flatMap((group) => itemsOf(get(group, 'hooks')));
  const commandOf = (handler: (typeof handlers)[number]): string =>
    [get(handler, 'command'), ...itemsOf(get(handler, 'args'))].map(stringOf).join(' ');
  if (handlers.some((handler) => /guardrails\S* hook\b/.test(commandOf(handler)))) return undefined;

  const group = {
    matcher: 'Edit|Write|MultiEdit|NotebookEdit|Bash',
    hooks: [{ type: 'command', command, statusMessage: 'Guardrails' }],
  };
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = {
    insertSpaces: !indent.startsWith('\t'),
    tabSize: indent.length,
    eol: text.includes('\r\n') ? '\r\n' : '\n',
  };
  return applyEdits(text, modify(text, ['hooks', 'PreToolUse', -1], group, { formattingOptions }));
}
