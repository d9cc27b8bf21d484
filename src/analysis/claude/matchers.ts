import type { ExtraNames } from '../../policy/policy.js';
import { EVENTS, TOOLS } from './claude-code.js';

export const matchesEverything = (matcher: string): boolean => matcher === '' || matcher === '*';

/** The exact names of a plain matcher. Anything else is a regular expression. */
export function exactNames(matcher: string, event: string): string[] | undefined {
  const plain = event === 'FileChanged' || event === 'StopFailure' ? /^[\w|]+$/ : /^[\w\s,|-]+$/;
  return plain.test(matcher)
    ? matcher
        .split(/[|,]/)
        .map((name) => name.trim())
        .filter(Boolean)
    : undefined;
}

export function compile(matcher: string): RegExp | undefined {
  try {
    return new RegExp(matcher);
  } catch {
    return undefined;
  }
}

export function matches(matcher: string, event: string, name: string): boolean {
  if (matchesEverything(matcher) || !EVENTS[event]?.matcher) return true;
  // A pattern that repeats a repetition could take for ever. It counts as matching, which reports nothing.
  if (/[*+}]\)+[*+{]|\|[^()]*\)[*+{]/.test(matcher) || matcher.split(/[*+]/).length > 24) return true;
  return exactNames(matcher, event)?.includes(name) ?? compile(matcher)?.test(name) ?? false;
}

/** The names that an event's matcher is tested against, as far as they are known. */
export function knownValues(event: string, extra?: ExtraNames): string[] {
  const kind = EVENTS[event]?.matcher;
  return kind === 'tool' ? [...TOOLS, ...(extra?.tools ?? [])] : Array.isArray(kind) ? kind : [];
}
