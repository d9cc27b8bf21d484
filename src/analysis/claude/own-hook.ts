import { words } from '../../core/collections.js';
import { type DataNode, entriesOf, get, itemsOf, scalarOf, stringOf } from '../../syntax/data.js';

/** The command that version 0.1.0 wrote. It gives the folder of the package.json that installs Guardrails. */
const SHELL_LINE =
  /^guardrails="\$CLAUDE_PROJECT_DIR\/([\w./ -]*)node_modules\/\.bin\/guardrails"; \[ -x "\$guardrails" \] \|\| guardrails=guardrails; "\$guardrails" hook$/;

export const commandLineOf = (handler: DataNode): string =>
  [get(handler, 'command'), ...itemsOf(get(handler, 'args'))].map(stringOf).join(' ');

export function runsGuardrails(handler: DataNode): boolean {
  return /guardrails\S* hook\b/.test(commandLineOf(handler));
}

export function packageFolderInShellLine(handler: DataNode): string | undefined {
  return SHELL_LINE.exec(commandLineOf(handler))?.[1];
}

/** Whether it is just as some `init` wrote it. */
export function isAsWritten(handler: DataNode): boolean {
  const isExecForm =
    /^node \$\{CLAUDE_PROJECT_DIR\}\/([\w./ -]*node_modules\/guardrails-check|\.github\/actions\/guardrails)\/dist\/cli\.js hook$/;
  return (
    packageFolderInShellLine(handler) !== undefined ||
    (get(handler, 'args') !== undefined && isExecForm.test(commandLineOf(handler)))
  );
}

export const GUARDED_TOOLS = words('Edit Write MultiEdit NotebookEdit Bash PowerShell Monitor Read Grep');

/** The events, beside PreToolUse, on which the hook does work once `init` has wired it. */
export const LATER_EVENTS = words('SessionStart PostToolUse PostToolBatch Stop SubagentStop');
export const WIRED_EVENTS = ['PreToolUse', ...LATER_EVENTS];

/** PostToolUse is the one event that tells a command's success. */
export const matcherOn = (event: string): string | undefined =>
  event === 'PreToolUse' ? GUARDED_TOOLS.join('|') : event === 'PostToolUse' ? 'Bash|PowerShell' : undefined;

/** The handlers in a settings file that run Guardrails. */
export function ownHandlersIn(
  settings: DataNode | undefined,
): { event: string; matcher?: DataNode; group: DataNode; handler: DataNode }[] {
  return entriesOf(get(settings, 'hooks')).flatMap(({ key: event, value }) =>
    itemsOf(value).flatMap((group) =>
      itemsOf(get(group, 'hooks'))
        .filter(runsGuardrails)
        .map((handler) => ({ event, matcher: get(group, 'matcher'), group, handler })),
    ),
  );
}

/** What a settings file says of the Guardrails plugin, if anything. */
export const pluginSettingIn = (settings: DataNode | undefined): unknown =>
  scalarOf(entriesOf(get(settings, 'enabledPlugins')).find(({ key }) => key.startsWith('guardrails@'))?.value);
