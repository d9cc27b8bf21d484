import { posix } from 'node:path';
import type { Language } from '../hook-scripts/launch.js';
import { OWN_FOLDER, PLUGIN, PROJECT } from '../hook-scripts/shell-words.js';
import type { ConfigFile, Project } from './project.js';

/** The file of the repository that a word in a shell script names. A relative one starts where Claude Code does. */
export function fileNamedBy(word: string, script: string, { home, plugin }: ConfigFile): string | undefined {
  const anchored = /^[\w.][^/]*\//.test(word) ? `${PROJECT}/${word}` : word;
  const starts = { [OWN_FOLDER]: posix.dirname(script), [PROJECT]: plugin ? undefined : home, [PLUGIN]: plugin?.root };
  const start = starts[anchored.charAt(0) as keyof typeof starts];
  return start === undefined ? undefined : posix.join(start, `.${anchored.slice(1)}`);
}

/** The files of the repository that a hook's script sources or imports. */
export async function librariesOf(
  project: Project,
  file: ConfigFile,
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
    return [fileNamedBy(name, script, file) ?? []].flat();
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
