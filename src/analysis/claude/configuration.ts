import { posix } from 'node:path';
import { memoizeWeakly, uniqueBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import type { ContextSize } from '../../core/report.js';
import type { Policy } from '../../policy/policy.js';
import { type DataNode, entriesOf, get } from '../../syntax/data.js';
import { isClaudePath } from '../paths.js';
import { COMMAND_SETTINGS } from './claude-code.js';
import { type ConfigFolder, readFolder } from './folder.js';
import { followHook, type Hook } from './hook-commands.js';
import type { WiredHook } from './hooks.js';
import { type JsonFile, readJson } from './json-file.js';
import { linesIn, type Loaded, type Memory, readMemory } from './memory.js';
import { type Marketplace, type Plugin, pluginRoots, readMarketplaces, readPlugin } from './plugins.js';
import { estimateTokens, Project } from './project.js';

/** What Claude Code loads from a snapshot. The rules, the comparison of two commits and `doctor` all read this. */
export interface Configuration {
  project: Project;
  /** The paths that look like configuration, loaded or not. */
  candidates: string[];
  folders: ConfigFolder[];
  plugins: Plugin[];
  marketplaces: Marketplace[];
  memories: Memory[];
  mcpFiles: JsonFile[];
  /** Of all the folders. */
  settings: JsonFile[];
  hooks: Hook[];
  /** The command lines that settings such as `statusLine` hold. */
  helpers: Hook[];
  /** What is loaded at every start in the repository's root. */
  atStart: { texts: Loaded[]; size: ContextSize };
}

const known = memoizeWeakly(readConfiguration);

/** `deleted` holds the paths that a change has removed. */
export function configurationOf(side: {
  files: Files;
  policy: Policy;
  deleted?: ReadonlySet<string>;
}): Promise<Configuration> {
  return known(side);
}

/** The project root to which a CLAUDE.md or an .mcp.json belongs. */
const homeOf = (path: string): string => posix.dirname(path).replace(/(^|\/)\.claude$|^\.$/, '');

async function readConfiguration({
  files,
  policy,
  deleted,
}: Parameters<typeof configurationOf>[0]): Promise<Configuration> {
  const project = new Project(files, policy, await files.snapshot.list(), deleted);
  const candidates = project.paths.filter((path) => isClaudePath(path) && !policy.ignores(path));
  const homes = new Set(
    candidates.flatMap((path) => /^(|.*?\/)\.claude(\/|$)/.exec(path)?.[1]?.replace(/\/$/, '') ?? []),
  );
  const marketplaces = await readMarketplaces(project, candidates);
  const roots = await pluginRoots(project, candidates, marketplaces);
  // A folder of `.claude/skills/` may be a plugin, with a layout of its own.
  const isInSkillPlugin = (path: string): boolean =>
    roots.some((root) => /\.claude\/skills\/[^/]+$/.test(root) && path.startsWith(`${root}/`));
  const folders: ConfigFolder[] = [];
  for (const home of homes) folders.push(await readFolder(project, posix.join(home, '.claude'), home, isInSkillPlugin));
  const ofProjects = new Set(project.opened);
  const plugins: Plugin[] = [];
  for (const root of roots) plugins.push(await readPlugin(project, root, marketplaces, (path) => ofProjects.has(path)));

  const memories: Memory[] = [];
  const mcpFiles: JsonFile[] = [];
  for (const path of candidates) {
    const [name, home] = [posix.basename(path), homeOf(path)];
    if (name === 'CLAUDE.md' || name === 'CLAUDE.local.md')
      await project.open(path, home, async (file) => memories.push(await readMemory(project, file)));
    else if (roots.includes(home)) continue;
    else if (path === '.mcp.json' || (name === '.mcp.json' && homes.has(home) && !path.includes('.claude/')))
      await project.open(path, home, (file) => mcpFiles.push(readJson(file)));
  }

  const settings = folders.flatMap((folder) => folder.settings);
  const environment = settings.flatMap(({ root }) => entriesOf(get(root, 'env')).map(({ key }) => key));
  const hooks: Hook[] = [];
  for (const wired of [...folders, ...plugins.map(({ folder }) => folder)]
    .flatMap(({ hookBlocks }) => hookBlocks)
    .flatMap((block) => block.hooks))
    hooks.push(await followHook(project, wired, environment));
  const helpers: Hook[] = [];
  for (const file of settings) {
    for (const setting of COMMAND_SETTINGS) {
      const value = get(file.root, ...setting.split('.'));
      if (value) helpers.push(await followHook(project, asHook(file, setting, value), environment));
    }
  }
  return {
    project,
    plugins,
    marketplaces,
    helpers,
    candidates,
    folders,
    memories,
    mcpFiles,
    settings,
    hooks,
    atStart: loadedAtStart(folders, memories),
  };
}

/** A setting's command starts as a hook's does. */
function asHook(file: JsonFile, setting: string, value: DataNode): WiredHook {
  const { start, end } = value;
  const entries = [
    { start, end, key: 'type', value: { start, end, kind: 'scalar' as const, value: 'command' } },
    { start, end, key: 'command', value },
  ];
  return {
    file,
    owner: 'settings',
    event: '',
    matcher: '',
    wiredAt: value,
    handler: { start, end, kind: 'object', entries },
    isAwaited: false,
    setting: setting.replace('.command', ''),
  };
}

function loadedAtStart(folders: readonly ConfigFolder[], memories: readonly Memory[]): Configuration['atStart'] {
  const { rules = [], skills = [], commands = [], agents = [] } = folders.find(({ home }) => home === '') ?? {};
  const instructions = [...memories.filter(({ home }) => home === '').reverse(), ...rules];
  const texts = uniqueBy(
    instructions.flatMap(({ loaded }) => loaded),
    ({ source }) => source.path,
  );
  const parts = [
    ...texts.map(({ text }) => text),
    [...skills, ...commands, ...agents].map(({ listing }) => listing).join(''),
  ];
  const lines = parts.reduce((sum, text) => sum + linesIn(text), 0);
  return { texts, size: { lines, tokens: estimateTokens(parts.join('')) } };
}
