import { code } from '../core/wording.js';
import { type DataNode, get, itemsOf, stringOf } from '../syntax/data.js';
import { commandsIn, parseShell, wordsOf } from '../syntax/shell.js';

/** A guard whose command no line can match would do nothing, in silence. */
export function checkGuardCommands(
  guards: DataNode | undefined,
  fail: (offset: number, reason: string) => never,
): void {
  const commandsOf = (node: DataNode) => {
    const text = stringOf(node) ?? '';
    const script = parseShell(text);
    const commands = script ? commandsIn(script).filter(({ name }) => name) : [];
    return commands.length > 0 ? commands : fail(node.start, `${code(text)} is not a shell command.`);
  };
  const beforeCommit = get(guards, 'beforeCommit');
  if (beforeCommit) commandsOf(beforeCommit);
  for (const node of itemsOf(get(guards, 'forbid')).flatMap((entry) => get(entry, 'command') ?? [])) {
    const [command, another] = commandsOf(node);
    if (another) fail(node.start, '`command` takes one program with its leading words. Give each an entry of its own.');
    if (
      command &&
      wordsOf(command).some(({ text }) => /\w:?\*$/.test(text) || (text === '*' && command.name?.value !== 'rm'))
    )
      fail(node.start, '`command` takes no wildcard. Its leading words already cover all that follows them.');
  }
}
