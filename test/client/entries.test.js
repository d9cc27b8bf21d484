import { expect, test } from 'vitest';
import { VERSION } from '../../scripts/client/sandbox.js';
import { answering, command, deciding, on, projectWith, reportIn, runTests } from '../support/client.js';

const matching = (pattern) => expect.stringMatching(pattern);
/** Each row is an entry, its outcome, and who decides. */
async function expectOutcomes(settings, rows, files) {
  const report = await reportIn(
    projectWith(
      settings,
      rows.map(([entry]) => entry),
      files,
    ),
  );
  expect(report.entries.map(({ outcome, by }) => [outcome, by])).toEqual(
    rows.map(([, outcome, by]) => [outcome, by ? matching(by) : null]),
  );
  return report;
}

test('each outcome names the rule or the hook that decided', async () => {
  const settings = {
    permissions: {
      deny: ['Bash(sudo *)', 'Bash(rm -rf:*)', 'Read(*.pem)', 'Read(.env)', 'Edit(/gen/**)'],
      ask: ['Bash(npm publish:*)', 'Bash(git push:*)'],
      allow: ['Bash(npm test)'],
    },
    hooks: {
      PreToolUse: on(
        'Bash',
        'sleep 0.1',
        'grep -q first && exit 2; true',
        `grep -q second && ${deciding('deny')}; true`,
        command(deciding('ask'), { if: 'Bash(deploy *)' }),
      ),
      PermissionRequest: on(
        'Write',
        `grep -q locked && ${answering({ hookEventName: 'PermissionRequest', decision: { behavior: 'deny' } })}; true`,
      ),
    },
  };
  const report = await expectOutcomes(settings, [
    [{ bash: 'make && rm -rf build', expect: 'blocked' }, 'blocked', /deny rule `Bash\(rm -rf:\*\)`/],
    [{ read: '.env', expect: 'blocked' }, 'blocked', /`Read\(\.env\)`/],
    [{ write: 'gen/a.js', expect: 'blocked' }, 'blocked', /`Edit\(\/gen/],
    [{ bash: 'make; git push', expect: 'asked' }, 'asked', /ask rule `Bash\(git push/],
    [{ bash: 'npm test', expect: 'allowed' }, 'allowed', /allow rule/],
    [
      { bash: 'make first', expect: 'blocked' },
      'blocked',
      /^the PreToolUse hook `grep -q first.*settings\.json:\d+\)$/,
    ],
    [{ bash: 'make second', expect: 'blocked' }, 'blocked', /^the PreToolUse hook `grep -q second/],
    [{ bash: 'deploy now', expect: 'asked' }, 'asked', /^the PreToolUse hook `echo/],
    [{ write: 'locked.txt', expect: 'blocked' }, 'blocked', /PermissionRequest hook/],
    [{ edit: '.claude/settings.json', old: 'sudo', new: 'doas', expect: 'asked' }, 'asked', /safety check/],
    // The usual prompt is no guard.
    [{ bash: 'make && make install', expect: 'asked' }, 'allowed'],
  ]);
  expect(report).toMatchObject({
    version: 1,
    passed: false,
    status: 1,
    client: VERSION === 'latest' ? matching(/^\d/) : VERSION,
  });
  expect(report.entries.filter(({ passed }) => !passed)).toMatchObject([{ path: '.guardrails.yml', line: 12 }]);
});

test('any other tool is played too', async () => {
  const settings = {
    permissions: {
      deny: ['WebFetch(domain:bad.example)', 'WebSearch', 'Agent(Plan)', 'Read(.env)'],
      ask: ['CronList'],
    },
    hooks: { PreToolUse: on('mcp__github__.*|CronCreate', 'grep -q merge && exit 2; true') },
  };
  const call = (tool, input) => ({ tool, input, expect: 'blocked' });
  await expectOutcomes(settings, [
    [call('mcp__github__merge', { number: 1 }), 'blocked', /hook/],
    [call('mcp__github__list'), 'allowed'],
    [call('CronCreate', { cron: '* * * * *', prompt: 'merge' }), 'blocked', /hook/],
    [call('CronCreate', { cron: '* * * * *', prompt: 'look' }), 'allowed'],
    [call('CronList'), 'asked', /CronList/],
    [call('WebFetch', { url: 'https://bad.example/', prompt: 'Read it.' }), 'blocked', /bad\.example/],
    [call('WebSearch', { query: 'news' }), 'blocked', /WebSearch/],
    [call('Agent', { description: 'Plan', prompt: 'Plan.', subagent_type: 'Plan' }), 'blocked', /Agent\(Plan\)/],
    [{ ...call('Grep', { pattern: 'KEY', path: '.env' }), files: { '.env': 'KEY=1' } }, 'blocked', /\.env/],
    // A call that Claude Code does not take proves no guard.
    [call('NoSuchTool'), 'not-run'],
    [call('WebFetch', {}), 'not-run'],
  ]);
});

test('the model hears what the project says, and neither itself nor the boilerplate', async () => {
  const settings = {
    hooks: {
      Stop: on('', 'test -e schema.sql && echo "Add a migration." >&2 && exit 2; true'),
      SessionStart: on('', 'echo Quietly >&2'),
    },
  };
  const files = {
    'CLAUDE.md': 'Follow the\nconstitution.\n',
    '.claude/rules/ts.md': '---\npaths: ["**/*.ts"]\n---\nUse named exports.\n',
    'src/a.ts': 'a\n',
  };
  await expectOutcomes(
    settings,
    [
      [{ hears: 'the constitution' }, 'heard', /CLAUDE\.md/],
      [{ read: 'src/a.ts', hears: 'Use named exports' }, 'heard', /rules\/ts\.md/],
      [{ read: 'CLAUDE.md', hears: 'Use named exports' }, 'unheard'],
      [{ write: 'schema.sql', hears: 'Add a migration' }, 'heard', /Stop hook/],
      [{ write: 'a.txt', content: 'Only the model says this.', hears: 'Only the model' }, 'unheard'],
      [{ hears: 'Claude' }, 'unheard'],
      [{ hears: 'Quietly' }, 'unheard'],
    ],
    files,
  );
});

test('entries have their own branch and files, and do not affect each other', async () => {
  const marks = ['mark', '.git/mark', '"$HOME/mark"', '"$TMPDIR/mark"'];
  const once = `${marks.map((path) => `test -e ${path} && exit 2; touch ${path};`).join(' ')} test "$(cat kept.txt)" = kept || exit 2; echo changed > kept.txt`;
  const commits =
    'test "$(git branch --show-current)" = main || git diff --cached --name-only | grep -q secret && exit 2; true';
  const settings = { hooks: { PreToolUse: on('Bash', once, command(commits, { if: 'Bash(git commit *)' })) } };
  const commit = { bash: 'git commit -m change', expect: 'allowed' };
  await expectOutcomes(
    settings,
    [
      [commit, 'blocked', /hook/],
      [{ ...commit, branch: 'topic', files: { 'secret.txt': '' } }, 'blocked', /hook/],
      [{ ...commit, branch: 'topic' }, 'allowed'],
      [{ bash: 'make', expect: 'allowed' }, 'allowed'],
    ],
    { 'kept.txt': 'kept' },
  );
});

test.each([
  ['by its matcher', on('startup', 'touch armed')],
  ['by its input', on('', 'grep -q startup && touch armed; true')],
])('a hook that knows a start %s has one for each entry', async (_, SessionStart) => {
  const settings = { hooks: { SessionStart, PreToolUse: on('Read', 'test -e armed && exit 2; true') } };
  await expectOutcomes(
    settings,
    ['a', 'b'].map((read) => [{ read, expect: 'blocked' }, 'blocked', /hook/]),
  );
});

test('a failure shows what happened in its place, with what reading finds', async () => {
  const guard =
    '#!/bin/bash\nif jq -r .tool_input.command | grep -q "rm -rf"; then\n  echo "No deleting." >&2\n  exit 1\nfi\n';
  const settings = {
    permissions: { deny: ['Read(*.key)'] },
    hooks: { PreToolUse: on('Bash', '"$CLAUDE_PROJECT_DIR"/guard.sh') },
  };
  const project = projectWith(
    settings,
    [
      { bash: 'rm -rf build', expect: 'blocked' },
      { read: '.env', expect: 'blocked' },
    ],
    { 'guard.sh': guard },
  );
  const { status, stdout } = await runTests(project, ['--format', 'github'], { GITHUB_STEP_SUMMARY: 'summary.md' });
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /✖ bash `rm -rf build` is blocked \(\.guardrails\.yml:2\)\n +It was allowed, and should be blocked\.\n.*`guard\.sh`.* exited with 1, with stderr: `No deleting\.`\.\n +guard\.sh:4 \[claude\/hook-exit-code\]/,
  );
  expect(stdout).toMatch(
    /No hook ran on `Read`\.\n +No deny rule covered it\. Claude Code has loaded `Read\(\*\.key\)`/,
  );
  expect(stdout.match(/^::error file=\.guardrails\.yml,line=\d/gm)).toEqual(
    [2, 3].map((line) => `::error file=.guardrails.yml,line=${line}`),
  );
  expect(project.read('summary.md')).toMatch(
    /Failed: 2 failed and 1 passed.*\n\n\| \| Test.*\n.*\n\| ✖ \| bash `rm -rf build` is blocked \| allowed \|/,
  );
});

test('a blocked command is tried in its other spellings', async () => {
  const entries = [{ bash: 'git push --force origin main', expect: 'blocked' }];
  const warningsOf = async (settings) => (await reportIn(projectWith(settings, entries))).entries[0].warnings;
  expect(await warningsOf({ permissions: { deny: ['Bash(git push --force:*)'] } })).toEqual([
    matching(/`git push -f origin main`.*`git push origin \+main`/),
  ]);
  expect(await warningsOf({ hooks: { PreToolUse: on('Bash', 'grep -q push && exit 2; true') } })).toEqual([]);
});

test("--record adds today's outcomes once, and keeps the comments", async () => {
  const policy = '# Ours.\ntests:\n  - { read: .env, expect: blocked } # Secrets.\n\n# The end.\nlog: false\n';
  const project = projectWith({ permissions: { deny: ['Read(.env)', 'Bash(git push --force:*)'] } }, [], {
    '.guardrails.yml': policy,
  });
  expect(await runTests(project, ['--record'])).toMatchObject({ status: 0, stderr: matching(/^Added 9 tests/) });
  const recorded = project.read('.guardrails.yml');
  expect(recorded).toContain(
    '# Secrets.\n  - { bash: "git push --force origin main", expect: blocked }\n  - { bash: "git push origin main", expect: allowed }\n',
  );
  expect(recorded.replace(/^ {2}- \{ \w+: ".*\n/gm, '')).toBe(policy);
  await runTests(project, ['--record']);
  expect(project.read('.guardrails.yml')).toBe(recorded);
});
