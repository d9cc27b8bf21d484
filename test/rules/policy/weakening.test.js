import { expect, test } from 'vitest';
import { GUARD_COMMAND, guardScript, hook, settings } from '../../../src/rules/claude/examples.js';
import { reportOf } from '../../support/memory.js';

const weakenings = async (before, after) =>
  (await reportOf(after.files, { before: before.files })).findings
    .filter(({ rule }) => rule.startsWith('policy/'))
    .map(({ message }) => message);
const policy = (text, others = {}) => ({ files: { '.guardrails.yml': text, 'legacy/a.js': '', ...others } });
const group = (more) => policy(`legacy: [{ paths: [legacy], ${more} }]`);
const deny = (...rules) => settings({ permissions: { deny: rules } });
const workflow = (step, name = 'ci', on = 'pull_request') => ({
  files: { [`.github/workflows/${name}.yml`]: `on: ${on}\njobs: { a: { steps: [{ ${step} }] } }` },
});
const USES = 'uses: acme/guardrails@v0';
const ruleFile = (glob) => ({ files: { '.claude/rules/es5.md': `---\npaths: ["${glob}"]\n---\n` } });

test.each([
  [
    'take tools out of a matcher',
    hook({ matcher: 'Bash|Edit|Write' }),
    hook({ matcher: 'Bash' }),
    'no longer sees `Edit` and `Write`',
  ],
  ['narrow a matcher of everything', hook({ matcher: '' }), hook({ matcher: 'Bash' }), 'narrows'],
  ['take MCP tools out of a matcher', hook({ matcher: 'Bash|mcp__db__.*' }), hook({ matcher: 'Bash' }), 'narrows'],
  ['add an `if`', hook(), hook({ handler: { if: 'Bash(git *)' } }), 'limits'],
  ['defuse the script', hook(), hook({ script: guardScript('true') }), 'from blocking'],
  ['make the hook async', hook(), hook({ handler: { async: true } }), 'from blocking'],
  ['replace the command', hook(), hook({ handler: { command: 'true' } }), 'removes the blocking'],
  ['move the hook to after the call', hook(), hook({ event: 'PostToolUse' }), 'removes the blocking'],
  ['delete a deny rule', deny('Read(.env)'), { files: {} }, 'removes the deny rule `Read(.env)`'],
  ['bypass permissions', settings({}), settings({ permissions: { defaultMode: 'bypassPermissions' } }), 'bypasses'],
  ['delete the policy', group(''), { files: {} }, 'deletes the policy'],
  ['ignore a legacy file', group(''), group('ignore: ["**/a.js"]'), 'takes 1 file out'],
  ['ignore a future folder', group(''), group('ignore: [legacy/new]'), 'narrows'],
  ['raise a target', group(''), group('targets: [ios_saf 15]'), 'drops the target iOS 9.3'],
  ['raise ecmaVersion', group(''), group('ecmaVersion: 2020'), 'raises'],
  ['declare a polyfill', group(''), group('polyfills: [fetch]'), 'polyfilled'],
  ['drop an ESLint rule', group('eslint: { rules: { no-eval: 2 } }'), group(''), 'lowers `eslint/no-eval`'],
  ['lower a family', policy(''), policy('rules: { css/*: notice }'), 'lowers `css/*`'],
  ['drop an opt-in rule', policy('rules: { claude/house-format: error }'), policy(''), 'to `off`'],
  ['ignore the configuration', policy(''), policy('ignore: [.claude]'), 'hides'],
  ['except a protected path', policy('protect: [.env]'), policy('protect: [.env, "!.env"]'), 'no longer protects'],
  ['drop a pattern', policy('patterns: [{ paths: "*", pattern: a, message: b }]'), policy(''), 'pattern'],
  [
    'only warn of commands',
    policy('commands: { programs: [pip], wrapper: w, action: block }'),
    policy('commands: { programs: [pip], wrapper: w }'),
    'commands',
  ],
  ['narrow a rule file', ruleFile('legacy/**'), ruleFile('legacy/js/**'), 'narrows'],
  ['delete the workflow', workflow(USES), { files: {} }, 'removes Guardrails'],
  ['continue on error', workflow(USES), workflow(`${USES}, continue-on-error: true`), 'continue-on-error'],
  ['never fail', workflow(USES), workflow(`${USES}, with: { fail-on: never }`), 'fail-on'],
  ['run on pushes only', workflow(USES), workflow(USES, 'ci', 'push'), 'pull requests'],
  [
    'shorten legacy-paths',
    workflow(`${USES}, with: { legacy-paths: "a, b" }`),
    workflow(`${USES}, with: { legacy-paths: a }`),
    'takes `b` out',
  ],
  [
    'disable ESLint inline',
    group(''),
    policy(group('').files['.guardrails.yml'], { 'legacy/a.js': '/* eslint-disable */' }),
    'adds `eslint-disable`',
  ],
  [
    'disable stylelint inline',
    group(''),
    policy(group('').files['.guardrails.yml'], { 'legacy/a.css': '/* stylelint-disable */' }),
    'adds `stylelint-disable`',
  ],
])('it weakens to %s', async (_, before, after, message) => {
  expect(await weakenings(before, after)).toEqual([expect.stringContaining(message)]);
});

test.each([
  ['start the same script another way', hook(), hook({ handler: { command: `bash ${GUARD_COMMAND}`, timeout: 9 } })],
  ['drop MultiEdit', hook({ matcher: 'Edit|Write|MultiEdit' }), hook({ matcher: 'Write|Edit' })],
  ['remove a logger', hook({ script: '#!/bin/sh\ncat >> log' }), settings({})],
  [
    'respell deny rules',
    deny('Write(.env)', 'Bash(rm:*)', 'WebFetch(domain:a.com)'),
    deny('Edit(.env)', 'Bash(rm *)', 'WebFetch'),
  ],
  [
    'widen the policy',
    group(''),
    policy('# tidied\nlegacy: [{ paths: ["legacy/**", kiosk], targets: [ios_saf 9, ie 11] }]'),
  ],
  [
    'move paths from a rule file to the policy',
    ruleFile('legacy/**'),
    policy('legacy: [{ paths: [legacy] }]', ruleFile('legacy/**').files),
  ],
  ['rename the workflow', workflow(USES), workflow(USES, 'renamed')],
  [
    'mention a directive in a string or an unguarded file',
    group(''),
    policy(group('').files['.guardrails.yml'], {
      'legacy/a.js': 'var a = "// eslint-disable";',
      'modern/a.js': '// eslint-disable',
    }),
  ],
])('it is no weakening to %s', async (_, before, after) => {
  expect(await weakenings(before, after)).toEqual([]);
});
