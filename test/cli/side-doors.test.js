import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withHook } from '../../src/cli/init/settings.js';
import { answer } from '../../src/hook/main.js';
import { guardScript, hook } from '../../src/rules/claude/examples.js';
import { repository } from '../support/repository.js';

const OURS = JSON.parse(withHook(undefined, 'node_modules/guardrails-check'));
const SETTINGS = { ...OURS, permissions: { deny: ['Read(.env)'] } };
SETTINGS.hooks.PreToolUse.push(JSON.parse(hook().files['.claude/settings.json']).hooks.PreToolUse[0]);

const project = () =>
  repository({
    '.guardrails.yml': 'protect: [".env", "secrets"]\ncommands: { programs: [pytest], wrapper: run, action: block }\n',
    '.claude/settings.json': JSON.stringify(SETTINGS),
    '.claude/hooks/guard.sh': guardScript(),
    '.gitignore': '.claude/settings.local.json\n',
    '.github/actions/guardrails/dist/cli.js': '',
    'secrets/key': '',
    'src/a.js': '',
  });

async function outcome(folder, tool, input) {
  const { status, stdout } = await answer(JSON.stringify({ cwd: folder.path, tool_name: tool, tool_input: input }));
  return status === 2 ? 'block' : (JSON.parse(stdout || '{}').hookSpecificOutput?.permissionDecision ?? 'pass');
}

test.each([
  ['block', 'echo A=1 >> .env'],
  ['block', 'cd src && echo A=1 | tee -a ../.env'],
  ['block', 'cp /tmp/.env .'],
  ['block', 'mv secrets/key /tmp'],
  ['block', "sed -i.bak -e 's/a/b/' .guardrails.yml"],
  ['block', 'bash -c "rm .guardrails.yml"'],
  ['block', 'rm -rf .github'],
  ['block', 'rm .claude/settings.json'],
  ['block', `echo '{"disableAllHooks": true}' > .claude/settings.local.json`],
  ['pass', 'cp .env /tmp/copy; cat < .env; sed s/a/b/ .env'],
  ['pass', '(cd src && echo 1 > .guardrails.yml)'],
  ['pass', 'cd "$ELSEWHERE" && rm .env'],
  ['pass', 'echo "rm .env > .env"; rm -rf node_modules'],
  ['ask', 'git commit --no-verify -m Save'],
  ['ask', 'git -C . commit -anm Save'],
  ['ask', 'git -c core.hooksPath=/dev/null push'],
  ['ask', 'HUSKY=0 git commit -m Save'],
  ['ask', 'export HUSKY=0; git push'],
  ['pass', 'git commit -m "--no-verify"; git commit -mnote; git push -n; git log -n 1'],
  ['pass', 'grep -r -- --no-verify . ; git grep HUSKY=0'],
])('%s: %s', async (expected, command) => {
  expect(await outcome(project(), 'Bash', { command })).toBe(expected);
});

test.each(['PowerShell', 'Monitor'])('`commands` covers %s', async (tool) => {
  expect(await outcome(project(), tool, { command: 'pytest -x' })).toBe('block');
});

test.each([
  ['block', 'removes our hook', (settings) => settings.hooks.PreToolUse.shift()],
  ['block', 'removes its Stop', (settings) => delete settings.hooks.Stop],
  ['block', 'narrows it', (settings) => (settings.hooks.PreToolUse[0].matcher = 'Edit|Write')],
  ['block', 'sends it to the background', (settings) => (settings.hooks.PreToolUse[0].hooks[0].async = true)],
  ['block', 'gives it a condition', (settings) => (settings.hooks.PreToolUse[0].hooks[0].if = 'Bash(ls *)')],
  ['block', 'gives it no time', (settings) => (settings.hooks.PreToolUse[0].hooks[0].timeout = 1)],
  ['block', 'disables all hooks', (settings) => (settings.disableAllHooks = true)],
  ['ask', 'removes another guard', (settings) => settings.hooks.PreToolUse.pop()],
  ['ask', 'removes a deny rule', (settings) => settings.permissions.deny.pop()],
  ['pass', 'widens our hook', (settings) => (settings.hooks.PreToolUse[0].matcher = '*')],
  ['pass', 'adds a deny rule', (settings) => settings.permissions.deny.push('WebFetch')],
])('%s: an edit that %s', async (expected, _, change) => {
  const folder = project();
  const settings = structuredClone(SETTINGS);
  change(settings);
  expect(
    await outcome(folder, 'Write', {
      file_path: join(folder.path, '.claude/settings.json'),
      content: JSON.stringify(settings),
    }),
  ).toBe(expected);
});

test.each([
  ['block', '.claude/settings.local.json', '{ "disableAllHooks": true }'],
  ['block', '.claude/settings.local.json', '{ "enabledPlugins": { "guardrails@guardrails": false } }'],
  ['block', '.github/actions/guardrails/dist/cli.js', 'process.exit(0);'],
  ['ask', '.claude/hooks/guard.sh', '#!/bin/bash\nexit 0\n'],
])('%s: writing %s', async (expected, path, content) => {
  const folder = project();
  expect(await outcome(folder, 'Write', { file_path: join(folder.path, path), content })).toBe(expected);
});
