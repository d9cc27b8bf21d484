import { describe, expect, test } from 'vitest';
import { reportOf } from '../support/memory.js';

const policyOf = (group = '') => ({ '.guardrails.yml': `legacy: [{ paths: "legacy/**", ${group} }]` });
const inFolder = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [`legacy/${path}`, text]));

/** The new findings of a change, and how many it fixed. */
async function change(before, after, group) {
  const [base, head] = [before, after].map((files) => ({ ...policyOf(group), ...inFolder(files) }));
  const { findings, counts } = await reportOf(head, { before: base });
  const news = findings.filter(({ status }) => status === 'new');
  return { added: news.map(({ path, line }) => `${path.replace('legacy/', '')}:${line}`), fixed: counts.fixed };
}

const LOAD = 'function load(url) {\n  return fetch(url).then(show);\n}\n';
const SAVE = "function save(data) {\n  log(data);\n  fetch('/save', { body: data });\n}\n";
const NOTHING = { added: [], fixed: 0 };

test.each([
  ['reformatted', { 'a.js': SAVE }, { 'a.js': 'function save(data){log(data)\nfetch(\n"/save",\n{body:data,}\n)}' }],
  ['given other names', { 'a.js': LOAD }, { 'a.js': LOAD.replaceAll('url', 'address') }],
  ['in a renamed function', { 'a.js': LOAD }, { 'a.js': LOAD.replace('load', 'read') }],
  ['given another argument', { 'a.js': SAVE }, { 'a.js': SAVE.replace('/save', '/store') }],
  ['reordered', { 'a.js': LOAD + SAVE }, { 'a.js': SAVE + LOAD }],
  ['moved to a file that exists', { 'a.js': LOAD + SAVE, 'b.js': 'var b;\n' }, { 'a.js': LOAD, 'b.js': SAVE }],
  ['split over new files', { 'a.js': LOAD + SAVE }, { 'b.js': LOAD, 'c.js': SAVE }],
  ['moved into a page', { 'a.js': LOAD }, { 'a.html': `<p>\n<script>\n${LOAD}</script>` }],
  ['syntax that is reformatted', { 'a.js': 'f((a) => a + 1);' }, { 'a.js': 'f(\n  a =>\n    a + 1\n)' }],
  ['syntax that moves to a new file', { 'a.js': 'var a;\nclass B {}' }, { 'a.js': 'var a;', 'b.js': 'class B {}' }],
  ['a declaration that is reformatted', { 'a.css': '.a{display:grid}' }, { 'a.css': '.a {\n  display: grid;\n}' }],
  ['a rule that moves', { 'a.css': '.a { display: grid }' }, { 'a.css': '', 'b.css': '.a {\n  display: grid;\n}' }],
])('a finding that is %s stays the same', async (_, before, after) => {
  expect(await change(before, after)).toEqual(NOTHING);
});

test.each([
  ['a copy in another file', { 'a.js': LOAD }, { 'a.js': LOAD, 'b.js': LOAD }, ['b.js:2'], 0],
  ['a copy in the same file', { 'a.js': LOAD }, { 'a.js': LOAD + LOAD.replace('load', 'more') }, ['a.js:5'], 0],
  ['one of two copies of what moved', { 'a.js': LOAD }, { 'b.js': LOAD, 'c.js': LOAD }, ['c.js:2'], 0],
  ['another use, where one is removed', { 'a.js': LOAD }, { 'a.js': SAVE }, ['a.js:3'], 1],
  ['a use in another file, where one is removed', { 'a.js': LOAD }, { 'a.js': '', 'b.js': SAVE }, ['b.js:3'], 1],
  ['another API in the same place', { 'a.js': 'Object.values(a);' }, { 'a.js': 'Object.entries(a);' }, ['a.js:1'], 1],
  [
    'syntax that moves into a file that loaded until now',
    { 'a.js': 'var f = () => 1;', 'b.js': 'var b;\n' },
    { 'a.js': '', 'b.js': 'var b;\nvar f = () => 1;' },
    ['b.js:2'],
    1,
  ],
  [
    'the same declaration for another selector in another file',
    { 'a.css': '.a { display: grid }' },
    { 'a.css': '', 'b.css': '.b { color: red; display: grid }' },
    ['b.css:1'],
    1,
  ],
])('%s is new', async (_, before, after, added, fixed) => {
  expect(await change(before, after)).toEqual({ added, fixed });
});

describe('a helper that moves to another file', () => {
  const GROUP = 'targets: [safari 12], compiled: true';
  const HELPER = 'function watch(node) {\n  return new ResizeObserver(show).observe(node);\n}\n';
  const callerOf = (call = 'watch(a);') => `import { watch } from './util.js';\n${call}\n`;
  const before = { 'a.js': `${HELPER}watch(a);\nwatch(b);\nexport {};\n` };
  const moved = { 'a.js': callerOf('watch(a);\nwatch(b);'), 'util.js': `export ${HELPER}` };

  test.each([
    ['with its callers', before, moved],
    ['while its callers are split up', before, { ...moved, 'a.js': callerOf(), 'b.js': callerOf('watch(b);') }],
    ['and gains a guarded caller', before, { ...moved, 'b.js': callerOf('if (window.ResizeObserver) watch(c);') }],
    ['beside a namesake', before, { ...moved, 'b.js': "import { watch } from 'vue';\nwatch(c);\n" }],
    [
      'and takes the place of a copy',
      { ...before, 'b.js': 'new ResizeObserver(other);\n' },
      { ...moved, 'b.js': callerOf() },
    ],
  ])('%s is not new', async (_, base, head) => {
    expect((await change(base, head, GROUP)).added).toEqual([]);
  });

  test.each([
    ['itself', { 'b.js': callerOf() }],
    [
      'through another export',
      {
        'util.js': `export ${HELPER}export const swap = (node) => watch(node);`,
        'b.js': "import { swap } from './util.js';\nswap(c);",
      },
    ],
  ])('is new where a script that did not reach it now does, %s', async (_, more) => {
    const [base, head] = [before, { ...moved, ...more }].map((files) => ({ ...policyOf(GROUP), ...inFolder(files) }));
    expect((await reportOf(head, { before: base })).findings).toMatchObject([
      {
        path: 'legacy/util.js',
        status: 'new',
        severity: 'error',
        message: expect.stringContaining('`legacy/b.js` now reaches it'),
      },
    ]);
  });
});

test('a use that moves to a group with other browsers is new', async () => {
  const policy = { '.guardrails.yml': 'legacy: [{ paths: a }, { paths: b, targets: [ie 11] }]' };
  const { findings } = await reportOf({ ...policy, 'b/b.js': LOAD }, { before: { ...policy, 'a/a.js': LOAD } });
  expect(findings).toMatchObject([{ status: 'new', counted: true }]);
});
