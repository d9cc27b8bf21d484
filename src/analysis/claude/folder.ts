import { posix } from 'node:path';
import { get } from '../../syntax/data.js';
import { type Document, readDocument } from './document.js';
import { type HookBlock, readHooks } from './hooks.js';
import { type JsonFile, readJson } from './json-file.js';
import { readRule, type RuleFile } from './memory.js';
import type { ConfigFile, PluginContext, Project } from './project.js';
import { type Agent, readAgent, readSkill, type Skill } from './skills.js';

/** A folder of settings, rules, skills, commands and agents, such as a `.claude`. */
export interface ConfigFolder {
  path: string;
  /** The project root when Claude Code loads it. */
  home: string;
  settings: JsonFile[];
  rules: RuleFile[];
  skills: Skill[];
  commands: Skill[];
  agents: Agent[];
  /** Markdown under skills/ that belongs to no skill, with the names on its path from there. */
  straySkills: (Document & { names: string[] })[];
  hookBlocks: HookBlock[];
}

/** Where a plugin keeps what it ships. Each is a list of Markdown files. */
export interface PluginLayout {
  plugin: PluginContext;
  skills: string[];
  commands: string[];
  agents: string[];
}

/** `isForeign` tells the files that something else loads. */
export async function readFolder(
  project: Project,
  path: string,
  home: string,
  isForeign: (path: string) => boolean,
  layout?: PluginLayout,
): Promise<ConfigFolder> {
  const markdownIn = async (name: string): Promise<string[]> =>
    (await project.files.below(posix.join(path, name))).filter((file) => /\.md$/i.test(file));
  const readAll = async <Result>(
    all: string[],
    readFile: (file: ConfigFile) => Result | Promise<Result>,
  ): Promise<Result[]> => {
    const paths = [...new Set(all)].filter((one) => !isForeign(one));
    const read = (file: ConfigFile): Result | Promise<Result> => readFile({ ...file, plugin: layout?.plugin });
    const results: (Result | undefined)[] = await Promise.all(paths.map((one) => project.open(one, home, read)));
    return results.filter((result) => result !== undefined);
  };

  const inSkills = await markdownIn('skills');
  const namesOf = (file: string): string[] => file.slice(posix.join(path, 'skills/').length).split('/');
  const isSkill = (file: string): boolean => namesOf(file)[1] === 'SKILL.md' && namesOf(file)[0] !== 'synced';
  const skillFolders = inSkills
    .filter((file) => file.endsWith('/SKILL.md') && namesOf(file).length > 1)
    .map((file) => file.slice(0, -'SKILL.md'.length));
  const isSupporting = (file: string): boolean =>
    skillFolders.some((skill) => file.startsWith(skill) && file !== `${skill}SKILL.md`);

  const settings = await readAll(
    (layout ? [] : ['settings.json', 'settings.local.json']).map((name) => posix.join(path, name)),
    readJson,
  );
  const rules = await readAll(layout ? [] : await markdownIn('rules'), (file) => readRule(project, file));
  const skills = await readAll(
    [...inSkills.filter((file) => isSkill(file) && namesOf(file).length === 2), ...(layout?.skills ?? [])],
    (file) => readSkill(file, posix.basename(posix.dirname(file.path)), 'skill'),
  );
  const straySkills = await readAll(
    inSkills.filter((file) => !isSkill(file) && !isSupporting(file) && !layout?.skills.includes(file)),
    (file) => ({ ...readDocument(file), names: namesOf(file.path) }),
  );
  const commands = await readAll(
    (layout?.commands ?? (await markdownIn('commands'))).filter((file) => !/\/readme\.md$/i.test(file)),
    (file) => readSkill(file, posix.basename(file.path).slice(0, -'.md'.length), 'command'),
  );
  const agents = await readAll(layout?.agents ?? (await markdownIn('agents')), readAgent);

  const extra = project.policy.claude;
  const hookBlocks = [
    ...settings.map((file) => readHooks(file, get(file.root, 'hooks'), 'settings', extra)),
    ...[...skills, ...commands].map((file) => readHooks(file, get(file.fields, 'hooks'), 'skill', extra)),
    ...agents
      .filter(({ isAgent }) => isAgent && !layout)
      .map((file) => readHooks(file, get(file.fields, 'hooks'), 'agent', extra)),
  ];
  return { path, home, settings, rules, skills, commands, agents, straySkills, hookBlocks };
}
