import { flatten } from '../hook-scripts/trace.js';
import type { Hook } from './hook-commands.js';

/** The events on which a hook can answer a permission prompt in the user's place. */
export const APPROVING_EVENTS = ['PreToolUse', 'PermissionRequest'];

/** Whether a hook may approve a tool call. Code that was not read may. */
export function mayApprove(hook: Hook): boolean {
  const isUnread = hook.startsUnread || hook.references.some(({ script }) => !script?.source);
  return (isUnread && APPROVING_EVENTS.includes(hook.event)) || approvesIn(hook, true);
}

/** Whether a hook is seen to print an approval. */
export const printsApproval = (hook: Hook): boolean => approvesIn(hook, false);

/** `inAnyText`: also where the words only stand in its code. */
function approvesIn({ event, programs }: Hook, inAnyText: boolean): boolean {
  if (!APPROVING_EVENTS.includes(event)) return false;
  return programs.some(({ text, trace }) => {
    const printed = flatten(trace.steps).flatMap((step) => (step.type === 'print' ? step.text : []));
    return [...(inAnyText ? [text] : []), ...printed].some(
      (one) => /["'=]\s*(allow|approve)\b\\?["'\s]/.test(one) && /decision|behavior/i.test(one),
    );
  });
}
