import { posix } from 'node:path';
import { type DataNode, entriesOf, get, itemsOf, stringOf, valuesOf } from '../../syntax/data.js';
import { type ConfigFolder, readFolder } from './folder.js';
import { readHooks } from './hooks.js';
import { type JsonFile, readJson } from './json-file.js';
import type { PluginContext, Project } from './project.js';

export const MANIFEST = '.claude-plugin/plugin.json';
export const MARKETPLACE = '.claude-plugin/marketplace.json';
export const DEFAULT_HOOKS = 'hooks/hooks.json';

export interface Marketplace extends JsonFile {
  entries: Listing[];
}

/** An entry of a marketplace. */
export interface Listing {
  file: JsonFile;
  node: DataNode;
  /** The folder that its source names, if that is in the repository. */
  root?: string;
}

export interface Plugin extends PluginContext {
  manifest?: JsonFile;
  listings: Listing[];
  /** Its skills, commands, agents and hooks. */
  folder: ConfigFolder;
  hookFiles: JsonFile[];
  mcpFiles: JsonFile[];
}

const folderAbove = (path: string, name: string): string => path.slice(0, Math.max(0, path.length - name.length - 1));
export const inPlugin = (root: string, path: string): string =>
  posix.join(root, path).replace(/\/$/, '').replace(/^\.$/, '');
const isAt = (path: string, name: string): boolean => path === name || path.endsWith(`/${name}`);

export async function readMarketplaces(project: Project, candidates: readonly string[]): Promise<Marketplace[]> {
  const marketplaces: Marketplace[] = [];
  for (const path of candidates.filter((one) => isAt(one, MARKETPLACE))) {
    const file = await project.open(path, folderAbove(path, MARKETPLACE), readJson);
    if (!file) continue;
    const base = stringOf(get(file.root, 'metadata', 'pluginRoot'));
    const rootOf = (source: string | undefined): string | undefined => {
      if (source === undefined || source.split('/').includes('..')) return undefined;
      const isBare = !/^\.(\/|$)/.test(source);
      return isBare && base === undefined
        ? undefined
        : inPlugin(file.home, posix.join(isBare ? (base ?? '') : '', source));
    };
    marketplaces.push({
      ...file,
      entries: itemsOf(get(file.root, 'plugins')).map((node) => ({
        file,
        node,
        root: rootOf(stringOf(get(node, 'source'))),
      })),
    });
  }
  return marketplaces;
}

/** A plugin is a folder with a manifest, or one that a marketplace names. */
export async function pluginRoots(
  project: Project,
  candidates: readonly string[],
  marketplaces: readonly Marketplace[],
): Promise<string[]> {
  const roots = new Set(candidates.filter((path) => isAt(path, MANIFEST)).map((path) => folderAbove(path, MANIFEST)));
  for (const { root } of marketplaces.flatMap(({ entries }) => entries)) {
    if (root !== undefined && (root === '' || (await project.files.resolve(root)).kind === 'directory'))
      roots.add(root);
  }
  return [...roots];
}

/** What describes a plugin, in the order in which it counts: the manifest, then the marketplaces' entries. */
export function declarationsOf({ manifest, listings }: Pick<Plugin, 'manifest' | 'listings'>): Listing[] {
  return [...(manifest?.root ? [{ file: manifest, node: manifest.root }] : []), ...listings];
}

/** `isForeign` tells the files that were already read as a project's. */
export async function readPlugin(
  project: Project,
  root: string,
  marketplaces: readonly Marketplace[],
  isForeign: (path: string) => boolean,
): Promise<Plugin> {
  const manifest = await project.open(inPlugin(root, MANIFEST), root, readJson);
  const listings = marketplaces.flatMap(({ entries }) => entries).filter((entry) => entry.root === root);
  const declarations = declarationsOf({ manifest, listings });
  const plugin: PluginContext = {
    root,
    name: declarations.map(({ node }) => stringOf(get(node, 'name'))).find(Boolean) ?? posix.basename(root),
    servers: [],
  };
  const declared = (key: string): string[] =>
    declarations
      .flatMap(({ node }) => valuesOf(get(node, key)).flatMap((item) => stringOf(item) ?? []))
      .map((path) => inPlugin(root, path));
  const markdownAt = async (paths: readonly string[]): Promise<string[]> => {
    const found = await Promise.all(
      paths.map(async (path) => (path.endsWith('.md') ? [path] : project.files.below(path))),
    );
    return found.flat().filter((path) => path.endsWith('.md'));
  };
  // `commands` and `agents` replace the default folder, while `skills` adds to it.
  const replacing = (key: string): Promise<string[]> =>
    markdownAt(get(manifest?.root, key) ? declared(key) : [inPlugin(root, key), ...declared(key)]);
  const jsonAt = async (paths: string[]): Promise<JsonFile[]> => {
    const files = await Promise.all(
      [...new Set(paths)].map((path) => project.open(path, root, (file) => readJson({ ...file, plugin }))),
    );
    return files.filter((file) => file !== undefined);
  };
  const skills = [
    ...declared('skills'),
    ...(project.paths.some((path) => path.startsWith(inPlugin(root, 'skills') + '/')) ? [] : [root]),
  ].flatMap((folder) => {
    const prefix = folder === '' ? '' : `${folder}/`;
    const depth = declared('skills').includes(folder) ? /^([^/]+\/)?SKILL\.md$/ : /^SKILL\.md$/;
    return project.paths.filter((path) => path.startsWith(prefix) && depth.test(path.slice(prefix.length)));
  });

  const mcpFiles = await jsonAt([
    inPlugin(root, '.mcp.json'),
    ...declared('mcpServers').filter((path) => path.endsWith('.json')),
  ]);
  const servers = [
    ...mcpFiles.map((file) => get(file.root, 'mcpServers') ?? file.root),
    ...declarations.map(({ node }) => get(node, 'mcpServers')),
  ];
  plugin.servers = servers.flatMap(entriesOf).map(({ key }) => key);
  const folder = await readFolder(project, root, root, isForeign, {
    plugin,
    skills,
    commands: await replacing('commands'),
    agents: await replacing('agents'),
  });
  const hookFiles = await jsonAt([
    inPlugin(root, DEFAULT_HOOKS),
    ...declared('hooks').filter((path) => path.endsWith('.json')),
  ]);
  const inline = declarations.flatMap(({ file, node }) =>
    [get(node, 'hooks') ?? [], itemsOf(get(node, 'hooks'))]
      .flat()
      .filter(({ kind }) => kind === 'object')
      .map((hooks) => ({ file: { ...file, plugin }, hooks: get(hooks, 'hooks') ?? hooks })),
  );
  for (const { file, hooks } of [...hookFiles.map((one) => ({ file: one, hooks: get(one.root, 'hooks') })), ...inline])
    folder.hookBlocks.push(readHooks(file, hooks, 'plugin', project.policy.claude));
  return { ...plugin, manifest, listings, folder, hookFiles, mcpFiles };
}
