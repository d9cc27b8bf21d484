import { expect, test } from 'vitest';
import { guardScript, hook } from '../../../src/rules/claude/examples.js';
import { problemsOf } from '../../support/memory.js';

const found = async (files, options) =>
  (await problemsOf(files, options)).map(({ severity, rule }) => `${severity} ${rule.split('/')[1]}`);
const wired = (body, wiring) => hook({ ...wiring, script: `#!/bin/bash\n${body}\n` }).files;
const READ = 'c=$(jq -r .tool_input.command)\n';
const STOP = '{ echo No >&2; exit 2; }';
const guard = (condition) => `${READ}${condition} && ${STOP}\nexit 0`;
const overList = (options) => guard(`all=(rm '--force')\nfor p in "\${all[@]}"; do grep ${options} "$p" <<<"$c"; done`);
const MAC = { Brewfile: '' };
const START = { event: 'SessionStart', matcher: '' };
const inline = (fields) => `node -e "console.log(JSON.stringify({ hookSpecificOutput: { ${fields} } }))"`;

// Each row has a fault, and the working script that looks most like it.
test.each([
  ['error hook-pattern', guard('[[ $c =~ "^rm +-rf" ]]'), guard('[[ $c =~ "chmod +x" ]]')],
  ['error hook-pattern', guard(`grep -q '-exec' <<<"$c"`), guard('grep -q -exec <<<"$c"')],
  ['error hook-pattern', guard(`grep -qE 'rm (?!/tmp)' <<<"$c"`), guard(`grep -qP 'rm (?!/tmp)' <<<"$c"`)],
  ['error hook-pattern', guard(`grep -qE '(?:a|b)' <<<"$c"`), guard(`grep -qE '[(?:]\\(?:' <<<"$c"`)],
  ['warning hook-pattern', guard(`grep -qE 'kill \\d' <<<"$c"`), guard(`grep -qE 'kill \\\\d' <<<"$c"`)],
  ['error hook-pattern', overList('-qE'), overList('-qE --')],
  [
    'warning hook-errexit',
    `set -e\n${READ}n=$(grep -c rm <<<"$c")\n[ "$n" = 0 ] || exit 2`,
    `set -e\n${READ}n=$(grep -c rm <<<"$c" || true)\n[ "$n" = 0 ] || exit 2`,
  ],
  ['error hook-errexit', `set -e; n=0; ((n++))\n${guard('bad')}`, `set -e; n=0; set +e; ((n++))\n${guard('bad')}`],
  [
    'error hook-errexit',
    `set -e; n=0; f() { ((n++)); }; f\n${guard('bad')}`,
    `set -e; n=0; f() { ((n++)); }; f || true\n${guard('bad')}`,
  ],
  [
    'error hook-exit-code',
    `${READ}list | while read -r p; do ${STOP}; done\nexit 0`,
    `${READ}list | while read -r p; do ${STOP}; done || exit 2\nexit 0`,
  ],
  [
    'error hook-input',
    `python3 - <<'PY' || exit 2\nimport json, sys\njson.load(sys.stdin)\nPY`,
    `${READ}python3 - "$c" <<'PY' || exit 2\nimport sys\nsys.argv[1]\nPY`,
  ],
  [
    'error hook-output',
    `printf '{"decision":"block","reason":"a\\nb %s"}' "$USER"`,
    `printf '{"decision":"block","reason":"a\\\\nb %s"}\\n' "$USER"`,
  ],
  ['error hook-output', inline("additionalContext: 'a'"), `x=$(${inline("additionalContext: 'a'")})`],
  ['warning hook-output', `echo '{"continue":false}'`, `echo '{"continue":false,"decision":"block"}'`],
  [
    'warning hook-fails-open',
    `if ! command -v jq; then exit 0; fi\n${guard('bad')}`,
    `if ! command -v jq; then echo "jq is missing" >&2; exit 1; fi\n${guard('bad')}`,
  ],
  ['warning hook-unseen-warning', 'echo "Reminder: ES5" >&2', 'echo "Reminder: ES5"', START],
  ['warning hook-output', `echo '{"message":"ES5"}'`, `echo '{"systemMessage":"ES5"}'`, START],
  ['error hook-output', 'ln -s a b', 'git worktree add a >&2; echo "$PWD/a"', { event: 'WorktreeCreate', matcher: '' }],
  [
    'warning hook-input',
    'jq .tool_response.exit_code >>log',
    'jq .tool_response.stdout >>log',
    { event: 'PostToolUse' },
  ],
  [
    'warning hook-input',
    '[[ $(jq -r .tool_name) == Task ]] && exit 2',
    'case $(jq -r .tool_name) in Task|Agent) exit 2;; esac',
    { matcher: 'Agent' },
  ],
  [
    'warning hook-script-missing',
    'node "$CLAUDE_PROJECT_DIR/a.js"',
    '[ -f "$CLAUDE_PROJECT_DIR/a.js" ] && node "$CLAUDE_PROJECT_DIR/a.js"',
  ],
])('%s: %s', async (finding, bad, good, wiring) => {
  expect(await found(wired(bad, wiring))).toEqual([finding]);
  expect(await found(wired(good, wiring))).toEqual([]);
});

