import { describe, expect, test } from 'vitest';
import { brief, problemsOf, reportOf } from '../../support/memory.js';

describe("a group's ESLint rules", () => {
  const policy = {
    '.guardrails.yml':
      'legacy:\n  - paths: [legacy]\n    eslint:\n      rules: { no-eval: error, no-undef: warn, quotes: [error, single] }\n      globals: { App: writable }\n',
  };
  const lint = async (text, old) =>
    (
      await problemsOf(
        { ...policy, 'legacy/a.js': text },
        { before: old === undefined ? undefined : { ...policy, 'legacy/a.js': old } },
      )
    ).map(brief);

  test('run with their options and globals, beside newer syntax too', async () => {
    expect(await lint('App = document;\nlet a = eval(Other);\na = "b";')).toEqual([
      'error es5/let legacy/a.js:2',
      'error eslint/no-eval legacy/a.js:2',
      'warning eslint/no-undef legacy/a.js:2',
      'error eslint/quotes legacy/a.js:3',
    ]);
  });

  test('honour the inline comments that were there, and ignore those that the change adds', async () => {
    const old = 'eval(App); // eslint-disable-line no-eval, plugin/unknown\n';
    expect(await lint(old)).toEqual([]);
    expect(
      await lint(`/* global Other */\neval(Other); // eslint-disable-line no-eval, plugin/unknown\n${old}`, old),
    ).toEqual([
      'error eslint/no-eval legacy/a.js:2',
      'warning eslint/no-undef legacy/a.js:2',
      'warning policy/new-suppression legacy/a.js:2',
    ]);
  });

  test('an unknown rule is an error in the policy, even with no file to lint', async () => {
    await expect(
      reportOf({ '.guardrails.yml': policy['.guardrails.yml'].replace('no-eval', 'no-evil') }),
    ).rejects.toThrow(/^\.guardrails\.yml:4:\d+: .*no-evil/);
  });
});
