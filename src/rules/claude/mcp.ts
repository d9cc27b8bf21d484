import { MCP_FIELDS, MCP_REMOTE_TYPES, MCP_RESERVED_NAMES } from '../../analysis/claude/claude-code.js';
import type { JsonFile } from '../../analysis/claude/json-file.js';
import { HOME_FOLDER } from '../../analysis/claude/project.js';
import { didYouMean, nearMiss } from '../../core/nearest.js';
import { choices, code } from '../../core/wording.js';
import type { ExtraNames } from '../../policy/policy.js';
import {
  type DataNode,
  describe,
  entriesOf,
  type Entry,
  entryOf,
  get,
  itemsOf,
  scalarOf,
  stringOf,
} from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { correctionOf } from './corrections.js';
import { mcp, page, REMOTE } from './examples.js';
import { checkJson } from './json-file.js';
import type { Flag, Judged } from './judge.js';
import { checkNamedSecrets } from './secrets.js';

const TYPES = ['stdio', ...MCP_REMOTE_TYPES];

export function checkMcp(file: Judged<JsonFile>, extra: ExtraNames): void {
  const { flag, root } = file;
  checkJson(file, 'and none of its servers start');
  // A plugin may leave out the wrapper.
  const servers = get(root, 'mcpServers') ?? (file.plugin && !get(root, 'servers') ? root : undefined);
  if (servers && servers.kind !== 'object')
    flag(
      'mcp-server',
      servers,
      `\`mcpServers\` must map names to servers, but it is ${describe(servers)}, so none starts.`,
    );
  for (const entry of servers ? [] : entriesOf(root)) {
    const isServer = (node: DataNode): boolean => Boolean(get(node, 'command') ?? get(node, 'url'));
    if (entry.key === 'servers' || nearMiss(entry.key, ['mcpServers']) || isServer(entry.value)) {
      flag(
        'mcp-server',
        entry,
        `Servers are read only from \`mcpServers\`, so nothing under ${code(entry.key)} starts.`,
        { help: 'Put them under `"mcpServers": { … }`.', correction: correctionOf(entry.key, ['mcpServers']) },
      );
    }
  }
  for (const server of entriesOf(servers)) checkServer(flag, server, extra, file.plugin !== undefined);
  checkNamedSecrets(file, root);
}

