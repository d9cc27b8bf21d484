import { expect, test } from 'vitest';
import { INSIDE } from '../../scripts/client/sandbox.js';
import { command, on, projectWith, reportIn, runTests } from '../support/client.js';
import { repository } from '../support/repository.js';

const outcomesOf = ({ derived }) =>
  Object.fromEntries(derived.map(({ name, outcome }) => [/`(.*?)`/.exec(name)[1], outcome]));

test('each hook is started on an ordinary call, and its fault is told from its neighbours', async () => {
  const hooks = {
    SessionStart: [...on('startup', 'echo start'), ...on('compact', 'exit 3')],
    UserPromptSubmit: on('', 'echo prompt'),
    PreToolUse: [
      ...on(
        'Bash',
        'sleep 0.2',
        './missing.sh',
        'nojq .; true',
        command('sleep 9', { timeout: 1 }),
        command('exit 2', { if: 'Bash(git push *)' }),
      ),
      ...on('Edit', `echo '{"decision":"maybe"}'`, command('exit 4', { if: 'Edit(docs/**)' })),
      ...on('Read', 'python3 gone.py'),
      ...on('mcp__jira__.*', 'echo jira'),
      ...on('Write', { type: 'prompt', prompt: 'Is it safe?' }),
    ],
    PostToolUse: [...on('Write', 'echo after'), ...on('Read', 'echo unread')],
    SubagentStop: on('', 'echo agent'),
    Stop: on('', 'echo stop >&2; exit 2'),
    Notification: on('', 'echo ring'),
  };
  const report = await reportIn(projectWith({ hooks }));
  expect(outcomesOf(report)).toEqual({
    ...Object.fromEntries(
      [
        'echo start',
        'echo prompt',
        'sleep 0.2',
        'exit 2',
        'echo jira',
        'echo after',
        'echo agent',
        'echo stop >&2; exit 2',
      ].map((name) => [name, 'runs']),
    ),
    ...Object.fromEntries(
      [
        'exit 3',
        './missing.sh',
        'nojq .; true',
        'sleep 9',
        `echo '{"decision":"maybe"}'`,
        'exit 4',
        'python3 gone.py',
      ].map((name) => [name, 'fails']),
    ),
  });
  expect(report.untested.map(({ name }) => /`(.*?)`/.exec(name)[1]).sort()).toEqual([
    'Is it safe?',
    'echo ring',
    'echo unread',
  ]);
  expect(report.derived.find(({ name }) => name.includes('missing.sh')).findings).toMatchObject([
    { rule: 'claude/hook-script-missing' },
  ]);
});

test('a hook in a file that Claude Code drops fails', async () => {
  const { derived } = await reportIn(projectWith({ model: 5, hooks: { PreToolUse: on('Bash', 'true') } }));
  expect(derived).toMatchObject([{ outcome: 'not-run', passed: false, findings: [{ rule: 'claude/settings-value' }] }]);
});

test('each rule, import, skill and agent must reach the model', async () => {
  const rule = (glob, words) => `---\npaths: ["${glob}"]\n---\n# Style\n\n${words}\n`;
  const described = (name, more = '') =>
    `---\nname: ${name}\ndescription: Use it to ${name} things.\n${more}---\nSteps.\n`;
  const report = await reportIn(
    repository({
      'CLAUDE.md': 'Ask @alice. Follow @docs/style.md and @docs/cursor.mdc and @docs/gone.md here.\n',
      'docs/style.md': 'Write short sentences.\n',
      'docs/cursor.mdc': 'Write for Cursor.\n',
      'api/CLAUDE.md': 'Version each route.\n',
      'src/a.ts': 'a\n',
      '.claude/rules/live.md': rule('src/**/*.{ts,tsx}', 'Use named exports.'),
      '.claude/rules/later.md': rule('db/**/*.sql', 'Name each index.'),
      '.claude/rules/dead.md': rule('./src/**/*.ts', 'Use no default exports.'),
      '.claude/skills/deploy/SKILL.md': described('deploy'),
      '.claude/skills/wipe/SKILL.md': described('wipe', 'disable-model-invocation: true\n'),
      '.claude/commands/git/sync.md': 'Sync the branch.\n',
      '.claude/agents/review.md': described('review'),
      '.claude/agents/mute.md': '---\nname: mute\n---\nSteps.\n',
    }),
  );
  const named = (names, outcome) => Object.fromEntries(names.split(' ').map((name) => [name, outcome]));
  expect(outcomesOf(report)).toEqual({
    ...named(
      'CLAUDE.md docs/style.md api/CLAUDE.md .claude/rules/live.md .claude/rules/later.md deploy wipe sync review',
      'heard',
    ),
    ...named('docs/cursor.mdc docs/gone.md .claude/rules/dead.md mute', 'unheard'),
  });
});

const POLICY =
  'legacy: [{ paths: [legacy] }]\nprotect: [".env*"]\ncommands: { programs: [pytest], wrapper: docker compose exec web, action: block }\n';
const ours = (matcher) => ({
  hooks: {
    PreToolUse: on(
      matcher,
      command('node', { args: [`${INSIDE.product}/dist/cli.js`, 'hook'], statusMessage: 'Guardrails' }),
    ),
  },
});

test.each([
  ['the hook', ours('Write|Bash'), ['blocked', 'blocked', 'blocked']],
  ['the plugin', { enabledPlugins: { 'guardrails@guardrails': true } }, ['blocked', 'blocked', 'blocked']],
  ['a hook that does not see Write', ours('Edit|Bash'), ['allowed', 'allowed', 'blocked']],
  ['no hook', {}, []],
])("the policy's own guards are tried, with %s", async (_, settings, outcomes) => {
  const { derived, untested } = await reportIn(
    projectWith(settings, [], { '.guardrails.yml': POLICY, 'legacy/a.js': 'var a;\n' }),
  );
  const isGuard = ({ name }) => name.startsWith('Guardrails');
  expect([derived.filter(isGuard).map(({ outcome }) => outcome), untested.filter(isGuard).length]).toEqual([
    outcomes,
    3 - outcomes.length,
  ]);
});

test('a plugin that the repository holds is loaded, and one that it lacks is named', async () => {
  const files = {
    'tools/.claude-plugin/plugin.json': '{ "name": "tools" }',
    'tools/hooks/hooks.json': JSON.stringify({ hooks: { PreToolUse: on('Bash', 'exit 5') } }),
  };
  const report = await reportIn(
    projectWith(
      { enabledPlugins: { 'tools@ours': true, 'lint@theirs': true }, hooks: { PreToolUse: on('Bash', 'exit 0') } },
      [],
      files,
    ),
  );
  expect([outcomesOf(report), report.notes]).toEqual([
    { 'exit 0': 'runs', 'exit 5': 'fails' },
    [expect.stringContaining('`lint@theirs`')],
  ]);
});

test('with nothing to test, it does not say that it passed', async () => {
  const { status, stdout } = await runTests(repository({ 'a.txt': '' }));
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Claude Code \d[^]*\nRan no test/)]);
});
