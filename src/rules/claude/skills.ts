import { SIZES, SKILL_FIELDS } from '../../analysis/claude/claude-code.js';
import { isKnownTool, parsePermissionRule } from '../../analysis/claude/tools.js';
import { code, plural } from '../../core/wording.js';
import { levelOf } from '../../policy/policy.js';
import { entryOf, get } from '../../syntax/data.js';
import { parseFrontmatter } from '../../syntax/frontmatter.js';
import { booleanOf, checkFields, type Document, namesIn, readDocument, textOf } from './document.js';
import { type ConfigFile, estimateTokens, FILE_START, type Project } from './project.js';
import { checkGlobs, checkLinks } from './references.js';
import { adviseOnSkill, checkHouseStructure, checkVagueness, portableNameFault } from './skill-advice.js';
import { flagUnknownTool } from './tools.js';

export interface Skill {
  /** The command that starts it. */
  name: string;
  document: Document;
  isManualOnly: boolean;
  /** Its line in the listing that Claude gets at every start. */
  listing: string;
}

const CONFUSIONS: Record<string, [string, string]> = {
  tools: [
    'it neither approves nor restricts any tool',
    'Write `allowed-tools` to approve tools, or `disallowed-tools` to take them away.',
  ],
  globs: ['it scopes nothing', 'Write `paths`.'],
};

export const isDocumentation = (path: string): boolean =>
  /(^|\/)(readme[^/]*|index\.md|_[^/]*)$/i.test(path) || /(^|\/)(?!SKILL\.md)[A-Z\d_-]+\.md$/.test(path);

/** `name` is the folder of a skill, or the file of a command. */
export async function checkSkill(
  project: Project,
  file: ConfigFile,
  name: string,
  kind: 'skill' | 'command',
): Promise<Skill> {
  const { policy } = project.context;
  const document = readDocument(
    file,
    `the ${kind} loads with no description, tools or hooks, and Claude may start it even if it was meant to be manual`,
  );
  const { fields, flag } = document;
  checkFields(document, SKILL_FIELDS, CONFUSIONS, policy.claude);
  const isManualOnly = booleanOf(get(fields, 'disable-model-invocation')) === true;
  const hidden = entryOf(fields, 'user-invocable');
  if (hidden && isManualOnly && booleanOf(hidden.value) === false)
    flag('skill-unreachable', hidden, `Neither a person nor Claude may start this ${kind}, so it never runs.`);
  const agent = entryOf(fields, 'agent');
  if (agent && textOf(agent.value) !== '' && !get(fields, 'context'))
    flag('frontmatter-field', agent, '`agent` has no effect without `context: fork`.', {
      help: 'Add `context: fork`.',
    });
  for (const key of ['allowed-tools', 'disallowed-tools']) {
    for (const { name: text, ...span } of namesIn(document, get(fields, key), /[,\s]/)) {
      const effect = key === 'allowed-tools' ? 'it approves nothing' : 'it takes nothing away';
      const tool = parsePermissionRule(text)?.tool;
      if (!tool && text.includes('('))
        flag('permission-syntax', span, `This is neither \`Tool\` nor \`Tool(specifier)\`, so ${effect}.`);
      else if (tool && /^\w/.test(tool) && !isKnownTool(tool, policy.claude)) flagUnknownTool(flag, span, tool, effect);
    }
  }
  const description = [textOf(get(fields, 'description')), textOf(get(fields, 'when_to_use'))]
    .filter(Boolean)
    .join(' ');
  checkDescription(document, description, kind === 'skill' && !isManualOnly);
  await checkLinks(project, document);
  adviseOnSkill(document, name);

  const paths = entryOf(fields, 'paths');
  if (kind === 'command' && paths)
    flag('frontmatter-field', paths, 'A command ignores `paths`.', { help: 'Make it a skill.' });
  if (kind === 'skill') {
    await checkGlobs(project, document, 'skill');
    checkSize(document);
    const label = get(fields, 'name');
    const fault = label && portableNameFault(textOf(label), name);
    if (label && fault)
      flag('skill-name', label, `\`name\` ${fault}. Claude Code does not mind, but the portable skill format does.`);
    if (
      ['format', 'sections'].some((rule) => levelOf(policy, { id: `claude/house-${rule}`, severity: 'off' }) !== 'off')
    )
      checkHouseStructure(document, name);
  }
  const summary = description || (document.body.trim().split('\n', 1)[0] ?? '');
  return {
    name,
    document,
    isManualOnly,
    listing: isManualOnly ? '' : `${name}: ${summary.slice(0, SIZES.listedDescription).replace(/\s+/g, ' ')}\n`,
  };
}

