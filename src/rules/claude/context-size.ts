import { SIZES } from '../../analysis/claude/claude-code.js';
import type { Configuration } from '../../analysis/claude/configuration.js';
import { linesIn } from '../../analysis/claude/memory.js';
import { estimateTokens } from '../../analysis/claude/project.js';
import type { Skill } from '../../analysis/claude/skills.js';
import { plural } from '../../core/wording.js';
import { defineRules } from '../define.js';
import { lines, memory, page } from './examples.js';
import { FILE_START, type Judge } from './judge.js';

const ALWAYS_LOADED_LINES = 500;

export function checkListingSize(judge: Judge, skills: readonly Skill[]): void {
  const tokens = estimateTokens(skills.map(({ listing }) => listing).join(''));
  const [longest] = skills.toSorted((a, b) => b.listing.length - a.listing.length);
  if (!longest || tokens <= SIZES.listingTokens) return;
  judge.flagIn(longest.source)(
    'context-size',
    FILE_START,
    `The descriptions of the skills and commands come to about ${plural(tokens, 'token')}, and this is the longest. The listing has 1% of the context window, so some are cut.`,
    { anchor: 'listing', help: 'Shorten them, or set `disable-model-invocation` on those that only people start.' },
  );
}

export function checkContextSize(judge: Judge, { atStart: { texts } }: Configuration): void {
  const [first, second] = texts;
  const lines = texts.reduce((sum, { text }) => sum + linesIn(text), 0);
  if (!first || !second || lines <= ALWAYS_LOADED_LINES) return;
  judge.flagIn(first.source)(
    'context-size',
    FILE_START,
    `${plural(lines, 'line')} from ${plural(texts.length, 'file')} are loaded at every start. Imports and rules without \`paths\` save nothing.`,
    { anchor: 'memory' },
  );
}

export const CONTEXT_SIZE_RULES = defineRules('claude', page('memory'), {
  'context-size': {
    severity: 'notice',
    title: 'Much is loaded at every start',
    why: 'It takes room from the task, and dilutes each instruction.',
    help: 'Give rules a `paths` field, and move procedures to skills.',
    bad: memory(lines(20), { '.claude/rules/style.md': lines(500) }),
    good: memory(lines(20), { '.claude/rules/style.md': lines(20) }),
  },
});
