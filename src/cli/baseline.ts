import { join } from 'node:path';
import { type CheckOptions, checkWith, locate } from '../api.js';
import { CheckError } from '../core/errors.js';
import { filesOf } from '../core/files.js';
import { plural } from '../core/wording.js';
import { type Accepted, baselineText, keyOf, readBaseline } from '../policy/baseline.js';
import { BASELINE_FILE } from '../policy/policy.js';
import { workTree } from '../snapshots/work-tree.js';
import { writeAtomically } from './write-file.js';

/** Accepts all that the named folders have today. The entries of other folders stay. */
export async function updateBaseline(options: CheckOptions): Promise<void> {
  if (!options.buildOutput) throw new CheckError('`--update-baseline` needs `--build-output`.');
  if (options.staged || options.base !== undefined)
    throw new CheckError(
      "`--update-baseline` cannot be used with `--base` or `--staged`, where the base's baseline applies.",
    );
  const { root } = locate(options.cwd);
  let found: Accepted[] = [];
  const { output = [] } = await checkWith(options, undefined, (entries) => (found = entries));
  const { entries } = await readBaseline(filesOf(workTree(root)));
  const others = entries.filter((entry) => !output.some(({ folder }) => folder === entry.folder));
  writeAtomically(join(root, BASELINE_FILE), baselineText([...others, ...found]));
  process.stderr.write(
    `${BASELINE_FILE} now accepts ${plural(new Set(found.map(keyOf)).size, 'finding')} of this output. Read it, and commit it.\n`,
  );
}
