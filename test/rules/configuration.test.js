import { describe, expect, test } from 'vitest';
import { formatMarkdown } from '../../src/report/markdown.js';
import { agent, settings, skill, SKILL_PATH, skillText } from '../../src/rules/claude/examples.js';
import { brief, covered, link, problemsOf, reportOf } from '../support/memory.js';

const rulesOf = async ({ files }) =>
  (await problemsOf(files)).map(({ severity, rule }) => `${severity} ${rule.replace('claude/', '')}`);
const permissions = (value) => settings({ permissions: value });
const mcp = (server) => ({ files: { '.mcp.json': JSON.stringify({ mcpServers: { a: server } }) } });

test.each([
  [settings({ deny: ['Bash'] }), ['error settings-ignored']],
  [settings({ allowedTools: [] }), ['warning settings-key']],
  [settings({ env: { A: 1 } }), ['warning settings-value']],
  [settings({ aKeyFromNextWeek: true }), []],
  [permissions({ defaultMode: 'auto' }), ['error settings-ignored']],
  [permissions({ defaultMode: 'acceptedits' }), ['error settings-value']],
  [
    permissions({ allow: ['Bash:*', 'WebSearch(a)', 'WebFetch(https://a.com)'] }),
    ['error permission-syntax', 'error permission-ignored', 'error permission-ignored'],
  ],
  [
    permissions({
      deny: ['Write(.env)', 'Edit(.env)', 'mcp__*', 'Bash(curl http://localhost:*/a)', 'Read(/src/**)', '// secrets'],
    }),
    [],
  ],
  [mcp({ type: 'http' }), ['error mcp-server']],
  [
    mcp({ command: 'node', args: ['${CLAUDE_PROJECT_DIR}/a.js'], env: { A: '$TOKEN' } }),
    ['warning mcp-field', 'warning mcp-field'],
  ],
  [mcp({ command: 'node', args: ['${CLAUDE_PROJECT_DIR:-.}/a.js'], env: { API_KEY: 'your-api-key-here-1234' } }), []],
  [skill('description: Use it\nwhen asked'), ['error invalid-frontmatter']],
  [skill('description: Use it for notes.\n  Triggers: changelog'), ['warning invalid-frontmatter']],
  [skill('agent: Explore'), ['warning frontmatter-field']],
  [skill('allowed-tools: read, Bash(git log *'), ['error unknown-tool', 'error permission-syntax']],
  [skill('model: sonet\neffort: extreme'), ['error frontmatter-value', 'warning frontmatter-value']],
  [skill("description: `git` notes: it's [short]\npaths: **/*.md\nargument-hint: <a> [b]\nversion: 2"), []],
  [{ files: { '.claude/skills/notes/skill.md': skillText() } }, ['error skill-location']],
  [{ files: { [SKILL_PATH]: `\n${skillText()}` } }, ['error invalid-frontmatter']],
  [{ files: { '.claude/rules/a.md': '---\nhooks: {}\n---\n' } }, ['warning frontmatter-field']],
  [
    permissions({ allow: ['Agent(model:opus)', 'Bash(run_in_background:true)', 'Agent(tools:reviewer)'] }),
    ['error permission-ignored', 'error permission-ignored'],
  ],
  [{ files: { [SKILL_PATH]: skillText(), '.claude/commands/notes.md': 'Go' } }, ['warning duplicate-name']],
  [{ files: { '.claude/agents/a.md': '---\nname: a\n---\n' } }, ['error agent-skipped']],
  [agent('name: a\ntools: Teleport'), ['warning unknown-tool']],
  [{ files: { '.claude/rules/a.md': '---\nglobs: "*.ts"\n---\n' } }, ['warning frontmatter-field']],
  [
    { files: { '.claude/rules/a.md': '---\npaths:\n  - app/[id]/**\n  - "*.ts"\n---\n', 'app/[id]/a.ts': '' } },
    ['warning dead-glob', 'warning dead-glob'],
  ],
  [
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
    {
      files: {
        'CLAUDE.md': 'See @a.md, `@b.md` and @local.md.\n\n```\n@c.md\n```\n<!-- @d.md -->\n@~/e.md @app.route',
        'a.md': '@CLAUDE.md',
        '.gitignore': 'local.md',
      },
    },
    [],
  ],
])('%j', async (example, expected) => {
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

describe('Spec Kit', () => {
  const PATH = '.specify/memory/constitution.md';
  const PLAN = 'specs/001/plan.md';
  const constitution = (more = '', version = '1.0.0') =>
    `<!-- was [OLD_NAME] -->\n## Principle I: Library First\n\nA.\n\n### II. Test-Driven Quality (NON-NEGOTIABLE)\n\nB.\n${more}\n**Version**: ${version} | **Ratified**: 2026-01-01\n`;
  const before = { [PATH]: constitution() };
  const touching = async (plan) =>
    (await problemsOf({ ...before, [PLAN]: `## Constitution Check\n\n${plan}\n` }, { before })).map(({ rule }) => rule);

  test.each([
    ['| Principle | Status |\n|---|---|\n| I | ✅ |\n| II. | ✅ no violations |', []],
    ['- [x] **Library-first**: yes\n- Test quality: PASS', []],
    ['Principles I and II hold.', []],
    ['- II. Tests: I think so', ['speckit/principle-missing']],
    [
      '*GATE: Must pass before Phase 0 research.*\n\n[Gates determined based on constitution file]',
      ['speckit/plan-check'],
    ],
    [
      '| P | Status |\n|---|---|\n| I | ✅ |\n| II | ❌ |\n\n## Complexity Tracking\n\n> **Fill ONLY if there are violations**\n\n| Violation | Why |\n|---|---|\n| [e.g., 4th project] | [need] |',
      ['speckit/unjustified-failure'],
    ],
    ['- I. ok\n- II. FAIL\n\n## Complexity Tracking\n\n| Violation | Why |\n|---|---|\n| No tests | A spike |', []],
  ])('%s', async (plan, expected) => {
    expect(await touching(plan)).toEqual(expected);
  });

  test('an amendment, or the first constitution, raises nothing on old plans', async () => {
    const plans = { [PLAN]: '## Constitution Check\n\n- I. ok\n- II. ok\n', 'specs/000/plan.md': '# Old\n' };
    expect(
      await problemsOf(
        { ...plans, [PATH]: constitution('\n### III. Speed\n\nC.\n', '1.1.0') },
        { before: { ...before, ...plans } },
      ),
    ).toEqual([]);
    expect(await problemsOf({ ...before, ...plans }, { before: plans })).toEqual([]);
  });

  test('rewrapping a principle needs no new version, and without a constitution nothing is asked', async () => {
    expect(await problemsOf({ [PATH]: constitution().replace('A.', '**A.**\n') }, { before })).toEqual([]);
    expect(await problemsOf({ [PLAN]: '# Plan\n' })).toEqual([]);
  });
});