test.each([
  ['timeout 5 make', 'command -v timeout && timeout 5 make'],
  ['declare -A seen', 'declare -a seen'],
  ['stat -c %Y a', 'stat -c %Y a || stat -f %m a'],
  [`sed 's/\\s//' a`, `sed 's/[[:space:]]//' a`],
  ['set -u; a=(); make "${a[@]}"', 'set -u; a=(); make ${a[@]+"${a[@]}"}'],
])('%s fails on a Mac', async (bad, good) => {
  expect(await found({ ...wired(bad), ...MAC })).toEqual(['warning hook-portability']);
  expect(await found({ ...wired(good), ...MAC })).toEqual([]);
  expect(await found(wired(bad))).toEqual([]);
});

test.each([
  ['gofmt -w "$file"', ['warning hook-input']],
  ['file=$(jq -r .tool_input.command); gofmt -w "$file"', []],
  [`'\${CLAUDE_PROJECT_DIR}/.claude/hooks/guard.sh'`, ['error hook-script-missing']],
])('the command %s', async (command, expected) => {
  const { files } = hook({ handler: { command }, script: '#!/bin/sh\n' });
  expect(await found(files)).toEqual(expected);
});

test('a guard is registered by a script that runs its whole folder', async () => {
  const loose = { '.claude/hooks/pushes.sh': guardScript() };
  expect(await found({ ...wired('make'), ...loose })).toEqual(['warning hook-unregistered']);
  expect(await found({ ...wired('for one in "$(dirname "$0")"/p*.sh; do bash "$one"; done'), ...loose })).toEqual([]);
});

test('anchoring a sourced path makes no old finding new, and breaking the helper does', async () => {
  const sourcing = (start, code) => ({
    ...wired(`source ${start}.claude/hooks/lib.sh\n${READ}[[ $c == rm* ]] && refuse\nexit 0`),
    '.claude/hooks/lib.sh': `refuse() { echo "BLOCKED: rm" >&2; exit ${code}; }\n`,
  });
  const anchored = sourcing('"$CLAUDE_PROJECT_DIR"/', 1);
  expect(await found(anchored, { before: sourcing('', 1) })).toEqual([]);
  expect(await found(anchored, { before: sourcing('', 2) })).toContain('error hook-exit-code');
});

test('a helper may reply for another event, if it has a reply for this one too', async () => {
  const denial = (event) => `echo '{"hookSpecificOutput":{"hookEventName":"${event}","permissionDecision":"deny"}}'`;
  const replying = (otherwise) => ({
    ...wired('source "$(dirname "$0")/lib.sh"\nevent=$(jq -r .hook_event_name)\nrefuse'),
    '.claude/hooks/lib.sh': `refuse() { if [ "$event" = PostToolUse ]; then ${denial('PostToolUse')}; else ${otherwise}; fi; }\n`,
  });
  expect(await found(replying(denial('PreToolUse')))).toEqual([]);
  expect(await found(replying(denial('PostToolUse')))).toContain('error hook-output');
});

test('a heredoc that takes the call from a variable may keep stdin as a spare', async () => {
  const reading = (source) => wired(`python3 - <<'PY' || exit 2\nimport os, sys\ncall = ${source}\nPY`);
  expect(await found(reading('os.getenv("CALL") or sys.stdin.read()'))).toEqual(['warning hook-input']);
  expect(await found(reading('sys.stdin.read()'))).toEqual(['error hook-input']);
});
