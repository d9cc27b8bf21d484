import { CheckError, messageOf } from '../core/errors.js';

/** An event, as Claude Code writes it to a hook's stdin. */
export interface Call {
  event: string;
  /** Empty for an event that is not about one tool. */
  tool: string;
  input: Record<string, unknown>;
  cwd?: string;
  session?: string;
  /** The id of the tool call. */
  id?: string;
  agent?: string;
  /** The tools that have just run. */
  ran: string[];
  /** Set after a shell command that has run to its end, with success. */
  hasSucceeded: boolean;
  /** Whether a hook has already kept Claude from stopping. */
  isHeld: boolean;
}

export const isShell = (tool: string): boolean => /^(Bash|PowerShell|Monitor)$/.test(tool);

export function parseCall(text: string): Call {
  let data: unknown;
  try {
    data = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new CheckError(
      text.trim() === ''
        ? 'The hook got nothing on stdin. It expects a hook event as JSON.'
        : `The hook's input is not JSON: ${messageOf(error)}`,
      { cause: error },
    );
  }
  const call = objectAt(data, 'input');
  const optional = (key: string): string | undefined => (typeof call[key] === 'string' ? call[key] : undefined);
  const event = optional('hook_event_name') ?? 'PreToolUse';
  const isBefore = event === 'PreToolUse';
  const calls = (Array.isArray(call.tool_calls) ? call.tool_calls : [call]) as ({ tool_name?: unknown } | null)[];
  // Claude Code sends PostToolUse on success alone, but also for a command that goes on in the background.
  const { interrupted, backgroundTaskId } = Object(call.tool_response) as Record<string, unknown>;
  const { command, run_in_background: isDetached } = Object(call.tool_input) as Record<string, unknown>;
  const isShellsEnd = event === 'PostToolUse' && /^(Bash|PowerShell)$/.test(String(call.tool_name));
  const hasSucceeded = isShellsEnd && typeof command === 'string' && !interrupted && !backgroundTaskId && !isDetached;
  return {
    event,
    tool: isBefore || hasSucceeded ? textAt(call, 'tool_name') : '',
    input: isBefore || hasSucceeded ? objectAt(call.tool_input, '`tool_input`') : {},
    hasSucceeded,
    id: optional('tool_use_id'),
    agent: optional('agent_id'),
    ran: calls.map((one) => String(one?.tool_name)),
    isHeld: call.stop_hook_active === true,
    cwd: optional('cwd'),
    session: optional('session_id'),
  };
}

export function objectAt(value: unknown, name: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new CheckError(`The hook's ${name} is not a JSON object.`);
  return value as Record<string, unknown>;
}

export function textAt(object: Record<string, unknown>, key: string): string {
  const value = object[key];
  if (typeof value !== 'string') throw new CheckError(`The hook's input has no text under \`${key}\`.`);
  return value;
}
