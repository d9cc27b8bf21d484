import { expect, test } from 'vitest';
import { formatMarkdown } from '../../../src/report/markdown.js';
import { agent, settings, skill, SKILL_PATH, skillText } from '../../../src/rules/claude/examples.js';
import { brief, covered, link, problemsOf, reportOf } from '../../support/memory.js';

const rulesOf = async ({ files }) =>
  (await problemsOf(files)).map(({ severity, rule }) => `${severity} ${rule.replace('claude/', '')}`);
const permissions = (value) => settings({ permissions: value });
const mcp = (server) => ({ files: { '.mcp.json': JSON.stringify({ mcpServers: { a: server } }) } });

test.each([
  ['deny outside permissions', settings({ deny: ['Bash'] }), ['error settings-ignored']],
  ["another tool's setting", settings({ allowedTools: [] }), ['warning settings-key']],
  ['a number in env', settings({ env: { A: 1 } }), ['warning settings-value']],
  ['a setting that may be new', settings({ aKeyFromNextWeek: true }), []],
  ['the auto mode in a project', permissions({ defaultMode: 'auto' }), ['warning settings-ignored']],
  ['a mode in the wrong case', permissions({ defaultMode: 'acceptedits' }), ['error settings-value']],
  [
    'allow rules that do nothing',
    permissions({ allow: ['Bash:*', 'WebSearch(a)', 'WebFetch(https://a.com)'] }),
    ['warning permission-syntax', 'warning permission-ignored', 'warning permission-ignored'],
  ],
  [
    'deny rules that work',
    permissions({
      deny: ['Write(.env)', 'Edit(.env)', 'mcp__*', 'Bash(curl http://localhost:*/a)', 'Read(/src/**)', '// secrets'],
    }),
    [],
  ],
  ['a remote server without a URL', mcp({ type: 'http' }), ['error mcp-server']],
  [
    'variables that a server does not get',
    mcp({ command: 'node', args: ['${CLAUDE_PROJECT_DIR}/a.js'], env: { A: '$TOKEN' } }),
    ['warning mcp-field', 'warning mcp-field'],
  ],
  [
    'a default and a placeholder in a server',
    mcp({ command: 'node', args: ['${CLAUDE_PROJECT_DIR:-.}/a.js'], env: { API_KEY: 'your-api-key-here-1234' } }),
    [],
  ],
  ['a value continued without indentation', skill('description: Use it\nwhen asked'), ['error invalid-frontmatter']],
  [
    'a colon in a continued value',
    skill('description: Use it for notes.\n  Triggers: changelog'),
    ['warning invalid-frontmatter'],
  ],
  ['an agent without a fork', skill('agent: Explore'), ['warning frontmatter-field']],
  [
    'bad tools in a skill',
    skill('allowed-tools: read, Bash(git log *'),
    ['warning unknown-tool', 'warning permission-syntax'],
  ],
  [
    'a misspelt model and an unknown effort',
    skill('model: sonet\neffort: extreme'),
    ['error frontmatter-value', 'warning frontmatter-value'],
  ],
  [
    'YAML that Claude Code forgives',
    skill("description: `git` notes: it's [short]\npaths: **/*.md\nargument-hint: <a> [b]\nversion: 2"),
    [],
  ],
  ['skill.md in lower case', { files: { '.claude/skills/notes/skill.md': skillText() } }, ['error skill-location']],
  ['frontmatter after a blank line', { files: { [SKILL_PATH]: `\n${skillText()}` } }, ['error invalid-frontmatter']],
  ['hooks in a rule', { files: { '.claude/rules/a.md': '---\nhooks: {}\n---\n' } }, ['warning frontmatter-field']],
  [
    'parameters under allow',
    permissions({ allow: ['Agent(model:opus)', 'Bash(run_in_background:true)', 'Agent(tools:reviewer)'] }),
    ['warning permission-ignored', 'warning permission-ignored'],
  ],
  [
    'a command hidden by a skill',
    { files: { [SKILL_PATH]: skillText(), '.claude/commands/notes.md': 'Go' } },
    ['warning duplicate-name'],
  ],
  [
    'an agent without a description',
    { files: { '.claude/agents/a.md': '---\nname: a\n---\n' } },
    ['error agent-skipped'],
  ],
  ['an agent with an unknown tool', agent('name: a\ntools: Teleport'), ['warning unknown-tool']],
  [
    'globs in place of paths',
    { files: { '.claude/rules/a.md': '---\nglobs: "*.ts"\n---\n' } },
    ['warning frontmatter-field'],
  ],
  [
    'brackets, beside a name that matches at any depth',
    { files: { '.claude/rules/a.md': '---\npaths:\n  - app/[id]/**\n  - "*.ts"\n---\n', 'app/[id]/a.ts': '' } },
    ['warning dead-glob'],
  ],
  [
    'globs that match, or are ignored by git',
    {
      files: {
        '.claude/rules/a.md': '---\npaths:\n  - **/*.ts\n  - src\n  - dist/**\n  - "!x"\n---\n',
        'a/src/.a.ts': '',
        '.gitignore': 'dist',
      },
    },
    [],
  ],
  [
    'imports that exist, and text that is none',
    {
      files: {
        'CLAUDE.md': 'See @a.md, `@b.md` and @local.md.\n\n```\n@c.md\n```\n<!-- @d.md -->\n@~/e.md @app.route',
        'a.md': '@CLAUDE.md',
        '.gitignore': 'local.md',
      },
    },
    [],
  ],
])('%s', async (_, example, expected) => {
  expect(await rulesOf(example)).toEqual(expected);
});

