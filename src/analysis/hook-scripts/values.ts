import type { Code } from './code.js';
import { UNKNOWN } from './trace.js';

/** What is known of a value in a Python or JavaScript hook. */
export type Value =
  | { is: 'unknown' }
  | { is: 'constant'; value: string | number | boolean | null }
  | { is: 'object'; entries: Map<string, Value> }
  | { is: 'function'; code: Extract<Code, { is: 'function' }> }
  /** A global or an import by its dotted name, such as `sys.stderr`. */
  | { is: 'library'; path: string; isLocal?: boolean }
  /** The text of standard input. */
  | { is: 'stdin' }
  /** The hook's parsed input, or the part of it at a path. */
  | { is: 'input'; path: string };

export const NOT_KNOWN: Value = { is: 'unknown' };

export const constant = (value: string | number | boolean | null): Value => ({ is: 'constant', value });

export function textOf(value: Value | undefined): string {
  return value?.is === 'constant' ? String(value.value) : UNKNOWN;
}

/** As `json.dumps` and `JSON.stringify` would write it. An object that is not known at all may hold any key. */
export function toJson(value: Value | undefined): string {
  const plain = (part: Value | undefined, depth: number): unknown => {
    if (part?.is === 'constant') return part.value;
    return part?.is === 'object' && depth < 5
      ? Object.fromEntries([...part.entries].map(([key, item]) => [key, plain(item, depth + 1)]))
      : UNKNOWN;
  };
  return JSON.stringify(value?.is === 'object' ? plain(value, 0) : { [UNKNOWN]: UNKNOWN });
}
