import { posix } from 'node:path';
import type { JsonFile } from '../../../analysis/claude/json-file.js';
import { DEFAULT_HOOKS, inPlugin, type Plugin } from '../../../analysis/claude/plugins.js';
import type { Project } from '../../../analysis/claude/project.js';
import { mismatches, type Shape } from '../../../analysis/claude/shapes.js';
import { isDocumentation } from '../../../analysis/claude/skills.js';
import { groupBy, words } from '../../../core/collections.js';
import { nearMiss } from '../../../core/nearest.js';
import { code, listOf } from '../../../core/wording.js';
import { type DataNode, describe, entriesOf, entryOf, get, itemsOf, stringOf, valuesOf } from '../../../syntax/data.js';
import { checkJson } from '../json-file.js';
import type { Flag, Judged } from '../judge.js';
import { checkServer } from '../mcp.js';
import { kindsInWords } from '../setting-values.js';

const STRINGS: Shape = { items: 'string' };
const ANY_OBJECT: Shape = { keys: {} };
const PATHS: Shape = { oneOf: ['string', STRINGS] };
const PATHS_OR_INLINE: Shape = { oneOf: ['string', ANY_OBJECT, { items: 'any' }] };

/** The fields whose wrong type keeps a plugin from loading. */
const FIELDS: Record<string, Shape> = {
  name: 'string',
  version: 'string',
  description: 'string',
  author: { keys: { name: 'string' } },
  homepage: 'string',
  repository: 'string',
  license: 'string',
  keywords: STRINGS,
  skills: PATHS,
  agents: PATHS,
  commands: { oneOf: ['string', STRINGS, ANY_OBJECT] },
  outputStyles: PATHS,
  hooks: PATHS_OR_INLINE,
  mcpServers: PATHS_OR_INLINE,
  lspServers: PATHS_OR_INLINE,
  userConfig: { keys: {}, rest: { keys: {}, required: words('type title description') } },
  defaultEnabled: 'boolean',
};

export const COMPONENTS = words('skills commands agents outputStyles hooks mcpServers lspServers');
const NOT_LOADED = 'so the plugin does not load';

export async function checkManifest(project: Project, manifest: Judged<JsonFile>, plugin: Plugin): Promise<void> {
  const { flag, root } = manifest;
  checkJson(manifest, 'and the plugin does not load');
  if (!root) return;
  for (const { node, path, is, expected } of mismatches(root, { keys: FIELDS, required: ['name'] }, [])) {
    const name = path.join('.');
    const meant = is === 'unknown' && path.length === 1 ? nearMiss(name, COMPONENTS) : undefined;
    if (meant)
      flag('plugin-manifest', node, `A manifest has no field ${code(name)}, so it is ignored.`, {
        impact: 'silent',
        help: `Write ${code(meant)}.`,
        correction: { meant },
      });
    if (is === 'missing')
      flag(
        'plugin-manifest',
        node,
        `${name ? code(name) : 'The manifest'} lacks ${listOf(expected.map((key) => code(key)))}, ${NOT_LOADED}.`,
        { anchor: name + expected.join(), help: 'Add it.' },
      );
    if (is === 'type')
      flag(
        'plugin-manifest',
        node,
        `${code(name)} must be ${kindsInWords(expected)} here, not ${describe(node as DataNode)}, ${NOT_LOADED}.`,
        { anchor: name },
      );
  }
  for (const option of entriesOf(get(root, 'userConfig')).filter(({ key }) => !/^[A-Za-z_]\w*$/.test(key)))
    flag('plugin-manifest', option, `The key of an option must be an identifier, ${NOT_LOADED}.`, {
      help: 'Use letters, digits and underscores.',
    });
  for (const server of itemsOf(get(root, 'channels')).flatMap((channel) => get(channel, 'server') ?? [])) {
    if (!plugin.servers.includes(stringOf(server) ?? ''))
      flag('plugin-manifest', server, `The plugin has no MCP server of this name, ${NOT_LOADED}.`, {
        help: 'Name one of its servers.',
      });
  }
  checkMonitors(flag, get(root, 'experimental', 'monitors') ?? get(root, 'monitors'));
  await checkComponents(project, flag, root, plugin.root, true);
  for (const key of ['commands', 'agents']) {
    const entry = entryOf(root, key);
    const loaded = new Set(
      [...plugin.folder.commands, ...plugin.folder.agents, ...plugin.folder.skills].map(({ path }) => path),
    );
    const unread =
      entry?.value.kind === 'object'
        ? undefined
        : (await project.files.below(inPlugin(plugin.root, key))).find(
            (path) =>
              /^[^/]+\.md$/.test(posix.relative(`/${inPlugin(plugin.root, key)}`, `/${path}`)) &&
              !loaded.has(path) &&
              !project.opened.has(path) &&
              !isDocumentation(path),
          );
    if (entry && unread)
      flag('plugin-layout', entry, `${code(key)} replaces the default folder, so ${code(unread)} is not loaded.`, {
        impact: 'silent',
        help: 'List that file too, or remove the field.',
      });
  }
}

