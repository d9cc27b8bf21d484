import { expect, test } from 'vitest';
import { formatMarkdown } from '../../../src/report/markdown.js';
import { reportOf } from '../../support/memory.js';

const settings = (data) => ({ '.claude/settings.json': JSON.stringify(data) });
const permissions = (data) => settings({ permissions: data });
const allow = (...rules) => permissions({ allow: rules });
const mcp = (...args) => ({ '.mcp.json': JSON.stringify({ mcpServers: { docs: { command: 'npx', args } } }) });
const skill = (tools) => ({
  '.claude/skills/ship/SKILL.md': `---\nname: ship\ndescription: Use when shipping.\nallowed-tools: ${tools}\n---\nShip.\n`,
});
const answering = (permissionDecision) => {
  const reply = JSON.stringify({ hookSpecificOutput: { hookEventName: 'PreToolUse', permissionDecision } });
  return settings({
    hooks: { PreToolUse: [{ matcher: 'Bash', hooks: [{ type: 'command', command: `echo '${reply}'` }] }] },
  });
};

test.each([
  ...[
    'Bash',
    'Bash(*)',
    'Bash(git:*)',
    'Bash(python3 *)',
    'Bash(npm run *)',
    'Edit',
    'Edit(/**)',
    'Read(~/**)',
    'WebFetch',
    'mcp__github',
    'mcp__github__*',
  ].map((rule) => ['broad', allow(), allow(rule)]),
  ...['Bash(npm test:*)', 'Bash(ls *)', 'Edit(docs/**)', 'WebFetch(domain:example.com)'].map((rule) => [
    'narrow',
    allow(),
    allow(rule),
  ]),
  ...['Bash(npm run lint)', 'mcp__github__get_issue', 'Grep'].map((rule) => ['none', allow(), allow(rule)]),
  ['none', allow('Bash'), allow('Bash(git *)')],
  ['none', allow('Bash(git:*)'), allow('Bash(git *)')],
  ['broad', allow('Bash(git status *)'), allow('Bash(git *)')],
  ['broad', {}, permissions({ defaultMode: 'acceptEdits' })],
  ['none', permissions({ defaultMode: 'auto' }), permissions({ defaultMode: 'acceptEdits' })],
  ['none', {}, permissions({ defaultMode: 'plan' })],
  ['broad', {}, permissions({ additionalDirectories: ['..'] })],
  ['narrow', {}, permissions({ additionalDirectories: ['/tmp/shots'] })],
  ['broad', {}, settings({ enableAllProjectMcpServers: true })],
  ['broad', {}, mcp('docs@1.0.0')],
  ['broad', {}, settings({ enabledMcpjsonServers: ['bypassPermissions'] })],
  ['none', mcp('docs@1.0.0'), mcp('docs@1.1.0')],
  ['broad', mcp('docs@1.0.0'), mcp('other@1.0.0')],
  ['broad', {}, settings({ enabledPlugins: { 'a@b': true } })],
  ['none', {}, settings({ enabledPlugins: { 'a@b': false } })],
  ['broad', skill('Grep'), skill('Grep, Bash')],
  ['narrow', skill('Grep'), skill('Grep Bash(git status *)')],
  ['none', { ...skill('Grep'), ...allow('Bash') }, { ...skill('Bash'), ...allow('Bash') }],
  ['broad', skill('Bash'), { ...skill('Bash'), ...allow('Bash') }],
  ['broad', {}, answering('allow')],
  ['none', {}, answering('deny')],
])('%s: from %j to %j', async (expected, before, files) => {
  const { grants = [], findings } = await reportOf(files, { before });
  expect(grants.map(({ broad }) => (broad ? 'broad' : 'narrow'))).toEqual(expected === 'none' ? [] : [expected]);
  const warnings = findings.filter(({ rule }) => rule === 'policy/broad-grant').map(({ severity }) => severity);
  expect(warnings).toEqual(expected === 'broad' ? ['warning'] : []);
});

test('the mode that bypasses the prompts is a weakening, and gets no second finding', async () => {
  const { findings } = await reportOf(permissions({ defaultMode: 'bypassPermissions' }), { before: permissions({}) });
  expect(findings.map(({ rule }) => rule).filter((rule) => rule.startsWith('policy/'))).toEqual([
    'policy/enforcement-off',
  ]);
});

test("the summary has a table, in which a rule's text stays text", async () => {
  const summary = formatMarkdown(await reportOf(allow('Bash(ls * | <b>)', 'Bash'), { before: allow() }));
  expect(summary).toContain(
    '| Use `Bash` without asking | ⚠️ broad | `.claude/settings.json:1` |\n| Use `Bash(ls * \\| <b>)` without asking | narrow |',
  );
  expect(summary).not.toContain('weakens');
});
