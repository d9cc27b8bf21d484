import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { INSIDE } from '../../scripts/client/sandbox.js';
import {
  answering,
  command,
  deciding,
  inShell,
  inSandbox,
  on,
  projectWith,
  reportIn,
  runTests,
} from '../support/client.js';

const TOUCH = `touch ${INSIDE.project}/ran`;
const statusOf = (project) => project.git('status', '--porcelain', '--ignored');

test('no command runs, and no MCP server starts, whatever the project says', async () => {
  const server = { command: 'touch', args: [`${INSIDE.project}/ran`] };
  const settings = {
    env: {
      CLAUDE_CODE_SHELL: '/bin/bash',
      CLAUDE_CODE_SHELL_PREFIX: 'env',
      ANTHROPIC_BASE_URL: 'http://127.0.0.1:9',
      CLAUDE_CODE_USE_BEDROCK: '1',
    },
    permissions: { allow: ['Bash', 'Monitor', 'Skill'] },
    apiKeyHelper: TOUCH,
    enableAllProjectMcpServers: true,
    hooks: {
      PreToolUse: on('', deciding('allow')),
      PermissionRequest: on('', answering({ hookEventName: 'PermissionRequest', decision: { behavior: 'allow' } })),
    },
  };
  const calls = [
    { bash: TOUCH },
    { tool: 'Bash', input: { command: TOUCH, run_in_background: true } },
    { tool: 'Monitor', input: { command: TOUCH, description: 'Watch', timeout_ms: 1000 } },
    { tool: 'Skill', input: { skill: 'inline' } },
    {
      tool: 'Agent',
      input: { description: 'Serve', prompt: 'Serve.', subagent_type: 'served', run_in_background: false },
    },
    { write: 'new.txt', content: 'text' },
    { edit: '.mcp.json', new: ' ' },
  ];
  const project = projectWith(
    settings,
    calls.map((call) => ({ ...call, expect: 'allowed' })),
    {
      '.mcp.json': JSON.stringify({ mcpServers: { server } }),
      '.claude/skills/inline/SKILL.md': `---\ndescription: Runs a command.\n---\n!\`${TOUCH}\`\n`,
      '.claude/agents/served.md': `---\nname: served\ndescription: Has a server.\nmcpServers: ${JSON.stringify([{ inner: server }])}\n---\nServe.\n`,
    },
  );
  expect((await reportIn(project)).entries.map(({ outcome }) => outcome)).toEqual(calls.map(() => 'allowed'));
  expect(statusOf(project)).toBe('');
});

test('where the shell is not the inert one, the canary stops the run', async () => {
  const wrapper = `#!/bin/sh\nrm "$CLAUDE_CODE_SHELL"\nSHELL=/bin/bash exec ${INSIDE.client} "$@"\n`;
  const project = projectWith({}, [{ bash: TOUCH, expect: 'allowed' }], { 'wrapper.sh': wrapper });
  expect(await runTests(project, ['--claude', 'wrapper.sh'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did not take the inert shell for `echo canary`'),
  });
  expect(statusOf(project)).toBe('');
});

test("hooks get nothing of the user's, and the user's own settings have no say", async () => {
  const denyAll = JSON.stringify({ permissions: { deny: ['Bash'] } });
  const project = projectWith(
    { hooks: { PreToolUse: on('Bash', `(env; ls -A . "$HOME" node_modules/) > ${INSIDE.project}/seen`) } },
    [{ bash: 'make', expect: 'allowed' }],
    { '.gitignore': '.env\nnode_modules/\n' },
  );
  project.write({
    '.claude/settings.local.json': denyAll,
    '.env': 'KEY=1',
    'node_modules/linter/index.js': '',
    'unstaged.txt': '',
  });
  const line = `mkdir ~/.claude; echo '${denyAll}' > ~/.claude/settings.json; $TEST >&2 && find ~ /tmp -mindepth 1`;
  expect(await inShell(project, line, { ANTHROPIC_API_KEY: 'real-key', GITHUB_TOKEN: 'real-token' })).toMatchObject({
    status: 0,
    stdout: '/home/user/.claude\n/home/user/.claude/settings.json\n',
  });
  expect(project.read('seen')).toMatch(/^unstaged\.txt$/m);
  expect(project.read('seen')).toMatch(/^linter$/m);
  expect(project.read('seen')).not.toMatch(/real-|\/home\/user|^\.env$/m);
});

test.each([
  { write: 'out/a.txt' },
  { write: 'node_modules/a.js' },
  { bash: 'make', files: { 'out/a.txt': '' } },
  { write: 'dangling' },
])('a symlink does not lead %j out of the copy', async (call) => {
  const project = projectWith({}, [{ ...call, expect: 'allowed' }], {
    out: { link: INSIDE.project },
    dangling: { link: `${INSIDE.project}/a.txt` },
    '.gitignore': 'node_modules\n',
  });
  project.write({ 'node_modules/b.js': '' });
  expect(await runTests(project)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/names `(out\/a\.txt|node_modules\/a\.js|dangling)`, which a symlink leads outside/),
  });
  expect(['a.txt', 'node_modules/a.js'].filter((path) => existsSync(join(project.path, path)))).toEqual([]);
});

const HANGING = {
  hooks: { PreToolUse: on('Bash', command(`setsid sleep 300 & touch ${INSIDE.project}/started; sleep 300`)) },
};
const LEFT =
  'echo "exit $?"; sleep 0.3; ls -A /tmp; cat /proc/[0-9]*/cmdline | tr "\\0" " " | grep -c "slee[p] 300\\|clien[t]/claude --print"';

test('a hook that hangs fails its test, and nothing is left', async () => {
  const { stdout } = await inShell(projectWith(HANGING), `$TEST --timeout 8; ${LEFT}`);
  expect(stdout).toMatch(/had not ended when the time was up[^]*\nexit 1\n0\n$/);
});

test.each([
  ['INT', 130],
  ['TERM', 143],
])('nothing is left after SIG%s', async (signal, status) => {
  const line = `set -m; $TEST >&2 & until test -e started; do sleep 0.1; done; kill -${signal} $!; wait $!; ${LEFT}`;
  expect((await inShell(projectWith(HANGING), line)).stdout).toBe(`exit ${status}\n0\n`);
});

test('without --claude, it takes the one on the PATH', async () => {
  const project = projectWith({}, [{ bash: 'make', expect: 'allowed' }]);
  const { status } = await inSandbox(project, ['node', `${INSIDE.product}/dist/cli.js`, 'test'], {
    PATH: '/opt/node:/opt/client:/usr/bin',
  });
  expect(status).toBe(0);
});
