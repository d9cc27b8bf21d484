import type { Files } from '../../core/files.js';
import { groupsFor, isNamedAsTestOrTool } from '../../policy/groups.js';
import type { Policy } from '../../policy/policy.js';
import type { NamedSource } from './word-search.js';

/** Whether each of its groups leaves a file out, as a test or a tool's configuration that nothing loads. */
export async function isLeftOut(
  { files, policy }: { files: Files; policy: Policy },
  file: NamedSource,
): Promise<boolean> {
  const groups = groupsFor(policy.legacy, file.path);
  const [group] = groups;
  if (!group || !groups.every(({ paths }) => isNamedAsTestOrTool(file.path, paths))) return false;
  const [{ loadingOf }, { scriptsOf }] = await Promise.all([import('./loading.js'), import('./scripts.js')]);
  return loadingOf(scriptsOf(files, group)).isLeftOut(file);
}
