import { describe, expect, test } from 'vitest';
import { hook, settings } from '../../../src/rules/claude/examples.js';
import { link, problemsOf, reportOf } from '../../support/memory.js';

const rulesOf = async (files) =>
  (await problemsOf(files)).map(({ severity, rule }) => `${severity} ${rule.replace('claude/', '')}`);
const DIR = '"$CLAUDE_PROJECT_DIR"';

function script(name, text, wiring = {}) {
  const interpreter = { sh: 'bash', py: 'python3', js: 'node', ts: 'npx tsx' }[name];
  return rulesOf({
    ...hook({ ...wiring, handler: { command: `${interpreter} ${DIR}/guard.${name}` } }).files,
    [`guard.${name}`]: text,
  });
}

const EXIT = ['error hook-exit-code'];
const READ = 'cmd=$(jq -r .tool_input.command)\n';
const PY = 'import json, sys\ncall = json.load(sys.stdin)\n';
const JS = 'const call = JSON.parse(require("fs").readFileSync(0, "utf8"));\n';

describe('what a script does', () => {
  test.each([
    ['sh', `${READ}die() { echo "$1" >&2; exit 1; }\n[[ $cmd == *rm* ]] && die "BLOCKED: rm"`, EXIT],
    ['sh', `${READ}case $cmd in rm*) echo "rm is not allowed"; exit 3;; esac`, EXIT],
    ['sh', `${READ}if bad; then\n echo "BLOCKED: $cmd"\n echo -e "$details"\n exit 1\nfi`, EXIT],
    ['sh', `${READ}n=0\nif bad; then echo "BLOCKED" >&2; n=1; fi\nif [ $n = 1 ]; then exit 1; fi`, EXIT],
    [
      'sh',
      `${READ}if a; then echo "BLOCKED: a" >&2; exit 2; fi\nif b; then cat >&2 <<E\nBLOCKED: b\nE\nexit 1; fi`,
      EXIT,
    ],
    ['sh', `${READ}if bad; then echo "BLOCKED" >&2; exit 0; fi`, EXIT],
    ['sh', `${READ}if bad; then echo "Use pnpm instead" >&2; exit 1; fi`, EXIT],
    ['sh', `${READ}# exit 2 would block\nif bad; then echo "never exit 2" >&2; exit 1; fi`, ['warning hook-exit-code']],
    ['sh', `${READ}if bad; then jq -n '{decision: "deny", reason: $r}'; fi`, ['error hook-output']],
    [
      'sh',
      `${READ}if bad; then echo "{\\"permissionDecision\\": \\"deny\\", \\"why\\": \\"$cmd\\"}"; fi`,
      ['error hook-output'],
    ],
    ['sh', `${READ}echo checking\nif bad; then echo '{"decision":"block"}'; fi`, ['error hook-output']],
    ['sh', `${READ}if bad; then echo '{"decision":"block"}' >&2; fi`, ['error hook-output']],
    ['sh', `${READ}if bad; then echo "{'decision': 'block'}"; fi`, ['error hook-output']],
    ['sh', 'input=$(cat)\ncmd=$(echo "$input" | jq -r .command)', ['error hook-input']],
    ['sh', 'cmd="${CLAUDE_TOOL_INPUT:-}"', ['error hook-input']],
    ['sh', 'if [[ $1 == rm* ]]; then echo no >&2; exit 2; fi', ['warning hook-input']],
    [
      'py',
      `${PY}def deny(why):\n    print(f"Blocked: {why}", file=sys.stderr)\n    sys.exit(1)\nif bad(call):\n    deny("rm")`,
      EXIT,
    ],
    [
      'py',
      `${PY}def main():\n    if bad(call):\n        sys.stderr.write("BLOCKED")\n        return 1\n    return 0\nif __name__ == "__main__":\n    raise SystemExit(main())`,
      EXIT,
    ],
    ['py', `from sys import exit as leave\nif bad():\n    leave("BLOCKED: rm")`, EXIT],
    ['py', `${PY}if bad(call):\n    print("no")\n    sys.exit(2)`, ['warning hook-reason']],
    [
      'py',
      `${PY}if bad(call):\n    print(json.dumps({"hookSpecificOutput": {"hookEventName": "PreToolUse", "permissionDecision": "block"}}))`,
      ['error hook-output'],
    ],
    ['py', `${PY}cmd = call["tool_input"].get("cmd")`, ['error hook-input']],
    ['py', 'import os\ncmd = os.environ.get("CLAUDE_TOOL_INPUT")', ['error hook-input']],
    [
      'js',
      'process.stdin.on("end", () => { if (bad()) { console.error(`BLOCKED: ${why}`); process.exitCode = 1; } });',
      EXIT,
    ],
    ['js', `${JS}const { toolInput } = call;`, ['error hook-input']],
    ['js', `${JS}if (bad()) console.warn("Warning: risky");`, ['warning hook-unseen-warning']],
    ['js', `${JS}if (bad()) console.log(JSON.stringify({ block: true }));`, ['error hook-output']],
    [
      'ts',
      'const CODE: number = 1;\nfunction stop(why: string): never { console.error("BLOCKED " + why); process.exit(CODE); }\nif (bad() as boolean) stop("rm");',
      EXIT,
    ],
  ])('%s: %s', async (language, text, expected) => {
    expect(await script(language, text)).toEqual(expected);
  });

  test.each([
    ['sh', `${READ}# echo BLOCKED; exit 1\nnote="BLOCKED; exit 1"`],
    [
      'sh',
      `command -v jq >/dev/null || { echo "BLOCKED: jq is missing" >&2; exit 1; }\n${READ}if bad; then echo no >&2; exit 2; fi`,
    ],
    ['sh', `${READ}if bad; then echo "Warning: non-blocking" >&2; exit 1; fi`],
    ['sh', `${READ}code=0\nif bad; then echo "BLOCKED" >&2; code=2; fi\nexit $code`],
    ['sh', `source "$LIBRARY/lib.sh"\n${READ}if bad; then echo "BLOCKED" >&2; deny; fi`],
    ['sh', `exec 1>&2\n${READ}if bad; then echo "BLOCKED"; exit 2; fi`],
    ['sh', `${READ}if bad; then echo "BLOCKED" >> log; echo why > /dev/stderr; exit 2; fi`],
    [
      'sh',
      `${READ}if bad; then jq -n --arg r "$cmd" '{hookSpecificOutput: {hookEventName: "PreToolUse", permissionDecision: "deny", permissionDecisionReason: $r}}'; fi`,
    ],
    ['sh', `${READ}if bad; then echo '{'; echo '"decision": "block"'; echo '}'; fi`],
    [
      'sh',
      'TOOL_INPUT=$(cat)\ncmd=$(jq -r ".tool_input.command // .command" <<< "$TOOL_INPUT")\nv=$(jq -r .command package.json)',
    ],
    [
      'py',
      `import json, sys\ntry:\n    call = json.load(sys.stdin)\nexcept ValueError:\n    print("rejected input", file=sys.stderr)\n    sys.exit(1)\nif bad(call):\n    print("no", file=sys.stderr)\n    sys.exit(2)`,
    ],
    [
      'py',
      `${PY}out = {"hookSpecificOutput": {"permissionDecision": "deny"}}\nout["hookSpecificOutput"]["hookEventName"] = "PreToolUse"\nprint(json.dumps(out))`,
    ],
    [
      'py',
      `${PY}class Guard:\n    def stop(self):\n        sys.exit(2)\nif bad(call):\n    print("BLOCKED", file=sys.stderr)\n    Guard().stop()`,
    ],
    ['py', `${PY}if call["tool_input"].get("file_path") or call["tool_input"].get("command"):\n    pass`],
    ['js', `${JS}const config = JSON.parse(text); use(config.command, call.tool_input.command.length);`],
    ['js', `${JS}main().catch((error) => { console.error(error); process.exit(1); });`],
  ])('quiet, %s: %s', async (language, text) => {
    expect(await script(language, text)).toEqual([]);
  });

  test.each([
    ['SessionStart', 'startup', ['error hook-cannot-block']],
    ['PostToolUse', 'Bash', ['warning hook-cannot-block']],
    ['UserPromptSubmit', '', []],
  ])('blocking on %s', async (event, matcher, expected) => {
    expect(await script('sh', 'if bad; then echo "BLOCKED" >&2; exit 2; fi', { event, matcher })).toEqual(expected);
  });

  test('a guard of Edit and Write must read the text of both', async () => {
    expect(await script('sh', 'text=$(jq -r .tool_input.content)', { matcher: 'Edit|Write' })).toEqual([
      'warning hook-input',
    ]);
  });

  test('the finding sits on the exit, with a fix', async () => {
    const files = hook({ script: '#!/bin/sh\nif bad; then\n  echo BLOCKED >&2\n  exit 1\nfi\n' }).files;
    expect((await reportOf(files)).findings).toMatchObject([
      {
        path: '.claude/hooks/guard.sh',
        line: 4,
        column: 3,
        message: expect.stringContaining('the tool call goes through'),
        fix: [{ text: '2' }],
      },
    ]);
  });
});