test('findings sit on the exact text, in JSON and in forgiven frontmatter', async () => {
  const files = {
    '.claude/settings.json':
      '{\n  "permissions": {\n    "deny": [\n      "Read(.env)",\n      "bash(rm *)"\n    ]\n  }\n}',
    [SKILL_PATH]:
      "---\ndescription: It's for notes: all of them, it's said\nallowed-tools: Read, grep\n---\n\nSee\n[it](gone.md).",
  };
  expect((await problemsOf(files)).map((finding) => [finding.line, covered(files[finding.path], finding)])).toEqual([
    [5, '"bash(rm *)"'],
    [3, 'grep'],
    [7, 'gone.md'],
  ]);
});

test('a malformed file does not stop the other rules', async () => {
  const files = {
    '.claude/settings.json': '{ // no\n}',
    '.mcp.json': '['.repeat(50_000),
    '.claude/agents/a.md': Buffer.alloc(9),
    'CLAUDE.md': '@gone.md',
  };
  expect((await problemsOf(files)).map(({ rule }) => rule)).toEqual([
    'file/unchecked',
    'claude/invalid-json',
    'file/unchecked',
    'claude/import-missing',
  ]);
});

test('symlinks are followed inside the repository, and loops end', async () => {
  const files = {
    '.claude': link('config'),
    'config/skills/notes': link('../../shared/notes'),
    'config/rules/loop': link('.'),
    'config/agents': link('../../outside'),
    'shared/notes/SKILL.md': skillText('agent: Plan'),
  };
  expect((await problemsOf(files)).map(brief)).toEqual(['warning claude/frontmatter-field shared/notes/SKILL.md:3']);
});

test('no output repeats a secret, not even beside another finding', async () => {
  const [token, password] = [`ghp_${'q7W8e9R0t1'.repeat(4)}`, 'k3j4h5g6f7d8s9a0p1o2'];
  const report = await reportOf(
    settings({ permisions: 1, env: { DB_PASSWORD: password }, permissions: { allow: [`Write(${token})`] } }).files,
  );
  expect(report.findings.filter(({ rule }) => rule === 'claude/secret').map(({ severity }) => severity)).toEqual([
    'warning',
    'error',
  ]);
  expect(JSON.stringify(report)).not.toMatch(/q7W8e9|k3j4h5/);
});

test('the context budget is shown when it changes', async () => {
  const before = {
    'CLAUDE.md': 'One\n<!-- hidden -->\n',
    '.claude/rules/scoped.md': '---\npaths: [CLAUDE.md]\n---\nScoped\n',
  };
  expect((await reportOf({ ...before, 'a.txt': '' }, { before })).contextBudget).toBeUndefined();
  const report = await reportOf(
    { ...before, 'CLAUDE.md': 'One\n@more.md\n', 'more.md': 'Two\n', '.claude/rules/always.md': 'Three\n' },
    { before },
  );
  expect(report.contextBudget).toEqual({ before: { lines: 1, tokens: 1 }, after: { lines: 4, tokens: 6 } });
  expect(formatMarkdown(report)).toContain('1 line (about 1 token) before, 4 lines (about 6 tokens) after');
});
