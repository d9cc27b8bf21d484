import { posix } from 'node:path';
import { type Fields, SIZES, SKILL_FIELDS } from '../../analysis/claude/claude-code.js';
import { booleanOf, type Document, namesIn, textOf } from '../../analysis/claude/document.js';
import { estimateTokens, type Project } from '../../analysis/claude/project.js';
import { isDocumentation, type Skill } from '../../analysis/claude/skills.js';
import { isKnownTool, parsePermissionRule } from '../../analysis/claude/tools.js';
import { code, plural } from '../../core/wording.js';
import { levelOf } from '../../policy/policy.js';
import { entryOf, get } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import { defineRules, files } from '../define.js';
import { checkFields, checkFrontmatter } from './document.js';
import { lines, MANUAL, page, skill, skillText } from './examples.js';
import { FILE_START, type Judged } from './judge.js';
import { checkGlobs, checkLinks } from './references.js';
import { adviseOnSkill, checkHouseStructure, checkVagueness, portableNameFault } from './skill-advice.js';
import { flagUnknownTool, forApprovals } from './tools.js';

const CONFUSIONS: Record<string, [string, string]> = {
  tools: [
    'it neither approves nor restricts any tool',
    'To keep Claude from a tool, name it under `disallowed-tools`. `allowed-tools` would let these run without asking.',
  ],
  globs: ['it scopes nothing', 'Write `paths`.'],
};

/** A list of `agents` is the author's own note, and no slip for `agent`. */
const FIELDS: Fields = { ...SKILL_FIELDS, agents: 'any' };

export async function checkSkill(project: Project, document: Judged<Skill>): Promise<void> {
  const { policy } = project;
  const { fields, flag, name, kind, description, isManualOnly } = document;
  checkFrontmatter(
    document,
    `the ${kind} loads with no description, tools or hooks, and Claude may start it even if it was meant to be manual`,
  );
  // In a command `paths` does nothing either, so a field that resembles it is no slip.
  checkFields(document, kind === 'command' ? { ...FIELDS, path: 'any' } : FIELDS, CONFUSIONS, policy.claude);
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
      const lower = key === 'allowed-tools' ? forApprovals(flag) : flag;
      if (key === 'allowed-tools' && /^none$/i.test(text)) continue;
      if (!tool && text.includes('('))
        lower('permission-syntax', span, `This is neither \`Tool\` nor \`Tool(specifier)\`, so ${effect}.`);
      else if (tool && /^\w/.test(tool) && !isKnownTool(tool, policy.claude))
        flagUnknownTool(lower, span, tool, effect);
    }
  }
  checkDescription(document, description, kind === 'skill' && !isManualOnly);
  await checkLinks(project, document);
  adviseOnSkill(document, name);

  const paths = entryOf(fields, 'paths');
  if (kind === 'command' && paths)
    flag('frontmatter-field', paths, 'A command ignores `paths`.', { help: 'Make it a skill.' });
  if (kind === 'skill') {
    if (!document.plugin) await checkGlobs(project, document, 'skill');
    checkSize(document, await isInstalled(project, document));
    const label = get(fields, 'name');
    const fault = label && portableNameFault(textOf(label), name);
    if (label && fault)
      flag('skill-name', label, `\`name\` ${fault}. Claude Code does not mind, but the portable skill format does.`);
    if (
      ['format', 'sections'].some((rule) => levelOf(policy, { id: `claude/house-${rule}`, severity: 'off' }) !== 'off')
    )
      checkHouseStructure(document, name);
  }
}

function checkDescription(document: Judged<Document>, description: string, isChosenByClaude: boolean): void {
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
      { impact: 'none', anchor: 'portable' },
    );
  }
  if (!isChosenByClaude || document.isBroken) return;
  // Metadata that stands in the body was meant to be read.
  if (
    description === '' &&
    !document.fields &&
    /^(```ya?ml\s+|---\s+)name:.*\n(.*\n){0,30}?description:|^```ya?ml\s+name:/m.test(document.body.slice(0, 1500))
  )
    flag(
      'invalid-frontmatter',
      FILE_START,
      'The name and description stand in the text, where they are not read as frontmatter.',
      { impact: 'silent', anchor: 'in body', help: 'Move them between `---` lines at the very top.' },
    );
  else if (description === '')
    flag(
      'skill-description',
      at,
      'There is no `description` in frontmatter, so Claude must choose this skill by its first paragraph.',
      { impact: 'none', anchor: 'missing', help: 'Say what it does and when to use it.' },
    );
  else checkVagueness(document, description);
}

