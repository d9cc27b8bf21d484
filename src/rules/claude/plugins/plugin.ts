import { posix } from 'node:path';
import { EVENTS } from '../../../analysis/claude/claude-code.js';
import { type JsonFile, readJson } from '../../../analysis/claude/json-file.js';
import { inPlugin, type Plugin } from '../../../analysis/claude/plugins.js';
import { own } from '../../../core/collections.js';
import { code } from '../../../core/wording.js';
import { entriesOf, get } from '../../../syntax/data.js';
import { parseJson } from '../../../syntax/json.js';
import { defineRules } from '../../define.js';
import { agentText, page, plugin } from '../examples.js';
import { checkJson } from '../json-file.js';
import { FILE_START, type Judge, type Judged } from '../judge.js';
import { checkMcp } from '../mcp.js';
import { declaresHooks } from '../placement.js';
import { checkLanguageServers, checkManifest, checkMonitors, COMPONENTS } from './manifest.js';

/** Checks a plugin's manifest, its layout, and the files that only a plugin has. */
export async function checkPlugin(judge: Judge, plugin: Plugin): Promise<void> {
  const { project } = judge;
  const { root, manifest, hookFiles, mcpFiles } = plugin;
  await judge.each(manifest ? [manifest] : [], (file) => checkManifest(project, file, plugin));
  await judge.each(hookFiles, checkHookFile);
  await judge.each(mcpFiles, (file) => checkMcp(file, project.policy.claude));
  await judge.open(inPlugin(root, '.lsp.json'), root, (file) => {
    const parsed = { ...readJson(file), flag: file.flag };
    checkJson(parsed, 'and its language servers do not start');
    checkLanguageServers(file.flag, get(parsed.root, 'lspServers') ?? parsed.root);
  });
  await judge.open(inPlugin(root, 'monitors/monitors.json'), root, (file) => {
    const { root: monitors, fault } = readJson(file).parsed;
    if (fault)
      file.flag('invalid-json', fault, `This is not valid JSON: ${fault.reason}. None of these monitors starts.`);
    checkMonitors(file.flag, monitors);
  });
  await checkLayout(judge, plugin);
  // At the root of a repository, the same file is also read as the project's.
  const isProjectToo = root === '' && ['CLAUDE.md', 'AGENTS.md', '.claude/settings.json'].some(project.has);
  for (const { source, root: servers } of mcpFiles.filter(({ path }) => isProjectToo && path === '.mcp.json')) {
    const [first] = get(servers, 'mcpServers') ? [] : entriesOf(servers);
    if (first)
      judge.flagIn(source)(
        'mcp-server',
        first,
        'A plugin may leave out `mcpServers`, but for whoever works in this repository the file then fails to load.',
        { impact: 'silent', help: 'Put the servers under `"mcpServers": { … }`.' },
      );
  }
}

function checkHookFile(file: Judged<JsonFile>): void {
  const { root, flag } = file;
  checkJson(file, 'and the plugin loads without these hooks');
  if (!root || get(root, 'hooks')) return;
  const event = entriesOf(root).find(({ key }) => own(EVENTS, key));
  flag('hook-shape', event ?? root, 'This file needs a top-level `hooks` key, so the plugin fails to load its hooks.', {
    anchor: 'wrapper',
    uncertain: event ? undefined : 'unproven',
    help: 'Write `{ "hooks": { … } }`.',
  });
}

