import { describe, expect, test } from 'vitest';
import { agentText, guardScript, json, plugin, skillText } from '../../../src/rules/claude/examples.js';
import { problemsOf, reportOf } from '../../support/memory.js';

const rulesOf = async (files, options) =>
  (await problemsOf(files, options)).map(({ severity, rule }) => `${severity} ${rule.split('/')[1]}`);
const hooks = (command, matcher = 'Bash') => ({ PreToolUse: [{ matcher, hooks: [{ type: 'command', command }] }] });
const GUARD = '"${CLAUDE_PLUGIN_ROOT}"/guard.sh';
const FAILING = { 'guard.sh': guardScript('echo "BLOCKED: no" >&2; exit 1') };
const marketplace = (entry, more) => ({
  '.claude-plugin/marketplace.json': json({
    name: 'shed',
    owner: { name: 'Shed' },
    plugins: [{ name: 'notes', source: './notes', ...entry }],
    ...more,
  }),
  'notes/skills/notes/SKILL.md': skillText(),
});

test.each([
  ['hooks in the manifest', plugin({ hooks: hooks(GUARD) }, FAILING), ['error hook-exit-code']],
  [
    'hooks in a file that the manifest names',
    plugin({ hooks: './more.json' }, { 'more.json': json({ hooks: hooks(GUARD) }), ...FAILING }),
    ['error hook-exit-code'],
  ],
  [
    'a root with a fallback',
    plugin({ hooks: hooks('"${CLAUDE_PLUGIN_ROOT:-.}"/gone.sh') }),
    ['error hook-script-missing'],
  ],
  ["a script of the user's project", plugin({ hooks: hooks('"$CLAUDE_PROJECT_DIR"/scripts/lint.sh') }), []],
  ['a script in the data folder', plugin({ hooks: hooks('node "${CLAUDE_PLUGIN_DATA}/built.js"') }), []],
  ['an agent without a name', plugin({}, { 'agents/reviewer.md': agentText('') }), []],
  [
    'an agent with hooks of its own',
    plugin({}, { 'agents/reviewer.md': agentText('permissionMode: plan') }),
    ['warning frontmatter-field'],
  ],
  ["a glob for the user's files", plugin({}, { 'skills/notes/SKILL.md': skillText('paths: ["src/**/*.go"]') }), []],
  [
    'a list that replaces the default folder',
    plugin({ agents: ['./extra.md'] }, { 'extra.md': agentText(), 'agents/lost.md': agentText('name: lost') }),
    ['warning plugin-layout'],
  ],
  ['a path out of the plugin', plugin({ skills: '../shared' }), ['error plugin-manifest']],
  ['an author as text', plugin({ author: 'Shed' }), ['error plugin-manifest']],
  [
    'a monitor without a description',
    plugin({}, { 'monitors/monitors.json': json([{ name: 'log', command: 'tail -F log' }]) }),
    ['error plugin-manifest'],
  ],
  ['a foreign field', plugin({ engines: { node: '20' } }), []],
  [
    'a language server without its extensions',
    plugin({}, { '.lsp.json': json({ go: { command: 'gopls' } }) }),
    ['error plugin-manifest'],
  ],
])('a plugin with %s', async (_, { files }, expected) => {
  expect(await rulesOf(files)).toEqual(expected);
});

test.each([
  [{}, undefined, []],
  [{ source: 'notes' }, undefined, ['error marketplace']],
  [{ source: 'notes' }, { metadata: { pluginRoot: '.' } }, []],
  [{ source: './a/../notes' }, undefined, ['error marketplace']],
  [{ source: { source: 'github' } }, undefined, ['error marketplace']],
  [{ source: { source: 'github', repo: 'a/b', sha: 'abc1234' } }, undefined, ['error marketplace']],
  [{ source: { source: 'something-new' } }, undefined, ['warning marketplace']],
  [{}, { renames: { memo: 'jot', jot: 'notes', gone: null } }, []],
  [{}, { renames: { memo: 'jot' } }, ['error marketplace']],
  [{}, { renames: { memo: 'memo' } }, ['error marketplace']],
  [{ dependencies: [{ name: 'lint', marketplace: 'other' }] }, undefined, ['warning marketplace']],
  [{}, { owner: 'Shed' }, ['error marketplace']],
])('a marketplace with %j and %j', async (entry, more, expected) => {
  expect(await rulesOf(marketplace(entry, more))).toEqual(expected);
});

test('a folder that only a marketplace names is a plugin', async () => {
  expect((await reportOf(marketplace())).checked.configuration).toBe(2);
});

describe('the version', () => {
  const before = marketplace({ version: '1.0.0' });
  test.each([
    [{ 'notes/skills/notes/SKILL.md': skillText('', 'List the fixes.') }, ['warning plugin-version']],
    [{ ...marketplace({ version: '1.0.1' }), 'notes/skills/notes/SKILL.md': skillText('', 'List the fixes.') }, []],
    [marketplace({ name: 'jot', version: '1.0.0' }), ['warning marketplace']],
    [{ 'notes/README.md': 'Notes.\n' }, []],
    [{ 'other/a.md': 'Other.\n' }, []],
  ])('after %j', async (change, expected) => {
    expect(await rulesOf({ ...before, ...change }, { before })).toEqual(expected);
  });
});
