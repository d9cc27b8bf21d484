import { type Configuration, configurationOf } from '../../analysis/claude/configuration.js';
import type { ConfigFolder } from '../../analysis/claude/folder.js';
import { isNamedIn } from '../../analysis/claude/mentions.js';
import type { Report } from '../../core/report.js';
import type { Side, Sides } from '../family.js';
import { AGENT_RULES, checkAgent } from './agents.js';
import { checkContextSize, checkListingSize, CONTEXT_SIZE_RULES } from './context-size.js';
import { DEAD_PATTERN_RULES } from './dead-patterns.js';
import { DOCUMENT_RULES } from './document.js';
import { checkDuplicateNames, DUPLICATE_NAME_RULES } from './duplicate-names.js';
import { checkHookCommands, checkShellGuards, COMMAND_RULES } from './hooks/commands.js';
import { checkConditions } from './hooks/conditions.js';
import { EFFECT_RULES } from './hooks/effects.js';
import { HANDLER_RULES } from './hooks/handlers.js';
import { INPUT_RULES } from './hooks/inputs.js';
import { LANGUAGE_RULES } from './hooks/languages.js';
import { MATCHER_RULES } from './hooks/matchers.js';
import { REPLY_RULES } from './hooks/replies.js';
import { SHELL_RULES } from './hooks/shell.js';
import { STARTING_RULES } from './hooks/starting.js';
import { checkSurroundings, SURROUNDING_RULES } from './hooks/surroundings.js';
import { checkUnregisteredGuards, UNREGISTERED_RULES } from './hooks/unregistered.js';
import { checkHookWiring, WIRING_RULES } from './hooks/wiring.js';
import { JSON_FILE_RULES } from './json-file.js';
import { ENCODING_RULES, Judge } from './judge.js';
import { checkMcp, MCP_RULES } from './mcp.js';
import { checkMemory, checkRule, MEMORY_RULES } from './memory.js';
import { checkBrokenMentions, MENTION_RULES, noteStaleMentions } from './mentions.js';
import { PERMISSION_RULES } from './permissions.js';
import { checkLooseFiles, checkPlacement, PLACEMENT_RULES } from './placement.js';
import { checkMarketplace, checkWithdrawnEntries, MARKETPLACE_RULES } from './plugins/marketplace.js';
import { checkPlugin, PLUGIN_RULES } from './plugins/plugin.js';
import { checkPluginVersions, PLUGIN_VERSION_RULES } from './plugins/versions.js';
import { REFERENCE_RULES } from './references.js';
import { checkKnownSecrets, SECRET_RULES } from './secrets.js';
import { ENABLED_PLUGIN_RULES } from './setting-values.js';
import { checkSettings, SETTING_RULES } from './settings.js';
import { SKILL_ADVICE_RULES } from './skill-advice.js';
import { checkSkillOverlap, SKILL_OVERLAP_RULES } from './skill-overlap.js';
import { checkSkill, checkStraySkill, SKILL_RULES } from './skills.js';
import { TOOL_RULES } from './tools.js';

export async function checkConfiguration(side: Side, edited: ReadonlySet<string>): Promise<void> {
  const configuration = await configurationOf(side);
  const { project, folders, plugins, marketplaces, memories, mcpFiles, hooks, helpers } = configuration;
  const judge = new Judge(project, side);
  for (const folder of folders) {
    await checkPlacement(
      judge,
      folder.home,
      plugins.map(({ root }) => root),
    );
    await checkFolder(judge, folder, configuration);
  }
  await judge.each(marketplaces, (marketplace) => checkMarketplace(project, marketplace, plugins));
  for (const plugin of plugins) {
    await checkPlugin(judge, plugin);
    await checkFolder(judge, plugin.folder, configuration);
  }
  await judge.each(memories, (memory) => checkMemory(judge, memory));
  await judge.each(mcpFiles, (file) => checkMcp(file, side.policy.claude));
  await checkHookCommands(judge, [...hooks, ...helpers]);
  checkShellGuards(judge, configuration);
  checkConditions(judge, hooks);
  await checkSurroundings(judge, configuration);
  await checkUnregisteredGuards(judge, configuration);
  await noteStaleMentions(judge, configuration, side.deleted, edited);
  await checkLooseFiles(judge, configuration);
  checkContextSize(judge, configuration);
  checkKnownSecrets(judge, configuration);

  for (const { path, reason } of project.unreadable) side.unchecked(path, reason);
  for (const path of project.opened) side.checked.configuration.add(path);
}

async function checkFolder(judge: Judge, folder: ConfigFolder, configuration: Configuration): Promise<void> {
  const { paths, policy } = judge.project;
  const startable = [...folder.skills, ...folder.commands];
  const isDotfiles = paths.some((path) => /^(\.(zshrc|bashrc|stow-local-ignore)|[^/]+\/\.(zshrc|bashrc))$/.test(path));
  await judge.each(folder.settings, (file) => checkSettings(file, judge.project, isDotfiles));
  await judge.each(folder.rules, (rule) => checkRule(judge, rule));
  await judge.each(folder.straySkills, (file) =>
    checkStraySkill(file, isNamedIn(configuration, file.names.at(-1) ?? '')),
  );
  await judge.each(startable, (skill) => checkSkill(judge.project, skill));
  await judge.each(folder.agents, (agent) => checkAgent(judge.project, agent, startable));
  checkDuplicateNames(judge, folder);
  checkSkillOverlap(judge, folder.skills);
  if (folder.path.endsWith('.claude')) checkListingSize(judge, startable);
  for (const block of folder.hookBlocks) checkHookWiring(judge.flagIn(block.file.source), block, policy.claude);
}

export async function checkConfigurationChange(sides: Sides): Promise<void> {
  const [base, head] = [await configurationOf(sides.base), await configurationOf(sides.head)];
  checkPluginVersions(sides, base.plugins, head.plugins);
  checkWithdrawnEntries(sides, base.marketplaces, head.marketplaces);
  await checkBrokenMentions(sides, head);
}

export async function compareBudgets({ base, head }: Sides): Promise<Pick<Report, 'contextBudget'>> {
  const before = (await configurationOf(base)).atStart.size;
  const after = (await configurationOf(head)).atStart.size;
  return before.lines === after.lines && before.tokens === after.tokens ? {} : { contextBudget: { before, after } };
}

export const RULES = [
  AGENT_RULES,
  CONTEXT_SIZE_RULES,
  DEAD_PATTERN_RULES,
  DOCUMENT_RULES,
  DUPLICATE_NAME_RULES,
  COMMAND_RULES,
  EFFECT_RULES,
  HANDLER_RULES,
  INPUT_RULES,
  LANGUAGE_RULES,
  MATCHER_RULES,
  REPLY_RULES,
  SHELL_RULES,
  STARTING_RULES,
  SURROUNDING_RULES,
  UNREGISTERED_RULES,
  WIRING_RULES,
  JSON_FILE_RULES,
  ENCODING_RULES,
  MCP_RULES,
  MEMORY_RULES,
  PERMISSION_RULES,
  PLACEMENT_RULES,
  PLUGIN_RULES,
  MARKETPLACE_RULES,
  PLUGIN_VERSION_RULES,
  ENABLED_PLUGIN_RULES,
  MENTION_RULES,
  REFERENCE_RULES,
  SECRET_RULES,
  SETTING_RULES,
  SKILL_ADVICE_RULES,
  SKILL_OVERLAP_RULES,
  SKILL_RULES,
  TOOL_RULES,
].flat();