/** Whether a skill came from elsewhere, so that an edit would be lost at its next update. */
async function isInstalled({ files }: Project, { fields, name, home, source }: Skill): Promise<boolean> {
  if (
    ['origin', 'source', 'upstream'].some((key) => get(fields, key) ?? get(fields, 'metadata', key)) ||
    source.path.includes('node_modules/')
  )
    return true;
  const lock = await files.textIfReadable(posix.join(home, 'skills-lock.json'));
  return lock !== undefined && get(parseJson(lock.text).root, 'skills', name) !== undefined;
}

function checkSize({ source, flag, body }: Judged<Document>, isOthers: boolean): void {
  if (source.lineCount > SIZES.skillLines) {
    flag(
      'skill-length',
      source.lineSpan(SIZES.skillLines + 1),
      `This file has ${plural(source.lineCount, 'line')}. The documented advice is under ${SIZES.skillLines}.`,
      {
        anchor: 'lines',
        impact: isOthers || source.lineCount <= SIZES.skillLines * SIZES.leeway ? 'none' : undefined,
      },
    );
  } else if (estimateTokens(body) > SIZES.skillTokens) {
    flag(
      'skill-length',
      FILE_START,
      `This skill is about ${plural(estimateTokens(body), 'token')}. After compaction only the first ${SIZES.skillTokens} are kept.`,
      { impact: 'none', anchor: 'tokens' },
    );
  }
}

/** A Markdown file under skills/ that is in no skill's folder. */
export function checkStraySkill(
  { fields, flag, plugin, names: below }: Judged<Document & { names: string[] }>,
  isReadByPath: boolean,
): void {
  const name = below.at(-1) ?? '';
  const looksLikeSkill = Boolean(get(fields, 'description') ?? get(fields, 'name'));
  const stray = (message: string, folder: string, impact?: 'silent' | 'none'): void =>
    flag('skill-location', FILE_START, message, {
      impact,
      anchor: 'location',
      help: `Move it to ${code(`${plugin ? '' : '.claude/'}skills/${folder}/SKILL.md`)}.`,
    });
  if (below.length === 1) {
    if (!isDocumentation(name))
      stray(
        'A file directly in `skills/` is never loaded as a skill.',
        name === 'SKILL.md' ? 'NAME' : name.replace(/\.md$/i, ''),
        looksLikeSkill
          ? isReadByPath && name !== 'SKILL.md'
            ? 'silent'
            : undefined
          : isReadByPath
            ? 'none'
            : 'silent',
      );
  } else if (name === 'SKILL.md') {
    if (below[0] === 'synced') stray('The folder name `synced` is reserved, so this skill is not loaded.', 'NAME');
    else
      stray(
        'A skill is found only one folder below `skills/`, so one in a category folder is not loaded.',
        below.at(-2) ?? '',
        'silent',
      );
  } else if (below.length === 2 && name.toLowerCase() === 'skill.md') {
    stray(
      'The name must be `SKILL.md`. Where file names are case-sensitive, as on Linux, this skill is not loaded.',
      below[0] ?? '',
    );
  } else if (below.length === 2 && looksLikeSkill && !isDocumentation(below[0] ?? '')) {
    stray('This folder has no `SKILL.md`, so nothing in it is loaded as a skill.', below[0] ?? '', 'silent');
  }
}

export const SKILL_RULES = defineRules('claude', page('skills'), {
  'skill-location': {
    severity: 'error',
    title: 'A skill in a place where it is not loaded',
    why: 'A skill is `.claude/skills/NAME/SKILL.md`, and nothing else is.',
    help: 'Move it there.',
    bad: files({ '.claude/skills/notes.md': skillText() }),
    good: skill(),
  },
  'skill-unreachable': {
    severity: 'error',
    title: 'A skill that nobody can start',
    why: 'One field shuts Claude out, and the other people.',
    help: 'Remove one of the two fields.',
    bad: skill(`${MANUAL}\nuser-invocable: false`),
    good: skill(MANUAL),
  },
  'skill-description': {
    severity: 'warning',
    title: "A skill's description is missing or too long",
    why: 'Claude chooses a skill by its description, and sees only the start of a long one.',
    help: 'Put what it does and when to use it first, and the rest in the body.',
    bad: skill(`description: ${'Drafts notes. '.repeat(115).trim()}`),
    good: skill(),
  },
  'skill-name': {
    severity: 'notice',
    title: "A skill's name is not portable",
    why: 'Other tools that read skills ask for a lowercase name equal to the folder.',
    help: "Use the folder's name.",
    bad: skill('name: Release Notes'),
    good: skill('name: notes'),
  },
  'skill-length': {
    severity: 'warning',
    title: 'A skill is too long',
    why: 'All of it is loaded when it starts.',
    help: 'Move reference material to files beside it, and link to them.',
    bad: skill('', lines(600)),
    good: skill(),
  },
});
