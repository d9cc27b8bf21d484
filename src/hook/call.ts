import { CheckError, messageOf } from '../core/errors.js';

/** A PreToolUse call, as Claude Code writes it to a hook's stdin. */
export interface Call {
  event?: string;
  tool: string;
  input: Record<string, unknown>;
  cwd?: string;
  session?: string;
}

export function parseCall(text: string): Call {
  let data: unknown;
  try {
    data = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new CheckError(
      text.trim() === ''
        ? 'The hook got nothing on stdin. It expects a PreToolUse call as JSON.'
        : `The hook's input is not JSON: ${messageOf(error)}`,
      { cause: error },
    );
  }
  const call = objectAt(data, 'input');
  const optional = (key: string): string | undefined => (typeof call[key] === 'string' ? call[key] : undefined);
  const event = optional('hook_event_name');
  if (event !== undefined && event !== 'PreToolUse')
    throw new CheckError(`The hook is wired to ${event}, where it cannot block. Move it to PreToolUse.`);
  return {
    tool: textAt(call, 'tool_name'),
    input: objectAt(call.tool_input, '`tool_input`'),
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