/** The paths and inline servers that a manifest or a marketplace's entry declares. */
export async function checkComponents(
  project: Project,
  flag: Flag,
  declaration: DataNode,
  root: string,
  isManifest: boolean,
): Promise<void> {
  for (const key of COMPONENTS) {
    for (const node of valuesOf(get(declaration, key))) {
      const path = stringOf(node);
      if (path === undefined || path.includes('://')) continue;
      const wrong = (message: string, help: string, impact?: 'silent'): void =>
        flag('plugin-manifest', node, message, { help, impact, anchor: key + path });
      if (path.split('/').includes('..'))
        wrong('This path leaves the plugin, so what it names is not installed.', 'Move the files into the plugin.');
      else if (!path.startsWith('./') && !(key === 'skills' && path === '.'))
        wrong(
          `A path must start with \`./\`, ${NOT_LOADED}.`,
          `Write ${code(`./${path.replace(/^(\$\{CLAUDE_PLUGIN_ROOT\})?\//, '')}`)}.`,
        );
      else if (inPlugin(root, path) !== '' && (await project.areMissing([inPlugin(root, path)])))
        wrong(
          `${code(inPlugin(root, path))} does not exist, so nothing is loaded from it.`,
          'Correct the path, or remove it.',
        );
      else if (key === 'agents' && !path.endsWith('.md'))
        wrong(
          'The published schema takes only Markdown files here, so the plugin may not load.',
          'List each file, or remove the field to load `agents/`.',
          'silent',
        );
      else if (key === 'hooks' && isManifest && inPlugin('', path) === DEFAULT_HOOKS)
        wrong(
          'This file is loaded anyway, and naming it again is reported to fail with "Duplicate hooks file".',
          'Remove it from the manifest.',
          'silent',
        );
    }
  }
  const servers = get(declaration, 'mcpServers');
  for (const server of entriesOf(get(servers, 'mcpServers') ?? servers))
    checkServer(flag, server, project.policy.claude, true);
  checkLanguageServers(flag, get(declaration, 'lspServers'));
}

export function checkMonitors(flag: Flag, monitors: DataNode | undefined): void {
  for (const monitor of itemsOf(monitors).filter(({ kind }) => kind === 'object')) {
    const missing = words('name command description').find((key) => !get(monitor, key));
    const command = get(monitor, 'command');
    if (missing)
      flag('plugin-manifest', monitor, `This monitor lacks ${code(missing)}, so it does not start.`, {
        anchor: missing,
        help: 'Add it.',
      });
    else if (command && stringOf(command)?.includes('${user_config.'))
      flag(
        'plugin-manifest',
        command,
        'A command line that holds `${user_config.…}` is refused, so this monitor does not start.',
        { help: 'Have the script read the value from a file.' },
      );
  }
}

export function checkLanguageServers(flag: Flag, servers: DataNode | undefined): void {
  const extensions = entriesOf(servers).flatMap(({ value }) => entriesOf(get(value, 'extensionToLanguage')));
  for (const [, ...later] of groupBy(extensions, ({ key }) => key).values()) {
    for (const entry of later)
      flag('plugin-manifest', entry, 'An earlier server has this extension, and only that one starts for it.', {
        impact: 'silent',
        help: 'Remove it from one of them.',
      });
  }
  for (const entry of entriesOf(servers).filter(({ value }) => value.kind === 'object')) {
    const missing = ['command', 'extensionToLanguage'].find((key) => !get(entry.value, key));
    if (missing)
      flag(
        'plugin-manifest',
        entry,
        `The language server ${code(entry.key)} lacks ${code(missing)}, so it is skipped.`,
        { help: 'Add it.' },
      );
  }
}
