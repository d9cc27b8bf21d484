import { flatten } from '../hook-scripts/trace.js';
import type { Hook } from './hook-commands.js';

/** The events on which a hook can answer a permission prompt in the user's place. */
export const APPROVING_EVENTS = ['PreToolUse', 'PermissionRequest'];

/** Whether a hook may approve a tool call. Code that was not read may. */
export function mayApprove({ event, programs, references, startsUnread }: Hook): boolean {
  if (!APPROVING_EVENTS.includes(event)) return false;
  if (startsUnread || references.some(({ script }) => !script?.source)) return true;
  return programs.some(({ text, trace }) => {
    const printed = flatten(trace.steps).flatMap((step) => (step.type === 'print' ? step.text : []));
    return [text, ...printed].some(
      (one) => /["'=]\s*(allow|approve)\b\\?["'\s]/.test(one) && /decision|behavior/i.test(one),
    );
  });
}
