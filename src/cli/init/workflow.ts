import type { Gate } from '../../analysis/project/workflows.js';
import { applyFixes } from '../../core/edits.js';
import type { Edit } from '../../core/rule.js';
import { get, stringOf } from '../../syntax/data.js';

/** A workflow with our step brought up to date and every other byte as it was. Nothing where it needs no change. */
export function upgradedWorkflow(gate: Gate, action: string): string | undefined {
  const { source, start, end, npmStep } = gate;
  if (!gate.action || (gate.action === action && !npmStep)) return undefined;
  const edits: Edit[] = [{ start, end, text: action }];
  if (npmStep) {
    const [first, last] = [
      npmStep.start,
      npmStep.start + source.text.slice(npmStep.start, npmStep.end).trimEnd().length,
    ].map((offset) => source.position(offset).line);
    edits.push({ start: source.lineSpan(first ?? 1).start, end: source.lineSpan((last ?? 1) + 1).start, text: '' });
  }
  return applyFixes(source.text, [edits]).text;
}

/** Whether the step is one that an earlier `init` wrote, and that a later one may point elsewhere unasked. */
export function isOursToUpgrade({ action = '', npmStep, source }: Gate, origin: string | undefined): boolean {
  const command = stringOf(get(npmStep, 'run'))?.trim() ?? '';
  const isOwnLine =
    npmStep !== undefined &&
    /^\s*-\s+$/.test(source.text.slice(source.lineSpan(source.position(npmStep.start).line).start, npmStep.start));
  if (npmStep)
    return isOwnLine && /^npm install [^\n;&|]+$/.test(command) && action.endsWith('/node_modules/guardrails-check');
  return /@[\da-f]{40}$/.test(action) && action.split('@')[0] === origin?.split('@')[0];
}
