import type { ConfigFolder } from '../../analysis/claude/folder.js';
import { isDocumentation } from '../../analysis/claude/skills.js';
import { groupBy } from '../../core/collections.js';
import { code } from '../../core/wording.js';
import { get } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { agent, agentText, page } from './examples.js';
import { FILE_START, type Judge } from './judge.js';

export function checkDuplicateNames(judge: Judge, { path: folder, skills, commands, agents }: ConfigFolder): void {
  for (const { name, path, source } of commands) {
    const skill = skills.find((one) => one.name === name && one.source !== source);
    if (!skill || path !== `${folder}/commands/${name}.md` || isDocumentation(path)) continue;
    const message = `The skill ${code(skill.path)} has the same name and wins, so this command never runs.`;
    judge.flagIn(source)('duplicate-name', FILE_START, message, { impact: 'silent', anchor: name });
  }
  const loaded = agents.filter(({ isAgent }) => isAgent);
  for (const [name, twins] of groupBy(loaded, (agent) => agent.name)) {
    for (const { source, fields } of twins) {
      const other = twins.find((twin) => twin.source !== source);
      if (!other) continue;
      const message = `${code(other.path)} is also named ${code(name)}. Only one of them loads, and which is left to chance.`;
      judge.flagIn(source)('duplicate-name', get(fields, 'name') ?? FILE_START, message);
    }
  }
}

export const DUPLICATE_NAME_RULES = defineRules('claude', page('sub-agents'), {
  'duplicate-name': {
    severity: 'error',
    title: 'Two agents, or a skill and a command, share a name',
    why: 'Only one of the two is used.',
    help: 'Rename or remove one.',
    bad: agent(undefined, { '.claude/agents/copy.md': agentText() }),
    good: agent(undefined, { '.claude/agents/copy.md': agentText('name: tester') }),
  },
});
