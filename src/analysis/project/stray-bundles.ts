// Projects commit built sites and demos. Such a bundle takes seconds to read, and says nothing about the group.
import { buildsOf } from './builds/builds.js';
import { isPage, type Loading } from './loading.js';
import { modulesIn } from './modules.js';
import type { NamedSource } from './word-search.js';

/** A smaller script is read sooner than its ties are followed. */
const LARGE = 100_000;
const MAX_ABOVE = 30;

const isLarge = ({ path, source }: NamedSource): boolean => source.text.length >= LARGE && !isPage(path);

async function mayImportGroup({ scripts }: Loading, path: string, text: string): Promise<boolean> {
  for (const [, name = ''] of text.matchAll(/\b(?:from|import|require)\s*\(?\s*['"]([^'"\s]+)/g)) {
    const found = await modulesIn(scripts.files).resolve(name, path);
    if (typeof found === 'object' && scripts.group.contains(found.path)) return true;
  }
  return false;
}

/** Whether a script is large, lies outside the group, and shares no page, entry or loader with it. */
export async function isStrayBundle(loading: Loading, { path, source }: NamedSource): Promise<boolean> {
  const { scripts } = loading;
  if (!isLarge({ path, source }) || scripts.group.contains(path)) return false;
  const near = new Set([path]);
  for (const file of near) {
    if (scripts.group.contains(file) || near.size > MAX_ABOVE) return false;
    for await (const holder of loading.mayLoad(file))
      if (isLarge(holder) || (await loading.loadsByTarget(holder.path)).has(file)) near.add(holder.path);
  }
  for (const file of near) {
    if (scripts.group.contains(file)) return false;
    if ((await buildsOf(scripts.files).covering(file)).some(({ entries }) => entries?.includes(file))) return false;
    const read = await scripts.files.textIfReadable(file);
    if (!read || !isLarge({ path: file, source: read }))
      for (const next of (await loading.loadsByTarget(file)).keys()) near.add(next);
    else if (await mayImportGroup(loading, file, read.text)) return false;
  }
  return true;
}
