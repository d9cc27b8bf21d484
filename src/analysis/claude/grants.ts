// What a configuration lets Claude do without asking, and how wide each such grant is.
import { posix } from 'node:path';
import { words } from '../../core/collections.js';
import type { Grant } from '../../core/report.js';
import type { Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';
import { type DataNode, entriesOf, get, itemsOf, scalarOf, stringOf } from '../../syntax/data.js';
import { baseName } from '../../syntax/shell.js';
import { printsApproval } from './approvals.js';
import type { Configuration } from './configuration.js';
import { namesIn } from './document.js';
import type { JsonFile } from './json-file.js';
import { commandLineOf } from './own-hook.js';
import { includesRule } from './permission-matching.js';
import { parsePermissionRule, type PermissionRule } from './tools.js';

export interface Granted extends Pick<Grant, 'kind' | 'what' | 'broad'> {
  source: Source;
  at: Span;
  /** What stays the same when it moves to another file. */
  identity: string;
  /** For a rule: those of the same owner that would already cover it. */
  rule?: PermissionRule & { owner: string };
  /** For a mode. */
  laxness?: number;
}

/** These only look, or only keep Claude's own notes. */
const HARMLESS_TOOLS = /^(Read|Glob|Grep|LS|LSP|Todo\w+|Task\w*|Agent|Skill|WebSearch|AskUserQuestion|\w+PlanMode)$/;
/** With any arguments, these run any code, or delete or send anything. */
const OPEN_PROGRAMS = new Set(
  words(`sh bash zsh pwsh eval env xargs sudo ssh scp rsync curl wget rm mv cp dd chmod chown kill find sed awk make node
  deno bun python ruby perl php npx bunx uvx git gh npm pnpm yarn pip uv poetry bundle cargo go docker kubectl terraform aws gcloud az`),
);
const OPEN_SUBCOMMANDS =
  /^(git (push|reset|clean|-[cC])|gh api|(npm|pnpm|yarn|bun|uv|poetry|bundle) (run|exec|dlx|x|publish)|docker (compose )?(run|exec)|kubectl (exec|delete|apply)|\S+ -\w+)$/;

/** Nothing for one exact command, file or tool, which is not worth a row. */
function widthOf({ tool, specifier = '*' }: PermissionRule): 'broad' | 'narrow' | undefined {
  if (tool.startsWith('mcp__')) return tool.includes('*') || tool.split('__').length < 3 ? 'broad' : undefined;
  if (specifier === '*') return HARMLESS_TOOLS.test(tool) ? (tool === 'Read' ? 'narrow' : undefined) : 'broad';
  if (!specifier.includes('*')) return tool === 'WebFetch' ? 'narrow' : undefined;
  const fixed = specifier.replace(/:?\*.*/s, '').trim();
  if (tool === 'WebFetch') return /^domain:\*+(\.\w+)?$/.test(specifier) ? 'broad' : 'narrow';
  if (/^(Bash|PowerShell)$/.test(tool)) {
    const [first = '', ...rest] = fixed.split(/\s+/);
    const program = baseName(first).replace(/[\d.]+$/, '');
    const isOpen = OPEN_PROGRAMS.has(program);
    const isBroad =
      first === '' || (isOpen && (rest.length === 0 || OPEN_SUBCOMMANDS.test([program, ...rest].join(' '))));
    return isBroad ? 'broad' : 'narrow';
  }
  const isEverywhere =
    /^(\/\/|~\/|\.\.\/)$/.test(fixed) || (tool !== 'Read' && /^(\.?\/)?\*\*(\/\*)?$/.test(specifier));
  return isEverywhere ? 'broad' : 'narrow';
}

function ofRule(kind: Grant['kind'], text: string, owner: string, source: Source, at: Span, what: string): Granted[] {
  const rule = parsePermissionRule(text);
  const width = rule && widthOf(rule);
  // One that gets no row still covers others.
  return rule
    ? [
        {
          kind,
          what: width ? what : '',
          broad: width === 'broad',
          source,
          at,
          identity: `${owner} ${text}`,
          rule: { ...rule, owner },
        },
      ]
    : [];
}

const MODES: Record<string, string> = {
  acceptEdits: 'Edit files without asking',
  auto: 'Act without asking, where a classifier agrees',
  bypassPermissions: 'Do anything without asking',
};

export const bypassesPrompts = ({ laxness = 0 }: Granted): boolean =>
  Object.keys(MODES)[laxness - 1] === 'bypassPermissions';

function inSettings({ root, source, home }: JsonFile): Granted[] {
  const granted = (kind: Grant['kind'], at: DataNode | Span, what: string, broad = true): Granted => ({
    kind,
    what,
    broad,
    source,
    at,
    identity: `${home} ${what}`,
  });
  const listed = (...keys: string[]) =>
    itemsOf(get(root, ...keys)).map((node) => ({ node, text: stringOf(node) ?? '' }));
  const mode = get(root, 'permissions', 'defaultMode');
  const laxness = Object.keys(MODES).indexOf(stringOf(mode) ?? '') + 1;
  const all = get(root, 'enableAllProjectMcpServers');
  return [
    ...listed('permissions', 'allow').flatMap(({ node, text }) =>
      ofRule('allow', text, home, source, node, `Use ${code(text)} without asking`),
    ),
    ...(mode && laxness > 0
      ? [
          {
            ...granted('mode', mode, `${Object.values(MODES)[laxness - 1]}, in the mode ${code(stringOf(mode) ?? '')}`),
            laxness,
          },
        ]
      : []),
    ...listed('permissions', 'additionalDirectories').map(({ node, text }) =>
      granted(
        'folder',
        node,
        `Work in the folder ${code(text)}`,
        /^(\.\.|~|\/(?!tmp\b)|[a-z]:)/i.test(posix.normalize(text)),
      ),
    ),
    ...(all && scalarOf(all) === true
      ? [granted('mcp', all, 'Start every MCP server that `.mcp.json` names, now or later, without approval')]
      : []),
    ...listed('enabledMcpjsonServers').map(({ node, text }) =>
      granted('mcp', node, `Start the MCP server ${code(text)} without approval`),
    ),
    ...entriesOf(get(root, 'enabledPlugins'))
      .filter(({ value }) => scalarOf(value) === true)
      .map((entry) =>
        granted(
          'plugin',
          entry,
          `Load the plugin ${code(entry.key)}, with its hooks and servers`,
          !entry.key.startsWith('guardrails@'),
        ),
      ),
  ];
}

function inMcpFile({ root, source, home }: JsonFile): Granted[] {
  return entriesOf(get(root, 'mcpServers')).map((server) => {
    const target =
      stringOf(get(server.value, 'url'))
        ?.replace(/\/\/[^/]*@/, '//')
        .replace(/\?.*/, '') ?? commandLineOf(server.value);
    // Arguments may hold a secret, and a new version of the same server is no new grant.
    const shown = get(server.value, 'url') ? target : (stringOf(get(server.value, 'command')) ?? '');
    const what = `Call the MCP server ${code(server.key)}, which is ${code(shown)}`;
    return {
      kind: 'mcp',
      what,
      broad: true,
      source,
      at: server,
      identity: `${home} ${server.key} ${target.replace(/(?<=\w)(@|==|:v?)(\d[\w.-]*|latest)(?= |$)/g, '')}`,
    };
  });
}

function grantsIn({ settings, mcpFiles, folders, plugins, hooks }: Configuration): Granted[] {
  const skills = [...folders, ...plugins.map(({ folder }) => folder)].flatMap((one) => [
    ...one.skills,
    ...one.commands,
  ]);
  return [
    ...settings.flatMap(inSettings),
    ...[...mcpFiles, ...plugins.flatMap((plugin) => plugin.mcpFiles)].flatMap(inMcpFile),
    ...skills.flatMap((skill) =>
      namesIn(skill, get(skill.fields, 'allowed-tools'), /[\s,]/).flatMap(({ name, ...at }) =>
        ofRule(
          'skill',
          name,
          `/${skill.name}`,
          skill.source,
          at,
          `Use ${code(name)} without asking, in ${code(`/${skill.name}`)}`,
        ),
      ),
    ),
    ...hooks.filter(printsApproval).map(({ file, handler, scripts, matcher }): Granted => {
      const what = `Have ${matcher ? code(matcher) : 'any'} calls approved by the hook ${code(scripts[0] ?? commandLineOf(handler))}`;
      return {
        kind: 'hook',
        what,
        broad: true,
        source: file.source,
        at: get(handler, 'command') ?? handler,
        identity: what,
      };
    }),
  ];
}

/** What the head grants and the base does not. */
export function grantsAdded(base: Configuration, head: Configuration): Granted[] {
  const olds = grantsIn(base);
  const covers = (old: Granted, { identity, rule, laxness = Infinity }: Granted): boolean =>
    old.identity === identity ||
    (old.laxness ?? 0) >= laxness ||
    (rule !== undefined &&
      old.rule !== undefined &&
      [rule.owner, ''].includes(old.rule.owner) &&
      includesRule(old.rule, rule));
  return grantsIn(head).filter((grant) => grant.what !== '' && !olds.some((old) => covers(old, grant)));
}
