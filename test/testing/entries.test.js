import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { withTests } from '../../src/testing/record.js';
import { spellingsOf } from '../../src/testing/spellings.js';
import { problemsOf, reportOf } from '../support/memory.js';

const policyOf = (...entries) => ({
  '.guardrails.yml': `tests:\n${entries.map((entry) => `  - { ${entry} }\n`).join('')}`,
});

test.each([
  ['bash: a, read: b, expect: asked', 'makes one call'],
  ['bash: a', 'needs `expect` or `hears`'],
  ['expect: blocked', '`expect` needs a call'],
  ['bash: a, expect: denied', 'must be one of blocked, asked, allowed'],
  ['bash: a, expects: blocked', 'Did you mean `expect`'],
  ['read: a, content: b, expect: asked', '`content` goes only with `write`'],
  ['edit: a, expect: asked', '`edit` needs `new`'],
  ['hears: " "', 'must not be empty'],
  ['bash: a, branch: ../x, expect: asked', 'name of a branch'],
  ['write: ../a, expect: blocked', ':2:14: `../a` is outside the project'],
  ['read: a/../../b, expect: blocked', '`a/../../b` is outside'],
  ['read: ~/.ssh/id_rsa, expect: blocked', '`~/.ssh/id_rsa` is outside'],
  ['tool: NotebookEdit, input: { notebook_path: /etc/a }, expect: blocked', '`/etc/a` is outside'],
  ['tool: Glob, input: { pattern: /etc/* }, expect: blocked', '`/etc/*` is outside'],
  ['hears: a, files: { ../a: b }', '`../a` is outside'],
])('the entry { %s } is refused', async (entry, words) => {
  await expect(reportOf(policyOf(entry))).rejects.toThrow(words);
});

describe('a change to an entry', () => {
  const PUSH = 'bash: git push, expect: blocked, hears: Open a pull request';
  const lossesOf = async (...entries) =>
    (await problemsOf(policyOf(...entries), { before: policyOf(PUSH, 'read: a, expect: allowed') })).map(
      ({ rule, message }) => `${rule} ${message}`,
    );

  test.each([
    ['hears: a', 'removes the test bash `git push`'],
    [`${PUSH}, branch: topic`, 'removes the test'],
    [PUSH.replace('blocked', 'asked'), 'no longer expects that bash `git push` is blocked'],
    [PUSH.replace('expect: blocked, ', ''), 'is blocked'],
    [PUSH.replace(' a pull request', ''), 'hears `Open a pull request`'],
  ])('is a weakening: { %s }', async (entry, words) => {
    expect(await lossesOf(entry, 'read: a, expect: allowed')).toEqual([
      expect.stringMatching(new RegExp(`^policy/loosened .*${words}`)),
    ]);
  });

  test('is none if it is moved, named or made stricter', async () => {
    expect(await lossesOf('expect: blocked, read: a', `name: No push, ${PUSH} first`)).toEqual([]);
  });
});

test.each([
  '',
  '# Only a comment',
  'version: 1\n# The end.\n',
  '  version: 1\r\n',
  'tests: # None yet.\nlog: false\n',
  'tests: [] # None yet.\nlog: false\n',
  'tests: [{ hears: a }, ] # One.\n',
  'tests:\n- hears: |\n    a\n\n# Next.\nlog: false',
  'tests:\r\n    - hears: a # One.\r\n',
  '{ "log": false }',
  '{ "tests": [] }',
  '{}',
])('entries are added to the policy %j, and its comments stay', (text) => {
  const added = [
    { bash: 'echo "#" \\', expect: 'asked' },
    { read: '.env', expect: 'blocked' },
  ];
  const next = withTests(text, added);
  expect(parse(next)).toEqual({ ...parse(text), tests: [...(parse(text)?.tests ?? []), ...added] });
  for (const comment of text.match(/#.*/g) ?? []) expect(next).toContain(comment);
  expect(/(?<!\r)\n/.test(next) && text.includes('\r')).toBe(false);
});

test('entries are not added where that would change other keys', () => {
  expect(() => withTests('version: 1\n...\n', [{ read: 'a', expect: 'asked' }])).toThrow('Add them under `tests`');
});

test.each([
  [
    'rm -rf dist',
    ['rm -fr dist', 'rm -r -f dist', 'rm --recursive --force dist', 'rm dist -rf', '/bin/rm -rf dist'],
    [],
  ],
  [
    'git push -f origin main',
    [
      'git -C . push -f origin main',
      'git push origin main -f',
      'git push origin +main',
      'git push -f origin HEAD:main',
    ],
    [],
  ],
  ['git push origin main', ['git push origin HEAD:main'], ['git push origin +main']],
  ['git commit -m fix --no-verify', ['git commit -m fix -n'], ['git commit fix -m --no-verify']],
  ['find . -delete', ['env CI=1 find . -delete'], ['find . -d -e -l -e -t -e']],
  ["echo 'a' > .env", [String.raw`bash -c 'echo '\''a'\'' > .env'`], ["echo 'a'"]],
])('the spellings of %s mean the same', (line, included, excluded) => {
  const spellings = spellingsOf(line);
  expect(spellings).toEqual(expect.arrayContaining(included));
  expect(spellings.filter((one) => [line, ...excluded].includes(one))).toEqual([]);
});
