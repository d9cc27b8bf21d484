import { PORTABLE_SKILL_FIELDS, SIZES } from '../../analysis/claude/claude-code.js';
import { booleanOf, type Document, namesIn, textOf } from '../../analysis/claude/document.js';
import { parsePermissionRule } from '../../analysis/claude/tools.js';
import { code, listOf, plural } from '../../core/wording.js';
import { entriesOf, entryOf, get } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { HOUSE, MANUAL, page, skill } from './examples.js';
import { FILE_START, type Judged } from './judge.js';

const SIDE_EFFECT_NAME =
  /(^|[-_])(deploy|publish|release|push|ship|delete|destroy|commit|send|rollback)$|^(deploy|publish|delete|destroy|send)[-_]/;
const SIDE_EFFECT_COMMAND =
  /^\s*(\$ )?(git push|npm publish|gh (pr merge|release create)|terraform (apply|destroy)|kubectl (apply|delete))\b/m;
const BROAD_GRANT = /^(Bash|PowerShell)(\((\*|(rm|sudo|git push|curl|bash|sh|python3?|node)(:\*| ?\*|\s.*\*))\))?$/;
const FILLER = new Set(
  'a an the this that for with and of to in on skill agent command helper helps help tool tools utility utilities stuff things various general misc does do useful tasks'.split(
    ' ',
  ),
);

export function checkVagueness({ fields, flag }: Judged<Document>, description: string): void {
  const meaningful = description
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word) => word !== '' && !FILLER.has(word));
  // Scripts without spaces say much in one "word".
  if (description !== '' && meaningful.length < 3 && /^[ -~]*$/.test(description)) {
    flag(
      'vague-description',
      get(fields, 'description') ?? FILE_START,
      'Claude chooses by the description alone, and this one says too little to be chosen.',
    );
  }
}

/** Notices on a skill or command that loads, but may not do what its author expects. */
export function adviseOnSkill(document: Judged<Document>, name: string): void {
  const { fields, flag, body, bodyStart } = document;
  const grants = namesIn(document, get(fields, 'allowed-tools'), /[,\s]/);
  const at = (match: RegExpExecArray): { start: number; end: number } => ({
    start: bodyStart + match.index,
    end: bodyStart + match.index + match[0].length,
  });

  if (
    !booleanOf(get(fields, 'disable-model-invocation')) &&
    booleanOf(get(fields, 'user-invocable')) !== false &&
    (SIDE_EFFECT_NAME.test(name) || SIDE_EFFECT_COMMAND.test(body))
  ) {
    flag(
      'skill-side-effects',
      entryOf(fields, 'description') ?? FILE_START,
      `${code(name)} seems to have side effects, and Claude may start it unasked.`,
      { anchor: name },
    );
  }
  for (const grant of grants.filter(({ name: rule }) => BROAD_GRANT.test(rule))) {
    flag(
      'skill-broad-tools',
      grant,
      `${code(grant.name)} is approved in advance whenever this runs, even in an untrusted folder.`,
    );
  }
  const allowed = entryOf(fields, 'allowed-tools');
  if (
    allowed &&
    !get(fields, 'disallowed-tools') &&
    /\bread[- ]only\b/i.test(textOf(get(fields, 'description')) + body.slice(0, 1000))
  ) {
    flag(
      'skill-read-only',
      allowed,
      'The text says read-only, but `allowed-tools` only approves tools. It takes none away.',
    );
  }
  const second = /(?<![\w$\\])\$1(?![\d.,]\d|\d)/.exec(body);
  const isInProse =
    second &&
    document
      .markdown()
      .prose.some(({ start, end }) => start <= bodyStart + second.index && bodyStart + second.index < end);
  if (second && isInProse && !/\$0|\$ARGUMENTS\[0\]/.test(body))
    flag('skill-arguments', at(second), '`$1` is the second argument, and the first, `$0`, is never used.');
  const patterns = grants
    .flatMap(({ name: rule }) => parsePermissionRule(rule) ?? [])
    .filter(({ tool }) => tool === 'Bash');
  for (const match of body.matchAll(/(?<=^|\s)!`([^`\n]+)`/g)) {
    const command = match[1] ?? '';
    if (!patterns.some(({ specifier = '' }) => command.startsWith(specifier.replace(/[: ]?\*.*/, '')))) {
      flag(
        'skill-injection',
        at(match),
        `Nothing in \`allowed-tools\` permits ${code(command)}. Without permission from elsewhere, the skill aborts.`,
      );
    }
  }
}

/** Where a skill departs from the portable format, which Claude Code itself does not ask for. */
export function portableNameFault(name: string, folder: string): string | undefined {
  if (name.length > SIZES.portableName) return `is over ${SIZES.portableName} characters`;
  if (!/^[a-z\d]+(-[a-z\d]+)*$/.test(name)) return 'has more than lowercase letters, digits and single hyphens';
  return name === folder ? undefined : `differs from the folder, ${code(folder)}, which is what gives the command`;
}

const HOUSE_SECTIONS: Record<string, RegExp> = {
  intake: /intake|inputs?\b/i,
  routing: /rout(e|ing)/i,
  'success criteria': /success|done when|definition of done/i,
};

