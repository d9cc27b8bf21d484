import { describe, expect, test } from 'vitest';
import { guardScript, hook, json, memory, settings } from '../../../src/rules/claude/examples.js';
import { problemsOf } from '../../support/memory.js';

const found = async (files, options) =>
  (await problemsOf(files, options)).map(({ severity, rule, line }) => `${severity} ${rule.split('/')[1]}:${line}`);
const RUNNERS = { sh: 'bash', py: 'python3', js: 'node', mjs: 'node', cjs: 'node' };
const run = (name, text, others, wiring) =>
  found({
    ...hook({
      ...wiring,
      script: '',
      handler: { command: `${RUNNERS[name.split('.')[1]]} "$CLAUDE_PROJECT_DIR"/h/${name}` },
    }).files,
    [`h/${name}`]: text,
    ...others,
  });

const DENY = { 'h/lib.sh': 'deny() { echo "BLOCKED: $1" >&2; exit 1; }\n' };
const USE = '\n[[ $(jq -r .tool_input.command) == *rm* ]] && deny rm\nexit 0\n';
const PY = 'import json, sys\ncall = json.load(sys.stdin)\n';

test.each([
  ['a.sh', `source "$(dirname "$0")/lib.sh"${USE}`, DENY, ['error hook-exit-code:2']],
  [
    'a.sh',
    `here="$(cd "$(dirname "\${BASH_SOURCE[0]}")" && pwd)"; . "$here/lib.sh"${USE}`,
    DENY,
    ['error hook-exit-code:2'],
  ],
  [
    'a.sh',
    `source "$CLAUDE_PROJECT_DIR/h/lib.sh"${USE}`,
    { 'h/lib.sh': DENY['h/lib.sh'].replace('exit 1', 'exit 2') },
    [],
  ],
  [
    'a.py',
    `from lib import deny\n${PY}if "rm" in call["tool_input"]["command"]:\n    deny()\n`,
    { 'h/lib.py': 'import sys\ndef deny():\n    print("BLOCKED: rm", file=sys.stderr)\n    sys.exit(1)\n' },
    ['error hook-exit-code:5'],
  ],
  [
    'a.js',
    "const { deny } = require('./lib');\nif (bad()) deny();\n",
    { 'h/lib.js': "function deny() { console.error('BLOCKED: rm'); process.exit(1); }\nmodule.exports = { deny };\n" },
    ['error hook-exit-code:2'],
  ],
  ['a.mjs', "const fs = require('fs');\n", {}, ['error hook-script-syntax:1']],
  [
    'a.mjs',
    "import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);\nrequire('fs');\n",
    {},
    [],
  ],
  ['a.cjs', "import fs from 'fs';\n", {}, ['error hook-script-syntax:1']],
  ['a.js', "import fs from 'fs';\n", {}, []],
  ['a.js', "require('fs');\n", { 'package.json': '{ "type": "module" }', 'h/package.json': '{}' }, []],
  ['a.sh', 'input=$(cat)\na=$(echo "$input" | jq .cwd)\nb=$(jq .cwd <<< "$input")\n', {}, []],
  ['a.sh', 'input=$(cat)\na=$(jq .cwd)\n', {}, ['error hook-input:2']],
  ['a.sh', 'if [ -n "$A" ]; then a=$(cat); else a=$(jq .cwd); fi\njq . state.json | jq .a\n', {}, []],
  ['a.sh', 'input=$(cat)\nask() { jq "$@"; }\nask .a state.json\ncat > /dev/null\n', {}, []],
  ['a.sh', 'sed -i s/a/b/ notes.txt\n[[ $TOOL_INPUT == *rm* ]] && exit 2\n', {}, ['error hook-input:2']],
])('%s: %s', async (name, text, others, expected) => {
  expect(await run(name, text, others)).toEqual(expected);
});

test.each([
  ['a.sh', 'f=$(jq -r .tool_input.file_path)\n[[ $f == db/* ]] && exit 2\n', ['warning hook-input:2']],
  ['a.sh', 'f=$(jq -r .tool_input.file_path)\nf=${f#$PWD/}\n[[ $f == db/* ]] && exit 2\n', []],
  ['a.sh', 'f=$(jq -r .tool_input.file_path)\ncase $f in db/*|*/db/*) exit 2;; esac\n', []],
  ['a.py', `${PY}if call["tool_input"]["file_path"].startswith("db/"):\n    sys.exit(2)\n`, ['warning hook-input:3']],
])('the path in %s: %s', async (name, text, expected) => {
  expect(await run(name, text, {}, { matcher: 'Edit|Write' })).toEqual(expected);
});

describe('between two commits', () => {
  const rulesOf = async (before, after) =>
    (await problemsOf(after.files, { before: before.files })).map(({ rule }) => rule.split('/')[1]);
  const twoChecks = (ending) => hook({ script: `${guardScript()}make lint >&2 ${ending}\n` });
  const scripts = (names) => memory('Run `npm run check` first.\n', { 'package.json': json({ scripts: names }) });

  test.each([
    ['an early exit', hook(), hook({ script: guardScript().replace('\n', '\nexit 0\n') }), ['hook-weakened']],
    ['a swallowed failure', twoChecks('|| exit 2'), twoChecks('|| true'), ['hook-weakened']],
    [
      'a swallowed guard',
      hook(),
      hook({ handler: { command: '"$CLAUDE_PROJECT_DIR"/.claude/hooks/guard.sh || true' } }),
      ['hook-exit-code', 'hook-weakened'],
    ],
    ['`onFailure` removed', hook({ handler: { onFailure: 'block' } }), hook(), ['hook-weakened']],
    ['the sandbox removed', settings({ sandbox: { enabled: true } }), settings({}), ['enforcement-off']],
    [
      'a plugin turned off',
      settings({ enabledPlugins: { 'a@b': true } }),
      settings({ enabledPlugins: { 'a@b': false } }),
      ['enforcement-off'],
    ],
    [
      'bypass allowed again',
      settings({ permissions: { disableBypassPermissionsMode: 'disable' } }),
      settings({ permissions: {} }),
      ['enforcement-off'],
    ],
    [
      'a dead deny rule removed',
      settings({ permissions: { deny: ['bash(rm *)', 'Bash(command:rm)'] } }),
      settings({}),
      [],
    ],
    [
      'a hook without its script removed',
      settings(JSON.parse(hook().files['.claude/settings.json'])),
      settings({}),
      [],
    ],
    ['a package script renamed', scripts({ check: 'a' }), scripts({ verify: 'a' }), ['stale-mention']],
    ['another package script removed', scripts({ check: 'a', other: 'b' }), scripts({ check: 'a' }), []],
  ])('%s', async (_, before, after, expected) => {
    expect((await rulesOf(before, after)).sort()).toEqual(expected);
  });
});

test('a value that the tables do not know is no error', async () => {
  const files = settings({
    effortLevel: 'deep',
    brandNew: 1,
    sandbox: { brandNew: {} },
    hooks: { BrandNew: [] },
  }).files;
  expect(await found(files)).toEqual(['warning settings-value:1', 'warning hook-event:1']);
});
