import { code } from '../../core/wording.js';
import type { TestData } from '../../policy/schema.js';
import { describeCall } from '../../policy/tests.js';

const STRICTNESS = { allowed: 1, asked: 2, blocked: 3 };

const sorted = (_key: string, value: unknown): unknown =>
  value?.constructor === Object ? Object.entries(value as object).sort(([a], [b]) => (a < b ? -1 : 1)) : value;
/** The call and its set-up. */
const identityOf = (test: TestData): string =>
  JSON.stringify(
    Object.fromEntries(Object.entries(test).filter(([key]) => !/^(name|expect|hears)$/.test(key))),
    sorted,
  );

/** What the entries under `tests` no longer prove. */
export function lostTests(before: readonly TestData[], after: readonly TestData[]): string[] {
  return before.flatMap((old) => {
    const heirs = after.filter((test) => identityOf(test) === identityOf(old));
    const call = describeCall(old);
    const { expect, hears } = old;
    if (heirs.length === 0) return `removes the test ${call}${hears && !expect ? `, which hears ${code(hears)}` : ''}`;
    if (expect && !heirs.some((test) => test.expect && STRICTNESS[test.expect] >= STRICTNESS[expect]))
      return `no longer expects that ${call} is ${expect}`;
    return hears && !heirs.some((test) => test.hears?.includes(hears))
      ? `no longer expects that Claude hears ${code(hears)}`
      : [];
  });
}