function checkDescription(document: Document, description: string, isChosenByClaude: boolean): void {
  const at = entryOf(document.fields, 'description') ?? FILE_START;
  const { flag } = document;
  const length = plural(description.length, 'character');
  if (description.length > SIZES.listedDescription)
    flag(
      'skill-description',
      at,
      `The description, with \`when_to_use\`, has ${length}. Claude sees only the first ${SIZES.listedDescription}.`,
    );
  else if (textOf(get(document.fields, 'description')).length > SIZES.portableDescription) {
    flag(
      'skill-description',
      at,
      `The description is over the ${SIZES.portableDescription} characters that the portable skill format allows.`,
      { severity: 'notice', anchor: 'portable' },
    );
  }
  if (!isChosenByClaude || document.isBroken) return;
  if (description === '')
    flag(
      'skill-description',
      at,
      'There is no `description` in frontmatter, so Claude must choose this skill by its first paragraph.',
      { severity: 'notice', anchor: 'missing', help: 'Say what it does and when to use it.' },
    );
  else checkVagueness(document, description);
}

function checkSize({ source, flag, body }: Document): void {
  if (source.lineCount > SIZES.skillLines) {
    flag(
      'skill-length',
      source.lineSpan(SIZES.skillLines + 1),
      `This file has ${plural(source.lineCount, 'line')}. The documented advice is under ${SIZES.skillLines}.`,
      { anchor: 'lines' },
    );
  } else if (estimateTokens(body) > SIZES.skillTokens) {
    flag(
      'skill-length',
      FILE_START,
      `This skill is about ${plural(estimateTokens(body), 'token')}. After compaction only the first ${SIZES.skillTokens} are kept.`,
      { severity: 'notice', anchor: 'tokens' },
    );
  }
}

/** A Markdown file under skills/ that is in no skill's folder. `below` is its path from there. */
export function checkStraySkill({ source, flag }: ConfigFile, below: string[]): void {
  const name = below.at(-1) ?? '';
  const { fields } = parseFrontmatter(source.text);
  const looksLikeSkill = Boolean(get(fields, 'description') ?? get(fields, 'name'));
  const stray = (message: string, folder: string, severity?: 'warning'): void =>
    flag('skill-location', FILE_START, message, {
      severity,
      anchor: 'location',
      help: `Move it to ${code(`.claude/skills/${folder}/SKILL.md`)}.`,
    });
  if (below.length === 1) {
    if (!isDocumentation(name))
      stray(
        'A file directly in `skills/` is never loaded as a skill.',
        name === 'SKILL.md' ? 'NAME' : name.replace(/\.md$/i, ''),
        looksLikeSkill ? undefined : 'warning',
      );
  } else if (name === 'SKILL.md') {
    if (below[0] === 'synced') stray('The folder name `synced` is reserved, so this skill is not loaded.', 'NAME');
    else
      stray(
        'A skill is found only one folder below `skills/`, so one in a category folder is not loaded.',
        below.at(-2) ?? '',
        'warning',
      );
  } else if (below.length === 2 && name.toLowerCase() === 'skill.md') {
    stray(
      'The name must be `SKILL.md`. Where file names are case-sensitive, as on Linux, this skill is not loaded.',
      below[0] ?? '',
    );
  } else if (below.length === 2 && looksLikeSkill && !isDocumentation(below[0] ?? '')) {
    stray('This folder has no `SKILL.md`, so nothing in it is loaded as a skill.', below[0] ?? '', 'warning');
  }
}
