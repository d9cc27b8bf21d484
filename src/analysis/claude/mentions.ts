import { memoizeWeakly, uniqueBy } from '../../core/collections.js';
import { byContent } from '../../core/remember.js';
import type { Span } from '../../core/rule.js';
import { entriesOf, get } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import type { Configuration } from './configuration.js';
import type { ConfigFile, Project } from './project.js';

/** A file or a package script that instructions name in code. */
export interface Mention extends Span {
  file: ConfigFile;
  kind: 'path' | 'script';
  name: string;
}

const PATH = /(?<=^|[\s`("'])(?:\.\/)?((?:[\w.-]+\/)*[\w.-]*\w\.[A-Za-z]\w{0,5})(?=$|[\s`)"',:]|\.(\s|$))/gm;
const SCRIPT =
  /\b(?:(?:npm|pnpm|yarn|bun) run|pnpm|yarn) ([a-z][\w:-]*\w)(?![\w:*<{-])(?![^\n`]*\s(-w|--workspace|--prefix|--filter)\b)/g;

const found = byContent((text: string) =>
  [
    ...[...text.matchAll(PATH)].map((match) => ({ kind: 'path' as const, match })),
    ...[...text.matchAll(SCRIPT)].map((match) => ({ kind: 'script' as const, match })),
  ].map(({ kind, match }) => ({ kind, name: match[1] ?? '', start: match.index, end: match.index + match[0].length })),
);

/** A plugin's instructions speak of its user's project, so they are left out. */
export function instructionsOf({ memories, folders }: Configuration): ConfigFile[] {
  return [
    ...memories,
    ...folders.flatMap(({ rules, skills, commands, agents }) => [...rules, ...skills, ...commands, ...agents]),
  ];
}

export const mentionsIn = (file: ConfigFile): Mention[] =>
  uniqueBy(found(file.source.text), ({ name }) => name).map((mention) => ({ ...mention, file }));

/** Whether any instructions name a file by a path that ends in this name. */
export function isNamedIn(configuration: Configuration, name: string): boolean {
  const inPlugins = configuration.plugins.flatMap(({ folder }) => [
    ...folder.skills,
    ...folder.commands,
    ...folder.agents,
  ]);
  return [...instructionsOf(configuration), ...inPlugins].some(({ source }) => source.text.includes(`/${name}`));
}

/** The scripts of all the repository's packages, or nothing where it has none that can be read. */
export const packageScripts = memoizeWeakly(async ({ files, paths }: Project): Promise<Set<string> | undefined> => {
  const sources = await Promise.all(
    paths.filter((path) => /(^|\/)package\.json$/.test(path)).map((path) => files.textIfReadable(path)),
  );
  const roots = sources.flatMap((source) => parseJson(source?.text ?? '').root ?? []);
  return roots.length > 0
    ? new Set(roots.flatMap((root) => entriesOf(get(root, 'scripts')).map(({ key }) => key)))
    : undefined;
});