export function checkServer(flag: Flag, entry: Entry, extra: ExtraNames, isInPlugin: boolean): void {
  const { key: name, value: server } = entry;
  const skipped = (at: DataNode | Entry, reason: string, help?: string): void =>
    flag('mcp-server', at, `${reason}, so the server ${code(name)} does not start.`, { help, anchor: name + reason });
  if (/^(\/\/|#|_|\$)/.test(name) && server.kind === 'scalar') return;
  if (server.kind !== 'object') return skipped(server, `It is ${describe(server)}, not an object`);
  if (MCP_RESERVED_NAMES.includes(name)) return skipped(entry, 'The name is reserved', 'Rename it.');

  const typeNode = get(server, 'type');
  const type = typeNode ? (stringOf(typeNode) ?? '') : 'stdio';
  const url = entryOf(server, 'url');
  if (!typeNode && url && !get(server, 'command'))
    skipped(url, 'Without `type` an entry is read as stdio', 'Add `"type": "http"`.');
  else if (typeNode && !TYPES.includes(type)) {
    const uncertain =
      nearMiss(type, TYPES) || /^(https|websocket|local|remote|url)$/.test(type) ? undefined : 'newer-name';
    flag(
      'mcp-server',
      typeNode,
      `${code(type)} is not a known transport, so the server ${code(name)} does not start.`,
      {
        uncertain,
        correction: correctionOf(type, TYPES),
        help: `${didYouMean(type, TYPES)} The types are ${choices(TYPES)}.`.trim(),
      },
    );
  } else {
    const required = type === 'stdio' ? 'command' : 'url';
    const isPlaceholder = isInPlugin && stringOf(url?.value) === '';
    if (!stringOf(get(server, required)) && !isPlaceholder)
      skipped(get(server, required) ?? entry, `A ${type} server needs ${code(required)} as a string`);
  }
  if (typeNode && type === 'sse')
    flag('mcp-field', typeNode, 'The `sse` transport is deprecated.', {
      impact: 'none',
      help: 'Use `http` where the server offers it.',
    });
  const args = get(server, 'args');
  if (args && (args.kind !== 'array' || args.items.some((item) => stringOf(item) === undefined)))
    skipped(args, '`args` must be a list of strings');
  const command = get(server, 'command');
  if (command && /^(npx|uvx|node|python3?|docker|uv|bunx) \S/.test(stringOf(command) ?? '')) {
    flag('mcp-field', command, '`command` names one program, and no shell splits it.', {
      help: 'Move the rest to `args`.',
    });
  }
  const timeout = get(server, 'timeout');
  if (timeout && Number(scalarOf(timeout)) < 1000)
    flag('mcp-field', timeout, 'This timeout is in milliseconds, so it is under a second.', {
      help: 'Multiply seconds by 1000.',
    });
  for (const field of server.entries.filter(({ key }) => !MCP_FIELDS.includes(key) && !extra.fields.includes(key))) {
    const meant =
      field.key === 'environment' ? 'env' : field.key === 'arguments' ? 'args' : nearMiss(field.key, MCP_FIELDS);
    const restricts =
      /^((dis|en)abled|(ex|in)clude|(dis)?allowed)_?tools$/i.test(field.key) && itemsOf(field.value).length > 0;
    if (restricts || /^(disabled true|enabled false)$/.test(`${field.key} ${scalarOf(field.value)}`))
      flag(
        'mcp-field',
        field,
        `${code(field.key)} is another client's field, so ${restricts ? 'every tool stays available' : 'the server starts all the same'}.`,
        {
          help: restricts
            ? `Deny each tool in the settings, as ${code(`mcp__${name}__TOOL`)}.`
            : 'List it under `disabledMcpjsonServers` in the settings.',
        },
      );
    else if (meant)
      flag('mcp-field', field, `A server has no field ${code(field.key)}, so it is ignored.`, {
        help: `Write ${code(meant)}.`,
        correction: { meant },
      });
  }

  const launch = [command, ...itemsOf(args)].filter((node) => node !== undefined);
  const values = [
    url?.value,
    ...['env', 'headers'].flatMap((key) => entriesOf(get(server, key)).map(({ value }) => value)),
  ].filter((node) => node !== undefined);
  for (const node of [...launch, ...values]) {
    const text = stringOf(node) ?? '';
    if (isInPlugin && launch.includes(node) && /^\.\/.*\.\w+$/.test(text) && !get(server, 'cwd'))
      flag('mcp-field', node, "In a plugin this path starts from the user's project.", {
        help: 'Start it with `${CLAUDE_PLUGIN_ROOT}`.',
      });
    else if (text.includes('${CLAUDE_PROJECT_DIR}') && !isInPlugin)
      flag('mcp-field', node, '`CLAUDE_PROJECT_DIR` is not set when this file is read.', {
        help: 'Give it a default: `${CLAUDE_PROJECT_DIR:-.}`.',
      });
    else if (values.includes(node) && /^(Bearer )?\$[A-Z_]+$|\$\{(env|input):[^-]/.test(text))
      flag('mcp-field', node, 'This form of variable is not expanded, so the server gets the text itself.', {
        help: 'Write `${NAME}`.',
      });
    else if (launch.includes(node) && HOME_FOLDER.test(text))
      flag('mcp-field', node, "This path is in one person's home folder, so the server fails for everyone else.", {
        help: 'Use a path in the project, or `${HOME}`.',
      });
  }
}

export const MCP_RULES = defineRules('claude', page('mcp'), {
  'mcp-server': {
    severity: 'error',
    title: 'An MCP server that does not start',
    why: 'The entry is skipped, and its tools are simply absent.',
    help: 'A local server needs `command`, and a remote one `type` and `url`.',
    bad: mcp({ url: REMOTE.url }),
    good: mcp(REMOTE),
  },
  'mcp-field': {
    severity: 'warning',
    title: 'An MCP field that does not do what it seems to',
    why: 'The server starts with another configuration than was meant, or fails on use.',
    help: 'Write the field as `.mcp.json` reads it.',
    bad: mcp({ ...REMOTE, timeout: 30 }),
    good: mcp({ ...REMOTE, timeout: 30000 }),
  },
});
