import { posix } from 'node:path';
import type { Language } from '../hook-scripts/launch.js';
import { OWN_FOLDER, PLUGIN, PROJECT } from '../hook-scripts/shell-words.js';
import type { ConfigFile, Project } from './project.js';

/** The files of the repository that a hook's script sources or imports. */
export async function librariesOf(
  project: Project,
  { home, plugin }: ConfigFile,
  script: string,
  names: readonly string[],
  language: Language,
): Promise<{ texts: Map<string, string>; paths: string[] }> {
  const folder = posix.dirname(script);
  const candidatesFor = (name: string): string[] => {
    if (language === 'python') return [posix.join(folder, `${name.replace(/^\./, '').replaceAll('.', '/')}.py`)];
    if (language !== 'shell')
      return name.startsWith('.')
        ? ['', '.js', '.cjs', '.ts'].map((extension) => posix.join(folder, name + extension))
        : [];
    const start = { [OWN_FOLDER]: folder, [PROJECT]: plugin ? undefined : home, [PLUGIN]: plugin?.root }[
      name.charAt(0)
    ];
    return start === undefined ? [] : [posix.join(start, `.${name.slice(1)}`)];
  };
  const found = { texts: new Map<string, string>(), paths: [] as string[] };
  for (const name of new Set(names.filter(Boolean))) {
    const path = candidatesFor(name).find((one) => one !== script && !one.endsWith('.json') && project.has(one));
    const source = path === undefined ? undefined : await project.files.textIfReadable(path);
    if (!source) continue;
    found.texts.set(name, source.text);
    found.paths.push(source.path);
  }
  return found;
}
