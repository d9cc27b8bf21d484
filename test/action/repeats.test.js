import { expect, test } from 'vitest';
import { commentBody, readMarker } from '../../src/github/comment-body.js';
import { planReview } from '../../src/github/review-plan.js';
import { skillText } from '../../src/rules/claude/examples.js';
import { reportOf } from '../support/memory.js';

const PATHS = ['a', 'b', 'c', 'd'].map((name) => `.claude/skills/${name}/SKILL.md`);

test('one cause in many files is one comment with a count, and a second run leaves it alone', async () => {
  const { findings } = await reportOf(Object.fromEntries(PATHS.map((path) => [path, skillText('agent: reviewer')])), {
    before: {},
  });
  const hunks = new Map(PATHS.slice(1).map((path) => [path, [{ first: 1, last: 5 }]]));
  const { create, outsideDiff } = planReview(findings, [], hunks, 25);
  expect([create.length, outsideDiff]).toEqual([1, 0]);

  const [[{ path, line }]] = create;
  const body = commentBody(create[0], 'abc');
  expect(path).toBe(PATHS[1]);
  expect(body).toMatch(/× 4[^]*3 more files/);
  const posted = [{ id: 1, body, path, line, fingerprints: readMarker(body, 'abc'), hasReplies: false }];
  expect(planReview(findings, posted, hunks, 25)).toMatchObject({ create: [], update: [], retire: [] });
});
