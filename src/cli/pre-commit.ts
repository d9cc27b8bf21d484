import type { CheckOptions } from '../api.js';
import { pathsOf } from '../core/snapshot.js';
import { Repository } from '../snapshots/repository.js';

/**
 * What the pre-commit framework means to have checked. It tells of `--from-ref` and of a push in variables, but of
 * `--all-files` and `--files` only by naming files that are not staged.
 */
export async function namedByPreCommit(root: string, files: readonly string[]): Promise<CheckOptions> {
  const { PRE_COMMIT_FROM_REF: base, PRE_COMMIT_TO_REF: head } = process.env;
  if (base && head) return { base, head };
  const repository = new Repository(root);
  const staged = new Set(pathsOf(await repository.changes('--cached')));
  const isCommit = files.every((path) => staged.has(path)) || (await repository.mergeHeads()).length > 0;
  return isCommit ? { staged: true } : { paths: files };
}