async function checkLayout(judge: Judge, { root, manifest, folder, hookFiles, mcpFiles }: Plugin): Promise<void> {
  const { project } = judge;
  const unread = (
    path: string,
    message: string,
    help: string,
    impact?: 'silent' | 'none',
    applies: (text: string) => boolean = () => true,
  ): Promise<void> =>
    project.opened.has(inPlugin(root, path))
      ? Promise.resolve()
      : judge.open(
          inPlugin(root, path),
          root,
          ({ flag, source }) =>
            void (applies(source.text) && flag('plugin-layout', FILE_START, message, { help, impact, anchor: 'file' })),
        );

  for (const name of ['skills', 'agents', 'commands', 'hooks']) {
    const inside = await project.files.below(inPlugin(root, `.claude-plugin/${name}`));
    const first = inside.some((path) => project.opened.has(path))
      ? undefined
      : inside.find((path) => /\.(md|json)$/.test(path));
    if (first)
      await unread(
        posix.relative(`/${root}`, `/${first}`),
        `Only the manifest is read from \`.claude-plugin/\`, so nothing in its ${code(`${name}/`)} loads.`,
        `Move ${code(`${name}/`)} to the root of the plugin.`,
        (await project.files.resolve(inPlugin(root, name))).kind === 'missing' ? undefined : 'none',
      );
  }
  if (mcpFiles.length === 0 && !get(manifest?.root, 'mcpServers'))
    await unread(
      'mcp.json',
      "A plugin's servers are read from `.mcp.json`, so none of these start.",
      'Rename it to `.mcp.json`.',
      'silent',
    );
  if (hookFiles.length === 0 && !get(manifest?.root, 'hooks')) {
    const others = (await project.files.below(inPlugin(root, 'hooks'))).filter(
      (path) =>
        /hooks\/[^/]+\.json$/.test(path) &&
        !/cursor|codex|gemini|copilot|example|sample|template/i.test(posix.basename(path)),
    );
    for (const path of [
      'hooks.json',
      '.claude-plugin/hooks.json',
      ...others.map((one) => `hooks/${posix.basename(one)}`),
    ])
      await unread(
        path,
        'This is not `hooks/hooks.json`, and the manifest does not name it, so these hooks never run.',
        'Move it to `hooks/hooks.json`.',
        'silent',
        declaresHooks,
      );
  }
  if (!manifest)
    await unread(
      'plugin.json',
      'The manifest is read only from `.claude-plugin/`, so nothing here applies.',
      'Move it to `.claude-plugin/plugin.json`.',
      'silent',
      (text) => COMPONENTS.some((key) => get(parseJson(text).root, key)),
    );
  for (const { source } of folder.skills.filter(
    ({ path, fields }) => path === inPlugin(root, 'SKILL.md') && fields && !get(fields, 'name'),
  ))
    judge.flagIn(source)(
      'plugin-layout',
      FILE_START,
      'Without `name`, this skill is named after the folder that it is installed in, which is a version.',
      { impact: 'silent', anchor: 'name', help: 'Give it a `name`.' },
    );
  if (folder.skills.length > 0)
    await unread(
      'SKILL.md',
      'Beside a `skills/` folder, a skill at the root of the plugin is not loaded.',
      'Move it to a folder of its own under `skills/`.',
      'silent',
    );
  if (root !== '' && !root.endsWith('.claude'))
    await unread(
      'settings.json',
      'A plugin can set only `agent` and `subagentStatusLine`, so these permissions and hooks do nothing.',
      'Put hooks in `hooks/hooks.json`. Permissions cannot be shipped.',
      'silent',
      (text) => ['permissions', 'hooks'].some((key) => get(parseJson(text).root, key)),
    );
  if (root !== '')
    await judge.open(inPlugin(root, 'CLAUDE.md'), root, ({ flag }) =>
      flag('plugin-layout', FILE_START, "The plugin's users never load this file.", {
        impact: 'none',
        anchor: 'file',
        help: 'If it is meant for them, make it a skill.',
      }),
    );
}

export const PLUGIN_RULES = defineRules('claude', page('plugins-reference'), {
  'plugin-manifest': {
    severity: 'error',
    title: "A plugin's manifest that does not load",
    why: 'The plugin, or the part that the field names, is missing for everyone who installs it.',
    help: 'Give the field the type that it takes. Paths start with `./`.',
    bad: plugin({ keywords: 'notes' }),
    good: plugin({ keywords: ['notes'] }),
  },
  'plugin-layout': {
    severity: 'error',
    title: 'A file of a plugin in a place where it is not loaded',
    why: 'A plugin loads its default folders and what its manifest names, and says nothing of the rest.',
    help: 'Move it to its default place.',
    bad: plugin({}, { '.claude-plugin/agents/reviewer.md': agentText() }),
    good: plugin({}, { 'agents/reviewer.md': agentText() }),
  },
});
