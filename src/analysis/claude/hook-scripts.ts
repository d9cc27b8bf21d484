import { posix } from 'node:path';
import type { Source } from '../../core/source.js';
import { baseName } from '../../syntax/shell.js';
import type { Launch } from '../hook-scripts/launch.js';
import { PLUGIN, PROJECT } from '../hook-scripts/shell-words.js';
import type { Run } from '../hook-scripts/trace-shell.js';
import { UNKNOWN } from '../hook-scripts/trace.js';
import type { WiredHook } from './hooks.js';
import { HOME_FOLDER, type Project } from './project.js';

/** A script that a hook's command names, and where that leads. */
export interface ScriptReference {
  launch: Launch;
  /** The word after expansion, and as it stands in the command. */
  word: string;
  spelling: string;
  /** As it stands, without quotes. */
  written: string;
  /** The word, from the folder that the command is in by then. */
  place: string;
  /** The command asks whether it is there. */
  isOptional: boolean;
  isInSomeonesHome: boolean;
  /** The program that is told to run it, such as `sh`. */
  runner: string;
  /** Set where it names a file of the project. */
  inProject?: { expected: string; found?: string; isRelative: boolean; isMissing: boolean; isIgnored: boolean };
  script?: HookScript;
}

export interface HookScript {
  path: string;
  /** Absent for a compiled program, and for a file that cannot be read. */
  source?: Source;
}

export async function findScript(
  project: Project,
  hook: WiredHook,
  run: Run,
  launch: Launch,
  isOptional: boolean,
): Promise<ScriptReference> {
  const { home } = hook.file;
  const word = run.words[launch.index] ?? '';
  const spelling = run.written[launch.index] ?? '';
  const written = spelling.replace(/["']/g, '');
  const place = /^([/\uE000-\uE005]|[A-Za-z]:[\\/])/.test(word) ? word : `${run.folder}/${word}`;
  // The path often leads to its author's own checkout, and the script there has faults of its own.
  const twin = /[\\/](\.claude[\\/].*)/.exec(written)?.[1]?.replaceAll('\\', '/');
  const isOwnCheckout = /^([A-Za-z]:)?[\\/]/.test(written) && twin !== undefined && project.has(posix.join(home, twin));
  const isInSomeonesHome = HOME_FOLDER.test(place) || HOME_FOLDER.test(written) || isOwnCheckout;
  const reference = {
    launch,
    word,
    spelling,
    written,
    place,
    isOptional,
    isInSomeonesHome,
    runner: launch.index > 0 ? baseName(run.words[0] ?? '') : '',
  };
  if (isInSomeonesHome) {
    return { ...reference, script: await readScript(project, twin && posix.join(home, twin), launch) };
  }
  if (hook.file.plugin) return findInPlugin(project, hook, reference, hook.file.plugin.root);
  const startsInProject = /^(\.|\uE000)(\/|$)/.test(place) && !place.includes(UNKNOWN);
  const isForWindows = /[\\%]/.test(written.replaceAll('\\ ', ' ')) || /\$env:/i.test(written);
  if (!startsInProject || isForWindows) return reference;

  const isRelative = !place.startsWith(PROJECT);
  // Claude may be started in the folder of a nested `.claude`, or at the root; and a skill's author may mean its own folder.
  const folders = [home, '', ...(isRelative && hook.owner === 'skill' ? [posix.dirname(hook.file.path)] : [])];
  return lookIn(project, folders, reference, isRelative);
}

/** Looks for a script from each of the folders that its path may start in. The first is the expected one. */
async function lookIn(
  project: Project,
  folders: readonly string[],
  reference: ScriptReference,
  isRelative: boolean,
): Promise<ScriptReference> {
  const paths = folders.map((folder) => posix.join(folder, `.${reference.place.slice(1)}`));
  const resolved = await Promise.all(paths.map((path) => project.files.resolve(path)));
  const found = resolved.find(({ kind }) => kind === 'file')?.path;
  const isMissing = !found && (await project.areMissing(paths));
  const expected = paths[0] ?? '';
  const isIgnored = !isMissing && !project.has(found ?? '') && (await project.isIgnoredByGit(found ?? expected));
  const script =
    found && !project.policy.ignores(found) ? await readScript(project, found, reference.launch) : undefined;
  return { ...reference, inProject: { expected, found, isRelative, isMissing, isIgnored }, script };
}

/** A plugin's hook runs in its user's project, of which nothing is known. */
async function findInPlugin(
  project: Project,
  { file }: WiredHook,
  reference: ScriptReference,
  root: string,
): Promise<ScriptReference> {
  const { place, written } = reference;
  const isRelative = !place.startsWith(PLUGIN);
  if (!/^(\.|\uE000|\uE002)\//.test(place) || place.includes(UNKNOWN) || /[\\%]/.test(written)) return reference;
  const located = await lookIn(
    project,
    [root, ...(isRelative ? [posix.dirname(file.path)] : [])],
    reference,
    isRelative,
  );
  return isRelative && !located.inProject?.found ? reference : located;
}

async function readScript(project: Project, path: string | undefined, launch: Launch): Promise<HookScript | undefined> {
  const { files } = project;
  // What git ignores is not in CI's checkout, so it is not judged on disk either.
  if (!path || !project.has(path)) return undefined;
  const mayBeCompiled = launch.kind === 'direct' && !/\.\w+$/.test(path);
  const source = await (mayBeCompiled ? files.textIfReadable(path) : project.reading(path, () => files.text(path)));
  if (source) project.opened.add(path);
  return { path, source };
}
