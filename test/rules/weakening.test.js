import { expect, test } from 'vitest';
import { GUARD_COMMAND, guardScript, hook, settings } from '../../src/rules/claude/examples.js';
import { reportOf } from '../support/memory.js';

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
  [hook({ matcher: 'Bash|Edit|Write' }), hook({ matcher: 'Bash' }), 'no longer sees `Edit` and `Write`'],
  [hook({ matcher: '' }), hook({ matcher: 'Bash' }), 'narrows'],
  [hook({ matcher: 'Bash|mcp__db__.*' }), hook({ matcher: 'Bash' }), 'narrows'],
  [hook(), hook({ handler: { if: 'Bash(git *)' } }), 'limits'],
  [hook(), hook({ script: guardScript('true') }), 'from blocking'],
  [hook(), hook({ handler: { async: true } }), 'from blocking'],
  [hook(), hook({ handler: { command: 'true' } }), 'removes the blocking'],
  [hook(), hook({ event: 'PostToolUse' }), 'removes the blocking'],
  [deny('Read(.env)'), { files: {} }, 'removes the deny rule `Read(.env)`'],
  [settings({}), settings({ permissions: { defaultMode: 'bypassPermissions' } }), 'bypasses'],
  [group(''), { files: {} }, 'deletes the policy'],
  [group(''), group('ignore: ["**/a.js"]'), 'takes 1 file out'],
  [group(''), group('ignore: [legacy/new]'), 'narrows'],
  [group(''), group('targets: [ios_saf 15]'), 'drops the target iOS 9.3'],
  [group(''), group('ecmaVersion: 2020'), 'raises'],
  [group(''), group('polyfills: [fetch]'), 'polyfilled'],
  [group('eslint: { rules: { no-eval: 2 } }'), group(''), 'lowers `eslint/no-eval`'],
  [policy(''), policy('rules: { css/*: notice }'), 'lowers `css/*`'],
  [policy('rules: { claude/house-format: error }'), policy(''), 'to `off`'],
  [policy(''), policy('ignore: [.claude]'), 'hides'],
  [policy('protect: [.env]'), policy('protect: [.env, "!.env"]'), 'no longer protects'],
  [policy('patterns: [{ paths: "*", pattern: a, message: b }]'), policy(''), 'pattern'],
  [
    policy('commands: { programs: [pip], wrapper: w, action: block }'),
    policy('commands: { programs: [pip], wrapper: w }'),
    'commands',
  ],
  [ruleFile('legacy/**'), ruleFile('legacy/js/**'), 'narrows'],
  [workflow(USES), { files: {} }, 'removes Guardrails'],
  [workflow(USES), workflow(`${USES}, continue-on-error: true`), 'continue-on-error'],
  [workflow(USES), workflow(`${USES}, with: { fail-on: never }`), 'fail-on'],
  [workflow(USES), workflow(USES, 'ci', 'push'), 'pull requests'],
  [
    workflow(`${USES}, with: { legacy-paths: "a, b" }`),
    workflow(`${USES}, with: { legacy-paths: a }`),
    'takes `b` out',
  ],
  [
    group(''),
    policy(group('').files['.guardrails.yml'], { 'legacy/a.js': '/* eslint-disable */' }),
    'adds `eslint-disable`',
  ],
  [
    group(''),
    policy(group('').files['.guardrails.yml'], { 'legacy/a.css': '/* stylelint-disable */' }),
    'adds `stylelint-disable`',
  ],
])('weakening %#: %3$s', async (before, after, message) => {
  expect(await weakenings(before, after)).toEqual([expect.stringContaining(message)]);
});

test.each([
  [hook(), hook({ handler: { command: `bash ${GUARD_COMMAND}`, timeout: 9 } })],
  [hook({ matcher: 'Edit|Write|MultiEdit' }), hook({ matcher: 'Write|Edit' })],
  [hook({ script: '#!/bin/sh\ncat >> log' }), settings({})],
  [deny('Write(.env)', 'Bash(rm:*)', 'WebFetch(domain:a.com)'), deny('Edit(.env)', 'Bash(rm *)', 'WebFetch')],
  [group(''), policy('# tidied\nlegacy: [{ paths: ["legacy/**", kiosk], targets: [ios_saf 9, ie 11] }]')],
  [ruleFile('legacy/**'), policy('legacy: [{ paths: [legacy] }]', ruleFile('legacy/**').files)],
  [workflow(USES), workflow(USES, 'renamed')],
  [
    group(''),
    policy(group('').files['.guardrails.yml'], {
      'legacy/a.js': 'var a = "// eslint-disable";',
      'modern/a.js': '// eslint-disable',
    }),
  ],
])('no weakening %#', async (before, after) => {
  expect(await weakenings(before, after)).toEqual([]);
});
