import { readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { type Read, readsOf, regExpOf, type Search } from '../../analysis/command-line/reads.js';
import { isKnown } from '../../analysis/command-line/run.js';
import { isExclusion, nameGlobTest, splitList } from '../../core/globs.js';
import { LIMITS } from '../../core/limits.js';
import { code } from '../../core/wording.js';
import { pathIn } from '../../snapshots/root.js';
import type { Call } from '../call.js';
import { nativePath, realPath } from '../locate.js';
import { askGit, isFound, kindOf, pathsOf, type Site } from './site.js';

type Project = Pick<Site, 'root' | 'policy'>;

/** Takes absolute paths. Outside the project, a glob matches from `~/`, or by the file's name alone. */
export function secretTest({ root, policy }: Project): (path: string) => boolean {
  return (path) => {
    const inProject = pathIn(root, path);
    if (inProject !== undefined) return inProject !== '' && policy.guards.isSecret(inProject);
    const inHome = pathIn(homedir(), path);
    return policy.guards.isSecret(basename(path)) || (inHome !== undefined && policy.guards.isSecret(`~/${inHome}`));
  };
}

/** What the Read and Grep tools read. Grep looks at hidden files, and its `glob` beats .gitignore. */
export function readByTool({ tool, input, cwd }: Call, root: string): Read {
  const { file_path: file, path = file, pattern, glob, output_mode: mode } = input;
  const text = nativePath(typeof path === 'string' ? path : '.', cwd ?? root);
  if (tool !== 'Grep') return { file: { text } };
  const search = {
    pattern: regExpOf(String(pattern), input['-i'] === true),
    globs: typeof glob === 'string' ? splitList(glob, /[\s,]/) : [],
    skipsIgnored: true,
    showsNoLine: mode !== 'content',
  };
  return { file: { text }, search };
}

export const objectionToReads = (site: Site): Promise<string | undefined> =>
  objectionToReading(site.runs.flatMap(readsOf), site);

/** Why Claude may not make these reads. */
export async function objectionToReading(reads: readonly Read[], project: Project): Promise<string | undefined> {
  const isSecret = secretTest(project);
  const nameOf = (path: string): string => code(pathIn(project.root, path) ?? path, 200);
  for (const read of reads) {
    const { file, folder, search, isUnsure } = read;
    // Where the folder is not known, the name still tells.
    const named = pathsOf(isKnown(file.text) ? file : { text: basename(file.text) }, folder ?? project.root);
    for (const path of named.filter((one) => !isUnsure || kindOf(one))) {
      const real = realPath(path);
      if (isSecret(path) || isSecret(real))
        return `${nameOf(path)} is a secret under the policy, and Claude may not read it. Ask the user for what you need, or read an example file or the code that uses it.`;
      const reached = (search ?? file.found) && kindOf(real) === 'folder' && (await secretBelow(real, read, isSecret));
      if (reached)
        return `this would show ${nameOf(reached)}, a secret under the policy. Name the folders or the kinds of file to look in, or leave that file out.`;
    }
  }
  return undefined;
}

/** A search reads every file, and passes unless it is aimed at a secret or would show a line of one. */
async function secretBelow(
  folder: string,
  { file, search }: Read,
  isSecret: (path: string) => boolean,
): Promise<string | undefined> {
  const { globs = [], skipsHidden, skipsIgnored, showsNoLine } = search ?? {};
  const chosen = globs.filter((glob) => !isExclusion(glob));
  const isAimed = chosen.some((glob) => isSecret(join(folder, basename(glob))));
  if (showsNoLine && !isAimed) return undefined;
  const isSearched = nameGlobTest(chosen.length > 0 ? globs : ['**', ...globs]);
  for (const below of filesBelow(folder, '')) {
    const path = join(folder, below);
    if (!isSecret(path) || !isSearched(below) || !isFound(file, basename(below))) continue;
    if (!search || isAimed) return path;
    if (chosen.length === 0 && skipsHidden && /(^|\/)\./.test(below)) continue;
    if (!(await wouldShow(path, search))) continue;
    if (chosen.length > 0 || !skipsIgnored || (await askGit(folder, 'check-ignore', '--', below)).length === 0)
      return path;
  }
  return undefined;
}

function* filesBelow(folder: string, below: string): Generator<string> {
  let entries;
  try {
    entries = readdirSync(join(folder, below), { withFileTypes: true });
  } catch {
    // What the hook may not list, the search may not either.
    return;
  }
  for (const entry of entries) {
    if (entry.isFile()) yield below + entry.name;
    else if (entry.isDirectory() && !/^(\.git|node_modules)$/.test(entry.name))
      yield* filesBelow(folder, `${below}${entry.name}/`);
  }
}

async function wouldShow(path: string, { pattern }: Search): Promise<boolean> {
  if (!pattern || statSync(path).size > LIMITS.fileBytes) return true;
  const { withinTime } = await import('../../core/time-limit.js');
  return withinTime(LIMITS.patternMilliseconds, () => pattern.test(readFileSync(path, 'utf8')))?.result ?? true;
}