describe('how a command starts', () => {
  const GUARD = `${DIR}/.claude/hooks/guard.sh`;
  const MISSING = ['error hook-script-missing'];
  const others = {
    '.gitignore': 'dist/\n*.local.sh\n',
    'tools/my guard.py': 'pass\n',
    'linked.sh': link('.claude/hooks/guard.sh'),
    'away.sh': link('/opt/guard.sh'),
  };

  test.each([
    [`uv run --with requests ${DIR}/absent.py`, MISSING],
    [`FOO=1 timeout 5 npx -y tsx ${DIR}/absent.ts`, MISSING],
    [`cd ${DIR}/tools && node absent.js`, MISSING],
    [`bash -c 'cat | "$CLAUDE_PROJECT_DIR"/absent.sh'`, MISSING],
    [`'$CLAUDE_PROJECT_DIR/.claude/hooks/guard.sh'`, MISSING],
    ['python3 "tools/my guard.py"', ['warning hook-relative-path']],
    ['~/hooks/guard.sh', ['warning hook-home-path']],
    ['node C:\\Users\\user\\guard.js', ['error hook-home-path']],
    [`${GUARD} || true`, EXIT],
    ['grep -q rm && echo "BLOCKED: rm" >&2 && exit 1', EXIT],
    ['prettier --write $CLAUDE_FILE_PATHS', ['error hook-input']],
    [`python3 -c "import sys; bad() and 0; print('x')"`, []],
    [`cd ${DIR} && python3 tools/my\\ guard.py`, []],
    ['"$(git rev-parse --show-toplevel)/.claude/hooks/guard.sh"', []],
    ['"${CLAUDE_PROJECT_DIR:-.}/linked.sh"', []],
    [`${DIR}/away.sh`, []],
    [`node ${DIR}/dist/guard.js; ${DIR}/my.local.sh; ${DIR}/node_modules/.bin/guard`, []],
    [`[ -x ${DIR}/absent.sh ] && ${DIR}/absent.sh`, []],
    ['npx @scope/guard; python3 -m guard; /usr/bin/env true; "$TOOLS/guard.sh"', []],
  ])('%s', async (command, expected) => {
    const found = await rulesOf({ ...hook({ handler: { command } }).files, ...others });
    // Most of these commands leave the example's guard unused.
    expect(found.filter((rule) => rule !== 'warning hook-unregistered')).toEqual(expected);
  });

  test("a path into the author's own checkout still has its script read", async () => {
    const { files } = hook({
      handler: { command: '/home/user/shop/.claude/hooks/guard.sh' },
      script: '#!/bin/sh\nbad && { echo BLOCKED; exit 1; }',
    });
    expect(await rulesOf(files)).toEqual([...EXIT, 'error hook-home-path']);
  });

  test('a nested folder is a project of its own', async () => {
    const nested = Object.fromEntries(
      Object.entries(hook().files).map(([path, text]) => [`packages/web/${path}`, text]),
    );
    expect(await rulesOf(nested)).toEqual([]);
    delete nested['packages/web/.claude/hooks/guard.sh'];
    expect(await rulesOf(nested)).toEqual(MISSING);
  });
});

