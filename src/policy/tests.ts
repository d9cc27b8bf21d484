// The entries under `tests`, which `guardrails test` plays.
import { posix } from 'node:path';
import { code, listOf } from '../core/wording.js';
import { type DataNode, entryOf, entriesOf, get, itemsOf, stringOf } from '../syntax/data.js';
import type { TestData } from './schema.js';

export const CALL_KEYS = ['bash', 'write', 'edit', 'read', 'tool'] as const;
/** The keys of a tool's input that name a file or a folder. */
export const PATH_INPUTS = ['file_path', 'notebook_path', 'path'];
const BELONGS_TO = { content: 'write', old: 'edit', new: 'edit', input: 'tool' };

/** What an entry does, such as "bash `git push`". */
export function describeCall(test: TestData): string {
  const key = CALL_KEYS.find((one) => test[one] !== undefined);
  const call = key ? `${key} ${code(test[key] ?? '', 120)}` : 'at the start';
  return test.branch ? `${call} on ${code(test.branch)}` : call;
}

const isOutside = (path: string): boolean =>
  /^([/\\~]|[a-z]:[/\\])/i.test(path) || /^\.\.(\/|$)/.test(posix.normalize(path.replaceAll('\\', '/')));

function pathsIn(test: DataNode): { path: string; start: number }[] {
  const isGlob = stringOf(get(test, 'tool')) === 'Glob';
  const named = [
    ...['write', 'edit', 'read'].map((key) => get(test, key)),
    ...[...PATH_INPUTS, ...(isGlob ? ['pattern'] : [])].map((key) => get(test, 'input', key)),
  ];
  return [
    ...named.flatMap((node) => (node ? { path: stringOf(node) ?? '', start: node.start } : [])),
    ...entriesOf(get(test, 'files')).map(({ key, start }) => ({ path: key, start })),
  ];
}

/** What the schema cannot say of the entries. */
export function checkTests(root: DataNode, fail: (offset: number, reason: string) => never): void {
  for (const test of itemsOf(get(root, 'tests'))) {
    const [call, another] = CALL_KEYS.flatMap((key) => entryOf(test, key) ?? []);
    if (another) fail(another.start, `An entry makes one call, and this one has ${code(call?.key ?? '')} too.`);
    for (const [key, owner] of Object.entries(BELONGS_TO)) {
      const entry = entryOf(test, key);
      if (entry && call?.key !== owner) fail(entry.start, `${code(key)} goes only with ${code(owner)}.`);
    }
    const expected = entryOf(test, 'expect');
    if (expected && !call)
      fail(
        expected.start,
        `\`expect\` needs a call: ${listOf(
          CALL_KEYS.map((key) => code(key)),
          'or',
        )}.`,
      );
    if (!expected && !get(test, 'hears')) fail(test.start, 'An entry needs `expect` or `hears`.');
    if (call?.key === 'edit' && !get(test, 'new')) fail(call.start, '`edit` needs `new`, the text to put in.');
    for (const { path, start } of pathsIn(test))
      if (isOutside(path))
        fail(start, `${code(path, 200)} is outside the project. A test names a path from the project's root.`);
  }
}
