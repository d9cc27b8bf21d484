import { describe, expect, test } from 'vitest';
import { problemsOf } from '../../support/memory.js';

describe('Spec Kit', () => {
  const PATH = '.specify/memory/constitution.md';
  const PLAN = 'specs/001/plan.md';
  const constitution = (more = '', version = '1.0.0') =>
    `<!-- was [OLD_NAME] -->\n## Principle I: Library First\n\nA.\n\n### II. Test-Driven Quality (NON-NEGOTIABLE)\n\nB.\n${more}\n**Version**: ${version} | **Ratified**: 2026-01-01\n`;
  const before = { [PATH]: constitution() };
  const touching = async (plan) =>
    (await problemsOf({ ...before, [PLAN]: `## Constitution Check\n\n${plan}\n` }, { before })).map(({ rule }) => rule);

  test.each([
    ['| Principle | Status |\n|---|---|\n| I | ✅ |\n| II. | ✅ no violations |', []],
    ['- [x] **Library-first**: yes\n- Test quality: PASS', []],
    ['Principles I and II hold.', []],
    ['- II. Tests: I think so', ['speckit/principle-missing']],
    [
      '*GATE: Must pass before Phase 0 research.*\n\n[Gates determined based on constitution file]',
      ['speckit/plan-check'],
    ],
    [
      '| P | Status |\n|---|---|\n| I | ✅ |\n| II | ❌ |\n\n## Complexity Tracking\n\n> **Fill ONLY if there are violations**\n\n| Violation | Why |\n|---|---|\n| [e.g., 4th project] | [need] |',
      ['speckit/unjustified-failure'],
    ],
    ['- I. ok\n- II. FAIL\n\n## Complexity Tracking\n\n| Violation | Why |\n|---|---|\n| No tests | A spike |', []],
  ])('%s', async (plan, expected) => {
    expect(await touching(plan)).toEqual(expected);
  });

  test('an amendment, or the first constitution, raises nothing on old plans', async () => {
    const plans = { [PLAN]: '## Constitution Check\n\n- I. ok\n- II. ok\n', 'specs/000/plan.md': '# Old\n' };
    expect(
      await problemsOf(
        { ...plans, [PATH]: constitution('\n### III. Speed\n\nC.\n', '1.1.0') },
        { before: { ...before, ...plans } },
      ),
    ).toEqual([]);
    expect(await problemsOf({ ...before, ...plans }, { before: plans })).toEqual([]);
  });

  test('rewrapping a principle needs no new version, and without a constitution nothing is asked', async () => {
    expect(await problemsOf({ [PATH]: constitution().replace('A.', '**A.**\n') }, { before })).toEqual([]);
    expect(await problemsOf({ [PLAN]: '# Plan\n' })).toEqual([]);
  });
});