/** Both rules are off until a policy names them. */
export function checkHouseStructure(document: Judged<Document>, folder: string): void {
  const { fields, flag, body, source } = document;
  const fault = (key: string, message: string): void =>
    flag('house-format', get(fields, key) ?? FILE_START, message, { anchor: key });
  const name = textOf(get(fields, 'name'));
  const description = textOf(get(fields, 'description'));
  const nameFault = name === '' ? 'is missing' : portableNameFault(name, folder);
  if (nameFault) fault('name', `\`name\` ${nameFault}.`);
  if (description === '') fault('description', '`description` is missing.');
  if (description.length > SIZES.portableDescription)
    fault('description', `\`description\` is over ${plural(SIZES.portableDescription, 'character')}.`);
  if (textOf(get(fields, 'compatibility')).length > SIZES.compatibility)
    fault('compatibility', `\`compatibility\` is over ${SIZES.compatibility} characters.`);
  if (source.lineCount > SIZES.skillLines) fault('length', `The file is over ${SIZES.skillLines} lines.`);
  for (const entry of entriesOf(fields).filter(({ key }) => !PORTABLE_SKILL_FIELDS.includes(key))) {
    flag('house-format', entry, `Claude Code may read ${code(entry.key)}, but an upload to claude.ai refuses it.`, {
      impact: 'none',
    });
  }

  const { headings, numberedLists } = document.markdown();
  // Some houses mark their sections with tags such as <intake>.
  const titles = [
    ...headings.map(({ text }) => text),
    ...[...body.matchAll(/^<([\w-]+)>\s*$/gm)].map(({ 1: tag = '' }) => tag),
  ];
  const missing = Object.keys(HOUSE_SECTIONS).filter(
    (section) => !titles.some((title) => HOUSE_SECTIONS[section]?.test(title)),
  );
  if (
    !numberedLists.some(({ items }) => items > 1) &&
    titles.filter((title) => /^(step |phase )?\d+\b/i.test(title)).length < 2
  )
    missing.push('numbered steps');
  if (missing.length > 0)
    flag('house-sections', headings[0] ?? FILE_START, `This skill lacks ${listOf(missing)}.`, {
      anchor: missing.join(),
    });
}

export const SKILL_ADVICE_RULES = defineRules('claude', page('skills'), {
  'vague-description': {
    severity: 'notice',
    title: 'A description too vague to trigger',
    why: 'Claude matches the task against the description.',
    help: 'Say what it does and when to use it, in the words that a request would have.',
    bad: skill('description: Helper for things'),
    good: skill(),
  },
  'skill-side-effects': {
    severity: 'notice',
    title: 'Claude may start a skill that has side effects',
    why: 'Claude starts a skill whenever its description fits.',
    help: `Add \`${MANUAL}\`.`,
    bad: skill('', 'Run:\n\n    git push --tags'),
    good: skill(MANUAL, 'Run:\n\n    git push --tags'),
  },
  'skill-broad-tools': {
    severity: 'notice',
    title: 'A skill approves a broad or destructive command',
    why: '`allowed-tools` skips the permission prompt.',
    help: 'Approve only the commands that it needs, such as `Bash(git log *)`.',
    bad: skill('allowed-tools: Bash'),
    good: skill('allowed-tools: Bash(git log *)'),
  },
  'skill-read-only': {
    severity: 'notice',
    title: 'A skill that is read-only in name alone',
    why: '`allowed-tools` grants. It does not restrict.',
    help: 'Add `disallowed-tools: Edit Write Bash`.',
    bad: skill('allowed-tools: Read', 'This skill is read-only.'),
    good: skill('disallowed-tools: Edit Write Bash', 'This skill is read-only.'),
  },
  'skill-arguments': {
    severity: 'notice',
    title: '`$1` without `$0`',
    why: 'Arguments count from zero.',
    help: 'Write `$0` for the first argument.',
    bad: skill('', 'Draft the notes for $1.'),
    good: skill('', 'Draft the notes for $0.'),
  },
  'skill-injection': {
    severity: 'notice',
    title: 'An injected command that nothing permits',
    why: 'An injected command that lacks permission aborts the skill.',
    help: 'Tell Claude to run it instead. Only if it is to run without asking, add just that command to `allowed-tools`.',
    bad: skill('', 'Tags: !`git tag`'),
    good: skill('', 'List the tags with `git tag`.'),
  },
  'house-format': {
    severity: 'off',
    title: "A skill breaks the portable format's limits",
    why: 'Other tools, and uploads to claude.ai, are stricter than Claude Code.',
    help: 'Give it a lowercase `name` equal to its folder, and a `description` of 1,024 characters at most.',
    bad: skill(),
    good: skill('name: notes'),
  },
  'house-sections': {
    severity: 'off',
    title: 'A skill lacks a section of the house structure',
    why: 'Some teams hold every skill to one outline.',
    help: 'Add sections for intake, routing, numbered steps and success criteria. `guardrails new skill` writes them.',
    bad: skill(),
    good: skill('', HOUSE),
  },
});
