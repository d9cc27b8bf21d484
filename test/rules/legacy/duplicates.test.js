import { describe, expect, test } from 'vitest';
import { RULES } from '../../../src/rules/legacy/duplicates.js';
import { POLICY, reportOf } from '../../support/memory.js';

describe('duplicate code', () => {
  const block = RULES[0].bad.before['legacy/a.js'];
  const notices = async (before, after, policy = POLICY) =>
    (await reportOf({ ...policy, ...after }, { before: { ...policy, ...before } })).findings.map(
      ({ path, line, message }) => `${path}:${line} ${message}`,
    );

  test('names both places, whatever the layout and comments', async () => {
    const copy = `// A copy\n${block.replaceAll('\n', ' ')}`;
    expect(await notices({ 'legacy/a.js': block }, { 'legacy/a.js': block, 'legacy/b.js': copy })).toEqual([
      expect.stringMatching(/^legacy\/b\.js:2 .*`legacy\/a\.js:1-10`/),
    ]);
    expect(await notices({ 'legacy/a.js': block }, { 'legacy/a.js': block + block })).toEqual([
      expect.stringMatching(/^legacy\/a\.js:1[01] /),
    ]);
  });

  test('is silent on moved code, old copies and blocks below the threshold', async () => {
    expect(await notices({ 'legacy/a.js': block }, { 'legacy/a.js': '', 'legacy/b.js': block })).toEqual([]);
    expect(
      await notices(
        { 'legacy/a.js': block, 'legacy/b.js': block },
        { 'legacy/a.js': block, 'legacy/b.js': `${block}go();` },
      ),
    ).toEqual([]);
    expect(
      await notices(
        { 'legacy/a.js': block },
        { 'legacy/a.js': block, 'legacy/b.js': block },
        { '.guardrails.yml': 'legacy: [{ paths: [legacy], duplicateTokens: 200 }]' },
      ),
    ).toEqual([]);
  });
});
