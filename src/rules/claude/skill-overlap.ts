import type { Skill } from '../../analysis/claude/skills.js';
import { words } from '../../core/collections.js';
import { code } from '../../core/wording.js';
import { get } from '../../syntax/data.js';
import { defineRules, files } from '../define.js';
import { page, SKILL_PATH, skillText } from './examples.js';
import { FILE_START, type Judge } from './judge.js';

const FILLER = new Set(words('the and for use used when this that with from user asks asked skill should any are you'));
/** The share of their words that two descriptions have in common, from which they claim one task. */
const SAME_TASK = 0.8;
const FEWEST_WORDS = 5;

export function checkSkillOverlap(judge: Judge, skills: readonly Skill[]): void {
  const offered = skills
    .filter(({ isManualOnly, fields }) => !isManualOnly && !get(fields, 'paths'))
    .map((skill) => {
      const all = skill.description.toLowerCase().match(/[\p{L}\d]{3,}/gu) ?? [];
      return { skill, terms: new Set(all.filter((word) => !FILLER.has(word))) };
    })
    .filter(({ terms }) => terms.size >= FEWEST_WORDS);
  offered.forEach(({ skill, terms }, index) => {
    const twin = offered.slice(0, index).find((other) => {
      const shared = [...terms].filter((term) => other.terms.has(term)).length;
      return other.skill.source !== skill.source && shared >= SAME_TASK * (terms.size + other.terms.size - shared);
    });
    if (twin)
      judge.flagIn(skill.source)(
        'skill-overlap',
        get(skill.fields, 'description') ?? FILE_START,
        `${code(twin.skill.path)} has nearly the same description, so Claude cannot tell which to use.`,
        { anchor: 'description' },
      );
  });
}

const beside = (fields?: string): ReturnType<typeof files> =>
  files({ [SKILL_PATH]: skillText(), '.claude/skills/second/SKILL.md': skillText(fields) });

export const SKILL_OVERLAP_RULES = defineRules('claude', page('skills'), {
  'skill-overlap': {
    severity: 'notice',
    title: 'Two skills claim the same task',
    why: 'Claude chooses a skill by its description alone.',
    help: 'Say in each description what sets it apart, or merge them.',
    bad: beside(),
    good: beside('description: Tags and publishes a version. Use when a release is approved.'),
  },
});
