import { type DataNode, get, itemsOf, stringOf } from '../../syntax/data.js';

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
