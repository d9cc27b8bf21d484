import { expect, test } from 'vitest';
import { cssFamily } from '../../src/rules/families.js';
import { POLICY, reportOf } from '../support/memory.js';

test('a rule that throws fails the run, and names the rules and the file', async () => {
  const broken = { ...cssFamily, checkFile: () => Promise.reject(new TypeError('broken')) };
  await expect(reportOf({ ...POLICY, 'legacy/a.css': '' }, { families: [broken] })).rejects.toThrow(
    'The css/ rules failed on `legacy/a.css`: broken',
  );
});
