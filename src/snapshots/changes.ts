import type { Change } from '../core/snapshot.js';

/** Makes `git diff` and `git log` list changes in the form that `changesAt` reads. */
export const RAW_CHANGES = [
  '--raw',
  '-z',
  '--no-abbrev',
  '--find-renames',
  '-l20000',
  '--no-ext-diff',
  '--ignore-submodules=dirty',
];

/** The run of changes that starts at a field, and the index of the field after it. In a log, the next commit ends it. */
export function changesAt(fields: readonly string[], from: number): { changes: Change[]; next: number } {
  const changes: Change[] = [];
  let at = from;
  while (/^\n?:/.test(fields[at] ?? '')) {
    const [, , oldId, newId, status = ''] = (fields[at++] ?? '').split(' ');
    const path = fields[at++];
    if (status === 'A') changes.push({ after: path });
    else if (status === 'D') changes.push({ before: path });
    else
      changes.push({
        before: path,
        after: status.startsWith('R') ? fields[at++] : path,
        sameContent: oldId === newId || status === 'R100',
      });
  }
  return { changes, next: at };
}
