// In built output, a call by the name of a built-in method is the built-in, unless code near it defines that name.
import { packageNamed } from '../analysis/js/polyfills/packages.js';
import type { Dependencies } from '../analysis/output/dependencies.js';
import type { Origin } from '../analysis/output/origins.js';
import type { Evidence } from '../core/evidence.js';
import type { Source } from '../core/source.js';

export interface Method {
  name: string;
  built: Source;
  at: number;
  origin(): Promise<Origin>;
}

/** The caller's own package, or one that it depends on. Without a map, all that is known is the file. */
async function isNear(
  caller: Origin,
  definer: Origin,
  isSameFile: boolean,
  dependencies: Dependencies,
): Promise<boolean> {
  if (caller.is === 'unknown' || definer.is === 'unknown') return isSameFile;
  if (definer.is === 'project') return caller.is === 'project';
  const user = caller.is === 'package' ? caller.name : undefined;
  return !packageNamed(definer.name) && (user === definer.name || dependencies.needs(user, definer.name));
}

export async function namesakeFor(
  name: string,
  { built, origin: caller }: { built: Source; origin: Origin },
  methods: readonly Method[],
  dependencies: Dependencies,
): Promise<Evidence | undefined> {
  for (const method of methods.filter((one) => one.name === name)) {
    const definer = await method.origin();
    if (!(await isNear(caller, definer, method.built === built, dependencies))) continue;
    if (definer.is === 'unknown')
      return { kind: 'namesake', path: method.built.path, line: method.built.position(method.at).line };
    return {
      kind: 'namesake',
      path: definer.is === 'package' ? definer.path : definer.source.path,
      line: definer.line,
    };
  }
  return undefined;
}