describe('wiring', () => {
  const logger = (wiring) => rulesOf(hook({ script: '#!/bin/sh\ncat >> log', ...wiring }).files);

  test.each([
    ['an event in the wrong case', { event: 'preToolUse' }, ['error hook-event']],
    ['an event by another word', { event: 'BeforeToolUse' }, ['error hook-event']],
    ['an event that may be new', { event: 'PreTeleport' }, ['warning hook-event']],
    ['a tool in the wrong case', { matcher: 'bash' }, ['error unknown-tool']],
    ['a tool that may be new', { matcher: 'Bash|Teleport' }, ['warning unknown-tool']],
    ['a glob as a matcher', { matcher: '*.ts' }, ['error hook-matcher']],
    ['names split by a space', { matcher: 'Edit Write' }, ['error hook-matcher']],
    ['a misspelt source', { event: 'SessionStart', matcher: 'start-up' }, ['error hook-matcher']],
    ['Write without Edit', { matcher: 'Write' }, ['warning hook-edit-write']],
    ['a type in the wrong case', { handler: { type: 'Command' } }, ['error hook-shape']],
    ['a timeout as text', { handler: { timeout: '5' } }, ['error hook-shape']],
    ['an `if` outside the matcher', { handler: { if: 'WebFetch(domain:a.com)' } }, ['error hook-if']],
    ['a command line with args', { handler: { command: 'node guard.js', args: [] } }, ['error hook-shape']],
    ['patterns for MCP tools', { matcher: 'mcp__tracker__.*|.*search.*' }, []],
    ['names split by a comma', { matcher: 'Edit, Write' }, []],
    ['a pattern that backtracks', { matcher: '(a+)+$' }, []],
    ['an async logger with a compound command', { handler: { async: true, if: 'Bash(a && b)' } }, []],
  ])('%s', async (_, wiring, expected) => {
    expect(await logger(wiring)).toEqual(expected);
  });

  test('the policy can declare new names', async () => {
    const files = settings({ hooks: { PreToolUse2: [] }, permissions: { deny: ['Reads'] }, models: 1 }).files;
    expect(await rulesOf(files)).toHaveLength(3);
    expect(
      await rulesOf({
        ...files,
        '.guardrails.yml': 'claude: { events: [PreToolUse2], tools: [Reads], settings: [models] }',
      }),
    ).toEqual([]);
  });

  test('hooks in a file of their own never run, unless it is a plugin', async () => {
    const files = { '.claude/hooks/hooks.json': hook().files['.claude/settings.json'] };
    expect(await rulesOf(files)).toEqual(['error misplaced-file']);
    expect(await rulesOf({ ...files, '.claude-plugin/plugin.json': '{ "name": "notes" }' })).toEqual([]);
  });
});
