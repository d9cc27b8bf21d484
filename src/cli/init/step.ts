import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from '../../core/encoding.js';
import type { Source } from '../../core/source.js';
import { logLine } from '../../report/text-safety.js';
import { print } from '../output.js';
import { removeFile, writeAtomically } from '../write-file.js';

/** Something to write, or the reason to leave it. */
export type Step =
  | { path: string; verb: 'create' | 'update' | 'remove'; write(): void }
  | { path: string; verb: 'keep' | 'skip'; reason: string };

export const keep = (path: string, reason = 'it is already there'): Step => ({ path, verb: 'keep', reason });

/** Plans steps in one project. */
export class Planner {
  constructor(private readonly root: string) {}

  exists(path: string): boolean {
    return lstatSync(join(this.root, path), { throwIfNoEntry: false }) !== undefined;
  }

  create(path: string, text: () => string): Step {
    return this.exists(path)
      ? keep(path)
      : { path, verb: 'create', write: () => writeAtomically(join(this.root, path), text()) };
  }

  update({ path, text, encoding }: Source, next: string | undefined, reason?: string): Step {
    if (next === undefined || next === text) return keep(path, reason);
    return { path, verb: 'update', write: () => writeAtomically(join(this.root, path), encode(next, encoding)) };
  }

  remove(path: string, files: readonly string[] = [path]): Step {
    return { path, verb: 'remove', write: () => files.forEach((file) => removeFile(this.root, file)) };
  }
}

export function carryOut(steps: readonly Step[], isDryRun = false): void {
  for (const step of steps) {
    if ('write' in step && !isDryRun) step.write();
    const reason = 'reason' in step ? ` (${step.reason})` : '';
    print(`${logLine(`${isDryRun ? 'would ' : ''}${step.verb.padEnd(6)}  ${step.path}${reason}`)}\n`);
  }
}
