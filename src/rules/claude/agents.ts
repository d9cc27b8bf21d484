import { AGENT_FIELDS } from '../../analysis/claude/claude-code.js';
import { isKnownTool, parsePermissionRule } from '../../analysis/claude/tools.js';
import { groupBy } from '../../core/collections.js';
import { code } from '../../core/wording.js';
import { entryOf, get } from '../../syntax/data.js';
import { checkFields, type Document, namesIn, readDocument, textOf } from './document.js';
import { type ConfigFile, FILE_START, type Project } from './project.js';
import { checkLinks } from './references.js';
import { checkVagueness } from './skill-advice.js';
import { isDocumentation, type Skill } from './skills.js';
import { flagUnknownTool } from './tools.js';

export interface Agent {
  name: string;
  document: Document;
  listing: string;
}

const UNRESTRICTED: [string, string] = ['it restricts nothing and the agent has every tool', 'Write `tools`.'];

export async function checkAgent(
  project: Project,
  file: ConfigFile,
  skills: readonly Skill[],
): Promise<Agent | undefined> {
  const document = readDocument(file, 'the agent is skipped');
  const { fields, flag, body, path } = document;
  const name = textOf(get(fields, 'name'));
  const description = textOf(get(fields, 'description'));
  if (document.isBroken) return undefined;
  if (name === '') {
    const hasAgentFields = ['description', 'tools', 'model'].some((key) => get(fields, key));
    if (!isDocumentation(path) && (hasAgentFields || /^You are /m.test(body.slice(0, 500)))) {
      const severity = hasAgentFields ? undefined : 'warning';
      flag(
        'agent-skipped',
        FILE_START,
        'Without `name` in frontmatter, this file is taken for documentation and no agent is loaded.',
        { severity, anchor: 'name' },
      );
    }
    return undefined;
  }
  const nameNode = get(fields, 'name') ?? FILE_START;
  if (name.includes(':') || name.startsWith('-'))
    flag(
      'agent-skipped',
      nameNode,
      'An agent whose name has a colon or starts with a hyphen is skipped without a word.',
    );
  else if (!/^[a-z\d-]+$/.test(name))
    flag('agent-skipped', nameNode, 'The documented form of a name is lowercase letters and hyphens.', {
      severity: 'notice',
    });
  if (description === '')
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
    project.context.policy.claude,
  );
  checkTools(project, document);
  await checkLinks(project, document);

  for (const { name: wanted, ...span } of namesIn(document, get(fields, 'skills'))) {
    const skill =
      skills.find((one) => one.name === wanted) ??
      skills.find((one) => textOf(get(one.document.fields, 'name')) === wanted);
    if (skill?.isManualOnly)
      flag(
        'agent-skill',
        span,
        `${code(wanted)} has \`disable-model-invocation\`, so it cannot be preloaded and the agent starts without it.`,
      );
    else if (!skill && !wanted.includes(':')) {
      flag(
        'agent-skill',
        span,
        `The repository has no skill ${code(wanted)}. Whoever lacks it gets the agent without it.`,
        { severity: 'notice', help: 'Add the skill, or correct its name.' },
      );
    }
  }
  return { name, document, listing: `${name}: ${description.replace(/\s+/g, ' ')}\n` };
}

function checkTools({ context }: Project, document: Document): void {
  const { fields, flag } = document;
  for (const key of ['tools', 'disallowedTools']) {
    const tools = namesIn(document, get(fields, key), /[,\s]/).map((item) => ({
      ...item,
      name: parsePermissionRule(item.name)?.tool ?? item.name,
    }));
    const unknown = tools.filter(({ name }) => name !== '*' && !isKnownTool(name, context.policy.claude));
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

export function checkDuplicateAgents(agents: readonly Agent[]): void {
  for (const [name, twins] of groupBy(agents, (agent) => agent.name)) {
    for (const { document } of twins) {
      const other = twins.find((twin) => twin.document.source !== document.source)?.document;
      if (other)
        document.flag(
          'duplicate-name',
          get(document.fields, 'name') ?? FILE_START,
          `${code(other.path)} is also named ${code(name)}. Only one of them loads, and which is left to chance.`,
        );
    }
  }
}
