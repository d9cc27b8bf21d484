import { applyEdits, modify } from 'jsonc-parser';
import { commandLineOf, isAsWritten, runsGuardrails } from '../../analysis/claude/own-hook.js';
import { applyFixes } from '../../core/edits.js';
import { CheckError } from '../../core/errors.js';
import { type Edit, spanOf } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { type DataNode, entryOf, get, itemsOf } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';

export const SETTINGS_FILE = '.claude/settings.json';

/**
 * The settings with our hook added or upgraded, and every other byte as it was. Nothing where they need no change.
 * `folder` is where the project has Guardrails. With `args` no shell is involved, so it works on Windows too.
 */
export function withHook(source: Source | undefined, folder: string): string | undefined {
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
  const args = [`\${CLAUDE_PROJECT_DIR}/${folder}/dist/cli.js`, 'hook'];
  const ours = itemsOf(groups)
    .flatMap((group) => itemsOf(get(group, 'hooks')))
    .filter(runsGuardrails);
  if (ours.length > 0) {
    const outdated = ours.filter(
      (handler) => isAsWritten(handler) && commandLineOf(handler) !== `node ${args.join(' ')}`,
    );
    return outdated.length > 0
      ? applyFixes(
          text,
          outdated.map((handler) => toExecForm(text, handler, args)),
        ).text
      : undefined;
  }

  const group = {
    matcher: 'Edit|Write|MultiEdit|NotebookEdit|Bash',
    hooks: [{ type: 'command', command: 'node', args, statusMessage: 'Guardrails' }],
  };
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = {
    insertSpaces: !indent.startsWith('\t'),
    tabSize: indent.length,
    eol: text.includes('\r\n') ? '\r\n' : '\n',
  };
  return applyEdits(text, modify(text, ['hooks', 'PreToolUse', -1], group, { formattingOptions }));
}

function toExecForm(text: string, handler: DataNode, args: readonly string[]): Edit[] {
  const list = `[${args.map((word) => JSON.stringify(word)).join(', ')}]`;
  const [command, old] = [entryOf(handler, 'command'), get(handler, 'args')];
  if (old) return [{ ...spanOf(old), text: list }];
  const gap = /\s*$/.exec(text.slice(handler.start, command?.start))?.[0] ?? ' ';
  return command ? [{ ...spanOf(command.value), text: `"node",${gap}"args": ${list}` }] : [];
}
