import { sandboxed, TEST_COMMAND } from '../../scripts/client/sandbox.js';
import { repository, run } from './repository.js';

export const command = (line, more) => ({ type: 'command', command: line, ...more });
export const on = (matcher, ...hooks) => [{ matcher, hooks: hooks.map((hook) => (hook.type ? hook : command(hook))) }];
export const answering = (hookSpecificOutput) => `echo '${JSON.stringify({ hookSpecificOutput })}'`;
export const deciding = (permissionDecision) => answering({ hookEventName: 'PreToolUse', permissionDecision });

export const projectWith = (settings, tests = [], files = {}) =>
  repository({
    '.claude/settings.json': JSON.stringify(settings, null, 2),
    '.guardrails.yml': `tests:\n${tests.map((test) => `  - ${JSON.stringify(test)}\n`).join('')}`,
    ...files,
  });

export const inSandbox = (project, words, env) => run('bwrap', sandboxed(project.path, words, env));
export const runTests = (project, args = [], env = {}) => inSandbox(project, [...TEST_COMMAND, ...args], env);
/** In a shell line, `$TEST` is the command. */
export const inShell = (project, line, env) =>
  inSandbox(project, ['bash', '-c', line], { TEST: TEST_COMMAND.join(' '), ...env });

export async function reportIn(project, args = []) {
  const { status, stdout, stderr } = await runTests(project, ['--format', 'json', ...args]);
  if (status === 2) throw new Error(stderr);
  const report = JSON.parse(stdout);
  const from = (origin) => report.tests.filter((test) => test.origin === origin);
  return { ...report, status, entries: from('policy'), derived: from('derived') };
}
