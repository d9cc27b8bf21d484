import { commandLineOf, isAsWritten, matcherOn, ownHandlersIn, WIRED_EVENTS } from '../../analysis/claude/own-hook.js';
import { applyFixes } from '../../core/edits.js';
import { CheckError } from '../../core/errors.js';
import { type Edit, spanOf } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { type DataNode, entriesOf, entryOf, get, itemsOf, stringOf, toPlain } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import { without, withValue } from './json-edits.js';

export const SETTINGS_FILE = '.claude/settings.json';

const RELEASED_MATCHER = /^Edit\|Write\|MultiEdit\|NotebookEdit\|Bash(\|PowerShell\|Monitor)?$/;

const PLUGIN = ['enabledPlugins', 'guardrails@guardrails'];
const MARKETPLACE = ['extraKnownMarketplaces', 'guardrails'];

function rootOf(source: Source): DataNode {
  const { root, fault } = parseJson(source.text);
  const refuse = (offset: number, reason: string): never => {
    throw new CheckError(
      `${SETTINGS_FILE}:${source.position(offset).line}: ${reason}. Fix it and run \`init\` again. Nothing was written.`,
    );
  };
  if (fault) return refuse(fault.start, `this is not valid JSON: ${fault.reason}`);
  if (root.kind !== 'object') return refuse(root.start, 'the settings must be an object');
  for (const { key, value } of entriesOf(root))
    if (['hooks', PLUGIN[0], MARKETPLACE[0]].includes(key) && value.kind !== 'object')
      refuse(value.start, `\`${key}\` must be an object`);
  for (const event of WIRED_EVENTS) {
    const groups = get(root, 'hooks', event);
    if (groups && groups.kind !== 'array') refuse(groups.start, `\`${event}\` must be a list`);
  }
  return root;
}

/** A file of ours ends in one line break. Where the user's was blank, it stays in front, and none follows. */
const fresh = (source: Source | undefined, settings: object): string =>
  (source?.text ?? '') + JSON.stringify(settings, null, 2) + (source ? '' : '\n');

/** The settings with the plugin of a repository on GitHub turned on, and every other byte as it was. */
export function withPlugin(source: Source | undefined, repo: string): string {
  const marketplace = { source: { source: 'github', repo } };
  if (!source?.text.trim())
    return fresh(source, {
      extraKnownMarketplaces: { guardrails: marketplace },
      enabledPlugins: { 'guardrails@guardrails': true },
    });
  rootOf(source);
  return withValue(withValue(source.text, MARKETPLACE, marketplace), PLUGIN, true);
}

/** The settings without what `init` added. Nothing where it made the file. */
export function withoutOurs(source: Source): string | undefined {
  const isAdded = ({ handler }: { handler: DataNode }): boolean =>
    isAsWritten(handler) || stringOf(get(handler, 'statusMessage')) === 'Guardrails';
  let { text } = source;
  for (let root = text.trim() ? rootOf(source) : undefined; root; root = parseJson(text).root) {
    const { handler, group } = ownHandlersIn(root).find(isAdded) ?? {};
    const hook = itemsOf(get(group, 'hooks')).length === 1 ? group : handler;
    const added = hook ?? get(root, ...PLUGIN) ?? get(root, ...MARKETPLACE);
    if (!added) break;
    const rest = without(text, added);
    if (rest === undefined) return root.end < text.length ? undefined : text.slice(0, root.start);
    text = rest;
  }
  return text;
}

/**
 * The settings with our hook added or upgraded, and every other byte as it was. `folder` is where the project has
 * Guardrails. With `args` no shell is involved, so it works on Windows too.
 */
export function withHook(source: Source | undefined, folder: string): string {
  const args = [`\${CLAUDE_PROJECT_DIR}/${folder}/dist/cli.js`, 'hook'];
  const groupFor = (event: string, start: object = { command: 'node', args }): object => ({
    matcher: matcherOn(event),
    hooks: [{ type: 'command', ...start, statusMessage: 'Guardrails' }],
  });
  if (!source?.text.trim())
    return fresh(source, { hooks: Object.fromEntries(WIRED_EVENTS.map((event) => [event, [groupFor(event)]])) });
  const [{ text }, root] = [source, rootOf(source)];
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
    : undefined;
  return WIRED_EVENTS.filter((event) => !ours.some((wired) => wired.event === event)).reduce(
    (next, event) => withValue(next, ['hooks', event], groupFor(event, start), true),
    applyFixes(text, upgrades).text,
  );
}

function toExecForm(text: string, handler: DataNode, args: readonly string[]): Edit[] {
  const list = `[${args.map((word) => JSON.stringify(word)).join(', ')}]`;
  const [command, old] = [entryOf(handler, 'command'), get(handler, 'args')];
  if (old) return [{ ...spanOf(old), text: list }];
  const gap = /\s*$/.exec(text.slice(handler.start, command?.start))?.[0] ?? ' ';
  return command ? [{ ...spanOf(command.value), text: `"node",${gap}"args": ${list}` }] : [];
}
