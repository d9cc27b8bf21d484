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
  /** Of those, the ones whose top-level names other scripts see. A module without imports parses as a script too. */
  classicScripts?: ReadonlySet<string>;
  /** Set for one built script that is not among them. */
  keepsNames?: boolean;
}

export const keepsNames = (path: string, { classicScripts }: Environment): boolean =>
  classicScripts?.has(path) === false;

// Each family asks about a path in turn.
const settingsIn = memoizeWeakly((environment: Environment) => {
  const shared = `${environment.ecmaVersion} ${environment.compiled} ${environment.isOutput} ${describeTargets(environment.targets)}`;
  return rememberLast((path) => {
    const endings = /(\.\w+){1,2}$/.exec(posix.basename(path))?.[0];
    return `${endings} ${legacyKindOf(path)} ${isCompiled(path, environment)} ${keepsNames(path, environment)} ${shared}`;
  });
});

/** The key under which facts about a text are remembered. Of a path, only the kind of file counts. */
export const settingsOf = (path: string, environment: Environment): string => settingsIn(environment)(path);
