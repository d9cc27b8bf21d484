import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Source } from '../core/source.js';
import { validate } from '../engine/policies.js';
import type { Validator } from '../policy/load.js';
import type { PolicyData } from '../policy/schema.js';

/**
 * Loading a YAML parser for a file that seldom changes would be half of the hook's own time on an
 * unguarded file. `folder` belongs to one build, and an entry is used only for the very same text.
 */
export function cachingValidator(folder: string, root: string): Validator {
  const file = join(folder, `policy${root.replace(/\W+/g, '-').slice(-200)}.json`);
  return async (source: Source) => {
    try {
      const cached = JSON.parse(readFileSync(file, 'utf8')) as { text: string; data: PolicyData };
      if (cached.text === source.text && (!process.getuid || statSync(file).uid === process.getuid()))
        return { data: cached.data };
    } catch {
      // There is no entry yet.
    }
    const validated = await validate(source);
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writeFileSync(`${file}.${process.pid}`, JSON.stringify({ text: source.text, data: validated.data }));
      renameSync(`${file}.${process.pid}`, file);
    } catch {
      // Without a cache it is only slower.
    }
    return validated;
  };
}
