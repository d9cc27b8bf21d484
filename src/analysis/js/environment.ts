import { posix } from 'node:path';
import type { Target } from '../../compat/browsers.js';
import { describeTargets } from '../../compat/table.js';
import { memoizeWeakly, rememberLast } from '../../core/collections.js';
import { isCompiled } from '../../policy/groups.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';

/** All that the facts of a script depend on, beside its text. */
export interface Environment {
  targets: readonly Target[];
  ecmaVersion: number;
  compiled?: boolean;
  /** Whether a build has written it. */
  isOutput?: boolean;
}

// Each family asks about a path in turn.
const settingsIn = memoizeWeakly((environment: Environment) => {
  const shared = `${environment.ecmaVersion} ${environment.compiled} ${environment.isOutput} ${describeTargets(environment.targets)}`;
  return rememberLast((path) => {
    const endings = /(\.\w+){1,2}$/.exec(posix.basename(path))?.[0];
    return `${endings} ${legacyKindOf(path)} ${isCompiled(path, environment)} ${shared}`;
  });
});

/** The key under which facts about a text are remembered. Of a path, only the kind of file counts. */
export const settingsOf = (path: string, environment: Environment): string => settingsIn(environment)(path);
