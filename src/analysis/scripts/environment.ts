import { posix } from 'node:path';
import type { Target } from '../../compat/browsers.js';
import { describeTargets } from '../../compat/table.js';
import { memoizeWeakly } from '../../core/collections.js';
import { isCompiled } from '../../policy/groups.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';

/** All that the facts of a script depend on, beside its text. */
export interface Environment {
  targets: readonly Target[];
  ecmaVersion: number;
  compiled?: boolean;
}

const namesOf = memoizeWeakly(describeTargets);

/** The key under which facts about a text are remembered. Of a path, only the kind of file counts. */
export function settingsOf(path: string, environment: Environment): string {
  const { targets, ecmaVersion, compiled } = environment;
  const endings = /(\.\w+){1,2}$/.exec(posix.basename(path))?.[0];
  return `${endings} ${legacyKindOf(path)} ${ecmaVersion} ${compiled} ${isCompiled(path, environment)} ${namesOf(targets)}`;
}
