import { expect, test, vi } from 'vitest';
import { POLICY, reportOf } from '../support/memory.js';

vi.mock('../../src/rules/css/check.js', () => ({
  checkStyle: () => {
    throw new TypeError('broken');
  },
}));

test('a rule that throws fails the run, and names the rules and the file', async () => {
  await expect(reportOf({ ...POLICY, 'legacy/a.css': '' })).rejects.toThrow(
    'The css/ rules failed on `legacy/a.css`: broken',
  );
});
