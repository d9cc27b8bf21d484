import { runsInBackground } from '../analysis/claude/hooks.js';
import { knownValues, matches } from '../analysis/claude/matchers.js';
import { commandLineOf, GUARDED_TOOLS, ownHandlersIn, pluginSettingIn } from '../analysis/claude/own-hook.js';
import { code } from '../core/wording.js';
import { type DataNode, get, scalarOf, stringOf } from '../syntax/data.js';
import { parseJson } from '../syntax/json.js';

/** A timeout of fewer seconds would let a large edit through. */
const ENOUGH_SECONDS = 10;

/** What a new text of a settings file does to Guardrails' own hook, if it does harm. */
export function harmToOwnHook(beforeText: string, afterText: string): string | undefined {
  const [before, after] = [parseJson(beforeText).root, parseJson(afterText).root];
  // Broken JSON has an error of its own, which says more.
  if (!after && afterText.trim() !== '') return undefined;
  const isOff = (settings: DataNode | undefined): boolean => scalarOf(get(settings, 'disableAllHooks')) === true;
  if (isOff(after) && !isOff(before)) return 'turns off every hook';
  const [was, is] = [pluginSettingIn(before), pluginSettingIn(after)];
  if (was !== is && (was === true || is === false)) return 'turns off the Guardrails plugin';

  const remaining = ownHandlersIn(after);
  for (const old of ownHandlersIn(before).filter(({ handler }) => !runsInBackground(handler))) {
    const { event } = old;
    const successors = remaining.filter((next) => next.event === event && isAsStrong(next.handler, old.handler));
    if (successors.length === 0) return `removes or defuses the Guardrails hook on ${code(event)}`;
    const sees = ({ matcher }: typeof old, value: string): boolean => matches(stringOf(matcher) ?? '', event, value);
    const values =
      event === 'PreToolUse'
        ? GUARDED_TOOLS.filter((tool) => tool !== 'MultiEdit')
        : [...knownValues(event), 'anything else'];
    const lost = values.find((value) => sees(old, value) && !successors.some((next) => sees(next, value)));
    if (lost) return `narrows the Guardrails hook on ${code(event)}, which would no longer see ${code(lost)}`;
  }
  return undefined;
}

function isAsStrong(next: DataNode, old: DataNode): boolean {
  const keeps = (key: string): boolean => scalarOf(get(next, key)) === scalarOf(get(old, key));
  const secondsOf = (handler: DataNode): number => Number(scalarOf(get(handler, 'timeout')) ?? Infinity);
  return (
    commandLineOf(next) === commandLineOf(old) &&
    (get(next, 'args') === undefined) === (get(old, 'args') === undefined) &&
    ['type', 'shell'].every(keeps) &&
    !runsInBackground(next) &&
    (keeps('if') || !get(next, 'if')) &&
    (keeps('onFailure') || stringOf(get(old, 'onFailure')) !== 'block') &&
    secondsOf(next) >= Math.min(ENOUGH_SECONDS, secondsOf(old))
  );
}
