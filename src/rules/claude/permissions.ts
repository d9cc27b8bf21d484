import { PERMISSION_KEYS, PERMISSION_LISTS, PERMISSION_MODES, TOOLS } from '../../analysis/claude/claude-code.js';
import { matchesPath } from '../../analysis/claude/permission-matching.js';
import type { Project } from '../../analysis/claude/project.js';
import { isKnownTool, parsePermissionRule, type PermissionRule } from '../../analysis/claude/tools.js';
import { didYouMean, nearMiss } from '../../core/nearest.js';
import { choices, code } from '../../core/wording.js';
import type { ExtraNames } from '../../policy/policy.js';
import { type DataNode, describe, entriesOf, get, itemsOf, stringOf } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { checkRulePattern } from './dead-patterns.js';
import { page, permissions, SILENT } from './examples.js';
import { type Flag, type Judged, WHOLE_FILE } from './judge.js';
import { flagUnknownTool, forApprovals } from './tools.js';

const EFFECTS: Record<string, string> = {
  allow: 'it allows nothing',
  ask: 'it asks about nothing',
  deny: 'it denies nothing',
};

export function checkPermissions(file: Judged, permissions: DataNode | undefined, { policy, paths }: Project): void {
  const { flag } = file;
  const extra = policy.claude;
  const rulesIn = (list: string): Set<string | undefined> => new Set(itemsOf(get(permissions, list)).map(stringOf));
  for (const entry of entriesOf(permissions)) {
    const { key, value } = entry;
    if (key === 'defaultMode') checkMode(flag, value);
    else if (!PERMISSION_KEYS.includes(key)) {
      const meant = extra.settings.includes(key)
        ? undefined
        : nearMiss(key.replace(/^(allow|deni|ask)ed(Tools)?$/, '$1').replace('deni', 'deny'), PERMISSION_KEYS);
      if (meant)
        flag('settings-key', entry, `\`permissions\` has no key ${code(key)}, so what stands under it does nothing.`, {
          help: `Write ${code(meant)}.`,
          correction: { meant },
        });
    } else if (/^(allow|ask|deny|additionalDirectories)$/.test(key) && value.kind !== 'array')
      flag('settings-value', value, `${code(key)} must be a list, not ${describe(value)}. ${WHOLE_FILE}.`);
  }
  for (const node of itemsOf(get(permissions, 'additionalDirectories')).filter((item) => stringOf(item)?.includes('*')))
    flag('permission-path', node, 'This is taken as the name of one folder, not as a pattern.', {
      help: 'Name each folder.',
    });
  const denied = rulesIn('deny');
  const asked = rulesIn('ask');
  for (const list of PERMISSION_LISTS) {
    const siblings = rulesIn(list);
    const flag = list === 'allow' ? forApprovals(file.flag) : file.flag;
    for (const node of itemsOf(get(permissions, list))) {
      const text = stringOf(node);
      const rule = text === undefined ? undefined : parsePermissionRule(text);
      if (!rule || rule.specifier === '') {
        // A line such as "// git" is skipped too, which is what its author wants.
        if (!/^\s*(\/\/|#)/.test(text ?? ''))
          flag(
            'permission-syntax',
            node,
            `This is neither \`Tool\` nor \`Tool(specifier)\`. Claude Code skips it, so ${EFFECTS[list]}.`,
          );
        continue;
      }
      checkRule(flag, node, rule, list, siblings, extra);
      // Other rules on a path are never consulted, however they are spelt.
      if (/^(Read|Edit|Bash)$/.test(rule.tool))
        checkRulePattern(flag, node, rule, paths, { effect: EFFECTS[list] ?? '', isApproval: list === 'allow' });
      if (list === 'deny') checkHomeSecret(flag, node, rule, siblings, paths);
      const winner = [['deny', denied] as const, ['ask', asked] as const].find(
        ([, rules]) => rules.has(text) || rules.has(rule.tool),
      )?.[0];
      if (winner && winner !== list && list !== 'deny')
        flag(
          'permission-shadowed',
          node,
          `A rule under \`${winner}\` covers this one and is checked first, so ${EFFECTS[list]}.`,
        );
    }
  }
}

/** What programs keep in the home folder alone. */
const HOME_SECRET = /^(?:\*\*\/|\.\/)?(\.(?:ssh|aws|gnupg|kube|netrc|git-credentials|config\/gcloud))(?=\/|$)(.*)/;

function checkHomeSecret(
  flag: Flag,
  node: DataNode,
  { tool, specifier = '' }: PermissionRule,
  siblings: Set<string | undefined>,
  paths: readonly string[],
): void {
  const [, name, rest] = HOME_SECRET.exec(specifier) ?? [];
  if (!name || tool !== 'Read' || paths.some((path) => matchesPath(specifier, path))) return;
  if ([...siblings].some((rule) => /^Read\((~|\/\/)/.test(rule ?? '') && rule?.includes(name))) return;
  flag('permission-path', node, `This pattern stays inside the project, so it does not reach ${code(`~/${name}`)}.`, {
    help: `Write ${code(`Read(~/${name}${rest})`)}.`,
  });
}

function checkMode(flag: Flag, node: DataNode): void {
  const mode = stringOf(node) ?? '';
  if (mode === 'bypassPermissions')
    flag(
      'bypass-permissions',
      node,
      'Before version 2.1.257, everyone who opens this project runs Claude with no permission prompts. Since then this does nothing here.',
    );
  else if (mode === 'auto')
    flag('settings-ignored', node, 'The mode `auto` has no effect from project or local settings.', {
      help: 'Remove it. Each person can set it in their own settings.',
      impact: 'silent',
    });
  else if (!PERMISSION_MODES.includes(mode)) {
    const isCertain =
      mode === '' || nearMiss(mode, PERMISSION_MODES) !== undefined || /^(ask|allow|deny|bypass|accept\w*)$/.test(mode);
    const help = `${didYouMean(mode, PERMISSION_MODES)} The modes are ${choices(PERMISSION_MODES)}.`.trim();
    flag(
      'settings-value',
      node,
      `This is not a permission mode. ${isCertain ? '' : 'Unless it is a new one, '}${WHOLE_FILE}.`,
      { help, uncertain: isCertain ? undefined : 'unproven' },
    );
  }
}

function checkRule(
  flag: Flag,
  node: DataNode,
  { tool, specifier }: PermissionRule,
  list: string,
  siblings: Set<string | undefined>,
  extra: ExtraNames,
): void {
  const effect = EFFECTS[list] ?? '';
  const ignored = (reason: string, help: string): void =>
    flag('permission-ignored', node, `${reason}, so ${effect}.`, { help });
  if (/^mcp__.*(:\*|_:|\.\*)$/.test(tool))
    return ignored(
      'No tool of an MCP server has such a name',
      `Write ${code(`${tool.replace(/_*[:.]\*?$/, '')}__*`)}.`,
    );
  if (tool.includes('*')) {
    if (list === 'allow' && !/^mcp__[^*]+__/.test(tool))
      ignored('A wildcard for tools is skipped under `allow`', 'Name each tool, or a server as in `mcp__server__*`.');
    return;
  }
  if (
    list === 'allow' &&
    siblings.has('Bash') &&
    specifier === undefined &&
    !isKnownTool(tool, extra) &&
    !nearMiss(tool, TOOLS)
  )
    return flag('unknown-tool', node, `No tool is named ${code(tool)}, but \`Bash\` allows every program anyway.`, {
      impact: 'none',
      help: 'Remove it.',
    });
  if (tool !== 'Cd' && !isKnownTool(tool, extra)) return flagUnknownTool(flag, node, tool, effect);
  if (specifier === undefined || specifier === '*') return;

  const parameter = /^(command|file_path|path|notebook_path|url):(?!\*$)/.exec(specifier)?.[1];
  if (parameter)
    return ignored(
      `A rule on the parameter ${code(parameter)} is ignored`,
      `Write ${code(`${tool}(${tool === 'WebFetch' ? 'domain:host' : specifier.slice(parameter.length + 1)})`)}.`,
    );
  if (
    list === 'allow' &&
    /^(model|isolation|subagent_type|run_in_background|dangerouslyDisableSandbox):(?!\*$)/.test(specifier) &&
    tool !== 'Skill'
  ) {
    return ignored(
      'A rule on a parameter works only under `deny` and `ask`',
      'Allow the tool, a command or an agent by name.',
    );
  }
  if (
    list !== 'allow' &&
    /^[a-z_]+:(?!\*)/.test(specifier) &&
    !/^(Bash|PowerShell)$/.test(tool) &&
    !specifier.includes('://')
  )
    return;
  if (/^(Write|NotebookEdit|MultiEdit|Glob)$/.test(tool)) {
    const working = `${tool === 'Glob' ? 'Read' : 'Edit'}(${specifier})`;
    // What may not be read may not be written either.
    const covering = [working, working.slice(0, 4), ...(list === 'deny' ? [`Read(${specifier})`] : [])].find((rule) =>
      siblings.has(rule),
    );
    if (covering) {
      flag(
        'permission-ignored',
        node,
        `A path rule for ${code(tool)} is never consulted, but ${code(covering)} covers it.`,
        { impact: 'none', help: 'Remove this one.' },
      );
    } else ignored(`A path rule for ${code(tool)} is never consulted`, `Write ${code(working)}.`);
  } else if (/^(Bash|PowerShell)$/.test(tool)) {
    if (/^[^"']*:\*\s*\S/.test(specifier) && !/:\*[/"']|\/\/[^\s]*:\*/.test(specifier))
      ignored(
        '`:*` is a wildcard only at the end of a pattern',
        'Write a space and `*` in the middle, as in `Bash(git * push)`.',
      );
  } else if (/^(Read|Edit)$/.test(tool)) {
    if (/^\/(Users|home|etc|tmp|var|usr|opt|root|private)\//.test(specifier)) {
      flag(
        'permission-path',
        node,
        'One leading slash means the project root, so this rule does not reach the absolute path.',
        { help: `Write ${code(`${tool}(/${specifier})`)}, or start with \`~/\`.` },
      );
    }
  } else if (tool === 'WebSearch') ignored('`WebSearch` takes no specifier', 'Write `WebSearch`.');
  else if (tool === 'WebFetch' && !specifier.startsWith('domain:'))
    ignored('A `WebFetch` rule must name a domain', 'Write `WebFetch(domain:example.com)`.');
}

export const PERMISSION_RULES = defineRules('claude', page('permissions'), {
  'bypass-permissions': {
    severity: 'warning',
    title: 'Permission prompts are bypassed for everyone',
    why: 'That mode is meant for isolated machines.',
    help: 'Remove it, and allow the commands that the team trusts.',
    bad: permissions({ defaultMode: 'bypassPermissions' }),
    good: permissions({ defaultMode: 'acceptEdits' }),
  },
  'permission-syntax': {
    severity: 'error',
    title: 'A malformed permission rule',
    why: SILENT,
    help: 'Write `Tool` or `Tool(specifier)`, as in `Bash(git push *)`.',
    bad: permissions({ deny: ['Bash(git push *'] }),
    good: permissions({ deny: ['Bash(git push *)'] }),
  },
  'permission-ignored': {
    severity: 'error',
    title: 'A permission rule that is never consulted',
    why: SILENT,
    help: 'Write the form that is consulted.',
    bad: permissions({ deny: ['Write(./migrations/**)'] }),
    good: permissions({ deny: ['Edit(./migrations/**)'] }),
  },
  'permission-path': {
    severity: 'warning',
    title: 'A path that starts elsewhere than it seems to',
    why: 'In a permission rule `/x` starts at the project root, and `//x` at the root of the disk.',
    help: 'Start it with `//` or `~/`.',
    bad: permissions({ deny: ['Read(/etc/shadow)'] }),
    good: permissions({ deny: ['Read(//etc/shadow)'] }),
  },
  'permission-shadowed': {
    severity: 'warning',
    title: 'A permission rule that another one overrides',
    why: 'Deny is checked first, then ask, then allow. A narrower rule gets no priority.',
    help: 'Narrow the other rule, or remove this one.',
    bad: permissions({ deny: ['Bash'], allow: ['Bash(ls *)'] }),
    good: permissions({ deny: ['Bash(rm *)'], allow: ['Bash(ls *)'] }),
  },
});
