import { AGENT_FIELDS } from '../../analysis/claude/claude-code.js';
import { type Document, namesIn, textOf } from '../../analysis/claude/document.js';
import type { Project } from '../../analysis/claude/project.js';
import { type Agent, isDocumentation, type Skill } from '../../analysis/claude/skills.js';
import { isKnownTool, parsePermissionRule } from '../../analysis/claude/tools.js';
import { code } from '../../core/wording.js';
import { entriesOf, entryOf, get } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { checkFields, checkFrontmatter } from './document.js';
import { agent, MANUAL, page, SKILL_PATH, skillText } from './examples.js';
import { FILE_START, type Judged } from './judge.js';
import { checkLinks } from './references.js';
import { checkVagueness } from './skill-advice.js';
import { flagUnknownTool } from './tools.js';

const UNRESTRICTED: [string, string] = ['it restricts nothing and the agent has every tool', 'Write `tools`.'];

export async function checkAgent(project: Project, document: Judged<Agent>, skills: readonly Skill[]): Promise<void> {
  const { fields, flag, body, path, name, description } = document;
  const { plugin } = document;
  checkFrontmatter(document, plugin ? 'the agent loads with no description and every tool' : 'the agent is skipped');
  if (document.isBroken) return;
  if (name === '') {
    const hasAgentFields = ['description', 'tools', 'model'].some((key) => get(fields, key));
    if (!isDocumentation(path) && (hasAgentFields || /^You are /m.test(body.slice(0, 500)))) {
      const uncertain = hasAgentFields ? undefined : 'unproven';
      flag(
        'agent-skipped',
        FILE_START,
        'Without `name` in frontmatter, this file is taken for documentation and no agent is loaded.',
        { uncertain, anchor: 'name' },
      );
    }
    return;
  }
  const nameNode = get(fields, 'name') ?? FILE_START;
  for (const entry of plugin
    ? entriesOf(fields).filter(({ key }) => /^(hooks|mcpServers|permissionMode)$/.test(key))
    : [])
    flag('frontmatter-field', entry, `A plugin's agent ignores ${code(entry.key)}.`, {
      impact: textOf(entry.value) === 'default' ? 'none' : undefined,
      help: 'Remove it. Hooks and servers can be shipped for the whole plugin.',
    });
  if (plugin && !fields) return;
  if (!plugin && (name.includes(':') || name.startsWith('-')))
    flag(
      'agent-skipped',
      nameNode,
      'An agent whose name has a colon or starts with a hyphen is skipped without a word.',
    );
  else if (!/^[a-z\d-]+$/.test(name))
    flag('agent-skipped', nameNode, 'The documented form of a name is lowercase letters and hyphens.', {
      impact: 'none',
    });
  if (description === '' && !plugin)
    flag('agent-skipped', nameNode, 'An agent without `description` is skipped without a word.', {
      anchor: 'description',
    });
  checkVagueness(document, description);
  checkFields(
    document,
    AGENT_FIELDS,
    get(fields, 'tools')
      ? {}
      : { 'allowed-tools': UNRESTRICTED, allowedTools: UNRESTRICTED, allowed_tools: UNRESTRICTED },
    project.policy.claude,
  );
  checkTools(project, document);
  await checkLinks(project, document);

  for (const { name: wanted, ...span } of namesIn(document, get(fields, 'skills'))) {
    const skill =
      skills.find((one) => one.name === wanted) ?? skills.find((one) => textOf(get(one.fields, 'name')) === wanted);
    if (skill?.isManualOnly)
      flag(
        'agent-skill',
        span,
        `${code(wanted)} has \`disable-model-invocation\`, so it cannot be preloaded and the agent starts without it.`,
      );
    else if (!skill && !wanted.includes(':') && !plugin) {
      flag(
        'agent-skill',
        span,
        `The repository has no skill ${code(wanted)}. Whoever lacks it gets the agent without it.`,
        { impact: 'none', help: 'Add the skill, or correct its name.' },
      );
    }
  }
}

function checkTools({ policy }: Project, document: Judged<Document>): void {
  const { fields, flag } = document;
  for (const key of ['tools', 'disallowedTools']) {
    const tools = namesIn(document, get(fields, key), /[,\s]/).map((item) => ({
      ...item,
      name: parsePermissionRule(item.name)?.tool ?? item.name,
    }));
    const unknown = tools.filter(({ name }) => name !== '*' && !isKnownTool(name, policy.claude));
    const entry = entryOf(fields, key);
    // A newer tool would be spelt as the known ones are.
    if (
      entry &&
      key === 'tools' &&
      unknown.length > 0 &&
      unknown.length === tools.length &&
      !unknown.some(({ name }) => /^[A-Z][A-Za-z]+$/.test(name))
    ) {
      flag('agent-tools', entry, 'None of these is a tool, so Claude Code refuses to launch the agent.');
    } else {
      for (const tool of unknown)
        flagUnknownTool(flag, tool, tool.name, key === 'tools' ? 'the agent does not get it' : 'it takes nothing away');
    }
  }
}

export const AGENT_RULES = defineRules('claude', page('sub-agents'), {
  'agent-skipped': {
    severity: 'error',
    title: 'An agent that is not loaded',
    why: 'Claude Code skips it without a word.',
    help: 'Give it a `name` of lowercase letters and hyphens, and a `description`.',
    bad: agent('name: team:reviewer'),
    good: agent(),
  },
  'agent-tools': {
    severity: 'error',
    title: 'An agent none of whose tools exists',
    why: 'It cannot be launched.',
    help: 'Use the names of tools, such as `Read, Grep, Glob`.',
    bad: agent('name: reviewer\ntools: read_file, search_code'),
    good: agent('name: reviewer\ntools: Read, Grep'),
  },
  'agent-skill': {
    severity: 'error',
    title: 'A skill that an agent cannot preload',
    why: 'The agent starts without it, and nothing says so.',
    help: 'Remove `disable-model-invocation` from the skill, or the skill from this list.',
    bad: agent('name: reviewer\nskills: [notes]', { [SKILL_PATH]: skillText(MANUAL) }),
    good: agent('name: reviewer\nskills: [notes]', { [SKILL_PATH]: skillText() }),
  },
});
