import { CONSTITUTION } from '../../analysis/paths.js';
import type { Example } from '../../core/rule.js';
import { files } from '../define.js';

export const PLAN = 'specs/001-search/plan.md';

export const constitution = (second = 'Tests come first.', version = '1.0.0'): string =>
  `### I. Simplicity\n\nPrefer less.\n\n### II. Tests\n\n${second}\n\n**Version**: ${version}\n`;

export const PASSING = '## Constitution Check\n\n- I. Simplicity: pass\n- II. Tests: pass\n';

export const FAILING = PASSING.replace('Tests: pass', 'Tests: FAIL');

export const project = (plan: string, text = constitution()): Example => files({ [CONSTITUTION]: text, [PLAN]: plan });

export const before = { [CONSTITUTION]: constitution() };
