import { expect, test } from 'vitest';
import { GUARD_COMMAND, guardScript, hook, permissions, reply, skill } from '../../../src/rules/claude/examples.js';
import { fixedFully } from '../../support/fixes.js';
import { filesOfExample, problemsOf } from '../../support/memory.js';

const APPROVES = reply('"hookEventName": "PreToolUse", "permissionDecision": "allow"');
const withCommand = (command, more) => hook({ handler: { command, ...more } });
const settings = (value) => ({ files: { '.claude/settings.json': JSON.stringify(value) } });
const guardIn = (name, text) => ({
  files: { ...withCommand(GUARD_COMMAND.replace('guard.sh', name)).files, [`.claude/hooks/${name}`]: text },
});
const python = (block) =>
  guardIn(
    'guard.py',
    `#!/usr/bin/env python3\nimport json, sys\nif "-f" in json.load(sys.stdin)["tool_input"]["command"]:\n    ${block}\n`,
  );
const node = (block) =>
  guardIn(
    'guard.cjs',
    `#!/usr/bin/env node\nconst input = JSON.parse(require('fs').readFileSync(0));\nif (input.tool_input.command) { ${block} }\n`,
  );
const shell = (block) => hook({ script: guardScript(block) });

test.each([
  ['a home path', withCommand('/home/user/shop/.claude/hooks/guard.sh'), hook()],
  ['a relative path', withCommand('bash ./.claude/hooks/guard.sh --all'), withCommand(`bash ${GUARD_COMMAND} --all`)],
  [
    'a path among `args`',
    withCommand('bash', { args: ['.claude/hooks/guard.sh'] }),
    withCommand('bash', { args: ['${CLAUDE_PROJECT_DIR}/.claude/hooks/guard.sh'] }),
  ],
  ['CRLF line ends', hook({ script: guardScript().replaceAll('\n', '\r\n') }), hook()],
  [
    'a block on stdout',
    shell('echo "BLOCKED: no"; echo why; exit 1'),
    shell('echo "BLOCKED: no" >&2; echo why >&2; exit 2'),
  ],
  [
    'a block in a heredoc',
    shell('cat <<EOF\nBLOCKED: no\nEOF\nexit 1'),
    shell('cat >&2 <<EOF\nBLOCKED: no\nEOF\nexit 2'),
  ],
  ['a reason on stdout', shell('echo "BLOCKED: no"; exit 2'), shell('echo "BLOCKED: no" >&2; exit 2')],
  [
    'a block in Python',
    python('print("BLOCKED: no"); sys.exit(1)'),
    python('print("BLOCKED: no", file=sys.stderr); sys.exit(2)'),
  ],
  [
    'a block in Node',
    node("console.log('BLOCKED: no'); process.exit(1);"),
    node("console.error('BLOCKED: no'); process.exit(2);"),
  ],
  ['an event', hook({ event: 'PreTooluse' }), hook()],
  ['a matcher', hook({ matcher: 'bash|Edit|write' }), hook({ matcher: 'Bash|Edit|Write' })],
  [
    'the matcher of a plain command',
    hook({ matcher: 'bash', handler: { command: 'true' } }),
    hook({ handler: { command: 'true' } }),
  ],
  ["a handler's type", hook({ handler: { type: 'comand' } }), hook()],
  ["a handler's field", hook({ handler: { timout: 5 } }), hook({ handler: { timeout: 5 } })],
  ['a denied tool', permissions({ deny: ['bash(rm *)'] }), permissions({ deny: ['Bash(rm *)'] })],
  ['the key `deny`', permissions({ denied: ['Bash(rm *)'] }), permissions({ deny: ['Bash(rm *)'] })],
  ['a field of a skill', skill('disable_model_invocation: true'), skill('disable-model-invocation: true')],
])('%s is fixed', async (_, bad, good) => {
  expect(await fixedFully(bad.files)).toEqual(good.files);
});

test.each([
  ['an allowed tool', permissions({ allow: ['bash(rm *)'] })],
  ['the key `allow`', permissions({ alow: ['Bash(rm *)'] })],
  ['`permissions` with something allowed', settings({ permisions: { allow: ['Bash'], deny: ['Edit'] } })],
  ['a mode', permissions({ defaultMode: 'acceptedits' })],
  ['`disableAllHooks`', settings({ disableAllHook: true })],
  ['`allowed-tools`', skill('allowed_tools: Bash')],
  ['a tool under `allowed-tools`', skill('allowed-tools: bash')],
  ['the event of a hook that approves', hook({ event: 'PreTooluse', script: APPROVES })],
  ['the matcher of a hook that approves', hook({ matcher: 'bash', script: APPROVES })],
  [
    'the path of a hook that approves',
    hook({ script: APPROVES, handler: { command: '/home/user/shop/.claude/hooks/guard.sh' } }),
  ],
  ['the line ends of a hook that approves', hook({ script: APPROVES.replaceAll('\n', '\r\n') })],
  ['a key whose right spelling is there too', permissions({ deny: ['Edit'], denied: ['Bash'] })],
  ['a home path to a script that is not here', withCommand('/home/user/other.sh')],
])('%s is left to a person', async (_, { files }) => {
  expect(await problemsOf(files)).not.toEqual([]);
  expect(await fixedFully(files)).toEqual(files);
});

test('the run bit is offered, unless the script approves', async () => {
  const offered = async (example) =>
    (await problemsOf(filesOfExample({ ...example, notExecutable: true }))).flatMap(
      ({ makeExecutable }) => makeExecutable ?? [],
    );
  expect(await offered(hook())).toEqual(['.claude/hooks/guard.sh']);
  expect(await offered(hook({ script: APPROVES }))).toEqual([]);
});
