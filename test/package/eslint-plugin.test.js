import { join } from 'node:path';
import { Linter } from 'eslint';
import { parser } from 'typescript-eslint';
import { expect, test } from 'vitest';
import plugin from '../../src/eslint-plugin.ts';
import { Folder } from '../support/repository.js';

function lint(name, text, guardrails, files = {}) {
  const { path } = new Folder().write(files);
  const config = {
    files: ['**/*.{js,ts}'],
    ...plugin.configs.recommended,
    languageOptions: { parser },
    settings: { guardrails },
  };
  return new Linter({ cwd: path })
    .verify(text, config, join(path, name))
    .map(({ ruleId }) => ruleId.replace('guardrails/', ''));
}

test.each([
  ['a.js', 'const a = [].flat();', { targets: 'ios >= 11', ecmaVersion: 'latest' }, ['api/member']],
  ['a.js', 'const a = b?.c;', { targets: 'ios >= 11', ecmaVersion: 'latest' }, ['es5/optional-chaining']],
  ['a.js', 'const a = b?.c;', { compiled: true }, []],
  ['a.js', 'Object.values(fetch(a));', { polyfills: ['core-js'] }, ['api/global']],
  ['a.ts', 'export const f = (box: Element) => box.append(1);', {}, ['api/member']],
])('%s: %s with %j', (name, text, settings, expected) => {
  expect(lint(name, text, settings)).toEqual(expected);
});

test("takes the project's browserslist", () => {
  const settings = { targets: 'browserslist', compiled: true };
  expect(lint('src/a.js', 'fetch(a);', settings, { '.browserslistrc': 'ie 11' })).toEqual(['api/global']);
  expect(lint('src/a.js', 'fetch(a);', settings, { 'package.json': '{ "browserslist": ["chrome 90"] }' })).toEqual([]);
});

test('names a target that it cannot read', () => {
  expect(() => lint('a.js', '', { targets: ['ios_saf nine'] })).toThrow(
    /settings\.guardrails\.targets: "ios_saf nine"/,
  );
});

test('fixes what one file can prove, and leaves a name that another script may know', () => {
  const config = { ...plugin.configs.recommended, languageOptions: { sourceType: 'script' } };
  const fix = (text) => new Linter().verifyAndFix(text, config).output;
  expect(fix('function f(a = 1) { return a?.c; }')).not.toMatch(/= 1\)|\?\./);
  expect(fix("'a '.trimEnd();")).toBe("'a '.replace(/\\s+$/, '');");
  expect(fix('if (a) { const url = 1; f(url); }')).toContain('const url');
  const [{ suggestions }] = new Linter().verify('const url = 1;', config);
  expect(suggestions).toMatchObject([{ desc: expect.stringContaining('`window.url`'), fix: { text: 'var' } }]);
});
