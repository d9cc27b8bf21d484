import type { Build } from '../analysis/project/builds/build.js';
import { buildsOf } from '../analysis/project/builds/builds.js';
import { modulesIn } from '../analysis/project/modules.js';
import { memoizeWeakly } from '../core/collections.js';
import type { Files } from '../core/files.js';
import type { LegacyGroup } from '../policy/policy.js';
import { holdsScripts, holdsStyles, legacyKindOf } from '../syntax/file-kinds.js';

/** The same for two builds that differ only in where their settings stand. */
const signatureOf = memoizeWeakly((build: Build): string =>
  JSON.stringify(build, (key, value: unknown) =>
    /^(place|configs)$/.test(key) ? undefined : value instanceof RegExp ? value.source : value,
  ),
);

/** The files of a group whose builds, or whose ways to resolve an import, are not what they were. */
export async function changedByBuilds(base: Files, head: Files, group: LegacyGroup): Promise<string[]> {
  const paths =
    group.ecmaVersion > 5 || group.compiled
      ? await head.snapshot.list()
      : (await head.snapshot.list()).filter((path) => /^comp/.test(legacyKindOf(path) ?? ''));
  const signatureAt = async (files: Files, path: string): Promise<string> => {
    const scripts = holdsScripts(path) ? await buildsOf(files).covering(path, 'scripts') : [];
    const styles = holdsStyles(path) ? await buildsOf(files).covering(path, 'styles') : [];
    return [...scripts, ...styles].map(signatureOf).join() + (await modulesIn(files).signatureAt(path));
  };
  const changed: string[] = [];
  for (const path of paths.filter((one) => group.contains(one) && legacyKindOf(one)))
    if ((await signatureAt(base, path)) !== (await signatureAt(head, path))) changed.push(path);
  return changed;
}
