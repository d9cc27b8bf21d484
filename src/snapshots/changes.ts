import type { Change } from '../core/snapshot.js';

/** Makes `git diff` and `git log` list changes in the form that `changeAt` reads. */
export const RAW_CHANGES = [
  '--raw',
  '-z',
  '--no-abbrev',
  '--find-renames',
  '-l20000',
  '--no-ext-diff',
  '--ignore-submodules=dirty',
];

/** A change takes two fields, or three for a rename. Gives it, and the index of the field after it. */
export function changeAt(fields: readonly string[], at: number): [change: Change, next: number] {
  const [, , oldId, newId, status = ''] = (fields[at] ?? '').split(' ');
  const path = fields[at + 1];
  if (status === 'A') return [{ after: path }, at + 2];
  if (status === 'D') return [{ before: path }, at + 2];
  const last = status.startsWith('R') ? at + 2 : at + 1;
  return [{ before: path, after: fields[last], sameContent: oldId === newId || status === 'R100' }, last + 1];
}
