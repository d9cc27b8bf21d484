// `npm run bench -- NAME…` runs only these parts.
import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { INSIDE, sandboxed, TEST_COMMAND } from '../scripts/client/sandbox.js';
import {
  bundledApp,
  cookie,
  everyGuard,
  guardedProject,
  excalidraw,
  largeRepository,
  libraries,
  packages,
} from './inputs.js';
import { medians, peakMegabytes } from './measure.js';

const CLI = join(import.meta.dirname, '../dist/cli.js');
const PEER_NODE = join(packages(), 'node/bin/node');
const BARE = { args: ['-e', '0'] };
const UNCACHED = { env: { GUARDRAILS_CACHE: '0' } };

const ms = (value) => `${Math.round(value).toLocaleString('en')} ms`;
const row = (work, ratio, must, detail) => console.log(`| ${work} | ${ratio.toFixed(2)}× | ${must} | ${detail} |`);
const ratioRow = (work, one, other, must = '') => row(work, one / other, must, `${ms(one)} and ${ms(other)}`);
const check = (cwd, ...args) => ({ cwd, args: [CLI, 'check', ...args] });
const peer = (cwd, status, program, ...args) => ({
  cwd,
  status,
  node: PEER_NODE,
  args: [join(packages(), program), ...args],
});

function wholeCheck() {
  const project = libraries(1);
  const commands = {
    eslint: peer(project, [0, 1], 'eslint/bin/eslint.js', '--no-inline-config', 'legacy'),
    stylelint: peer(project, [0, 2], 'stylelint/bin/stylelint.mjs', 'legacy/**/*.css'),
    esCheck: peer(project, 0, 'es-check/lib/cli/index.js', 'es5', 'legacy/**/*.js'),
    parse: { cwd: project, node: PEER_NODE, args: [join(import.meta.dirname, 'parse-only.js')] },
    ours: { ...check(project), node: PEER_NODE },
    tenfold: { ...check(libraries(10)), node: PEER_NODE },
  };
  const { eslint, stylelint, esCheck, parse, ours, tenfold } = medians(commands, 5);
  const peak = (name) => peakMegabytes(commands[name]);
  row(
    '`check`, times faster than ESLint plus stylelint',
    (eslint + stylelint) / ours,
    '6× or more, in less memory',
    `${ms(ours)} and ${peak('ours')} MB, against ${ms(eslint)} + ${ms(stylelint)} and ${Math.max(peak('eslint'), peak('stylelint'))} MB`,
  );
  ratioRow('`check`, to es-check, which checks only the syntax of scripts', ours, esCheck);
  ratioRow('`check`, to parsing alone', ours, parse);
  row(
    '`check` on ten times the input',
    tenfold / ours,
    '11× or less, under 512 MB',
    `${ms(tenfold)} and ${peak('tenfold')} MB`,
  );
}

function configuration() {
  const { theirs, ours } = medians(
    {
      theirs: peer(cookie(), [0, 1, 2], 'claude-code-lint/bin/claudelint', 'check-all', '--no-cache'),
      ours: { ...check(cookie(), '.claude', 'CLAUDE.md'), node: PEER_NODE, status: 1 },
    },
    7,
  );
  ratioRow("`check` of cookie's configuration, times faster than claudelint", theirs, ours);
}

function edits() {
  const cwd = libraries(1);
  let count = 0;
  // Each call has a text of its own, which no cache has seen.
  const edit = (path, keyword, more) => ({
    cwd,
    args: [CLI, 'hook'],
    input: () => {
      const line = 'var Tooltip = function';
      const change = {
        file_path: join(cwd, path),
        old_string: line,
        new_string: `${keyword} added = ${Date.now() + count++}; ${line}`,
      };
      return JSON.stringify({ cwd, tool_name: 'Edit', tool_input: change });
    },
    ...more,
  });
  const script = 'legacy/0/bootstrap/js/tooltip.js';
  const { bare, ...times } = medians(
    {
      bare: BARE,
      blocked: edit(script, 'const', { status: 2 }),
      clean: edit(script, 'var'),
      unguarded: edit('src/app.js', 'const'),
      cold: edit(script, 'const', { status: 2, ...UNCACHED }),
    },
    41,
  );
  ratioRow('`hook`, a blocked edit of a 21 KB script, to `node -e 0`', times.blocked, bare, '2.5× or less');
  ratioRow('`hook`, a clean edit of it', times.clean, bare, '2.5× or less');
  ratioRow('`hook`, an unguarded file', times.unguarded, bare, '1.5× or less');
  ratioRow('`hook`, the blocked edit without the cache', times.cold, bare);
}

/** The two hook calls around a shell command that changed nothing. */
function shell() {
  for (const [count, guarded, must] of [
    [500, 500, '2× or less'],
    [50_000, 2000, '3× or less'],
    [50_000, 50_000, '3× or less'],
  ]) {
    const cwd = largeRepository(count, guarded);
    const call = (event) => ({
      cwd,
      args: [CLI, 'hook'],
      input: JSON.stringify({ cwd, session_id: 'bench', ...event }),
    });
    const command = { tool_name: 'Bash', tool_input: { command: 'git log --oneline | head > /dev/null' } };
    const times = medians(
      { bare: BARE, before: call(command), after: call({ hook_event_name: 'PostToolBatch', tool_calls: [command] }) },
      21,
    );
    for (const when of ['before', 'after'])
      ratioRow(
        `\`hook\`, ${when} a shell command, among ${count.toLocaleString('en')} files, ${guarded.toLocaleString('en')} of them guarded`,
        times[when],
        times.bare,
        must,
      );
  }
}

function guards() {
  const cwd = everyGuard();
  const call = (tool_name, tool_input) => ({
    cwd,
    args: [CLI, 'hook'],
    input: JSON.stringify({ cwd, session_id: 'bench', tool_name, tool_input }),
  });
  const { bare, command, read } = medians(
    {
      bare: BARE,
      command: call('Bash', { command: 'git log --oneline | head > /dev/null' }),
      read: call('Read', { file_path: join(cwd, 'README.md') }),
    },
    41,
  );
  ratioRow('`hook`, before an ordinary command, with every guard on', command, bare, '2× or less');
  ratioRow('`hook`, before a Read, with every guard on', read, bare);
}

function audit() {
  const times = medians(
    {
      audit: { cwd: cookie(), args: [CLI, 'audit', '--since', '2000-01-01'] },
      check: { ...check(cookie()), status: 1 },
    },
    5,
  );
  ratioRow("`audit` of cookie's 464 commits, to one `check` of it", times.audit, times.check, '8× or less');
}

function largeChange() {
  const change = (count, more) => ({
    ...check(largeRepository(count), '--base', 'HEAD~', '--head', 'HEAD'),
    status: 1,
    ...more,
  });
  const warm = medians({ small: change(500), large: change(50_000) }, 11);
  ratioRow(
    'A 10-file change with polyfill lookups among 50,000 scripts, to the same among 500',
    warm.large,
    warm.small,
    '1.5× or less',
  );
  const cold = medians({ small: change(500, UNCACHED), large: change(50_000, UNCACHED) }, 3);
  ratioRow('The same without the cache', cold.large, cold.small);
}

function realProject() {
  const cwd = excalidraw(CLI);
  let count = 0;
  const edit = (name, old) => ({
    cwd,
    status: 2,
    args: [CLI, 'hook'],
    input: () => {
      const file_path = join(cwd, 'packages/excalidraw/components', name);
      const new_string = `AbortSignal.any([${Date.now() + count++}]);\n${old}`;
      return JSON.stringify({ cwd, tool_name: 'Edit', tool_input: { file_path, old_string: old, new_string } });
    },
  });
  const { bare, small, large } = medians(
    {
      bare: BARE,
      small: edit('SearchMenu.tsx', 'export const SearchMenu'),
      large: edit('App.tsx', 'export default App'),
    },
    7,
  );
  ratioRow('`hook`, a blocked edit of 24 KB of TSX in excalidraw, to `node -e 0`', small, bare, '10× or less');
  ratioRow('The same of its 450 KB file', large, bare, '25× or less');
  const run = (...args) => ({ ...check(cwd, ...args), status: 1, ...UNCACHED });
  const { one, whole } = medians({ one: run('--base', 'HEAD~'), whole: run() }, 1);
  ratioRow(
    'A one-file change with a finding there, without the cache, to a whole `check`',
    one,
    whole,
    '0.25× or less',
  );
}

function output() {
  const ours = (copies) => ({ ...check(bundledApp(copies), '--build-output', 'dist'), node: PEER_NODE, status: 1 });
  const flags = ['--module', '--checkFeatures', '--checkForPolyfills', '--browserslistQuery=safari 15'];
  const esCheck = peer(bundledApp(1), [0, 1], 'es-check/lib/cli/index.js', 'checkBrowser', 'dist/*.js', ...flags);
  const times = medians({ esCheck, one: ours(1), ten: ours(10) }, 3);
  ratioRow(
    '`check --build-output` of a 380 KB bundle, times faster than es-check',
    times.esCheck,
    times.one,
    '2× or more',
  );
  const memory = `${ms(times.ten)} and ${peakMegabytes(ours(10))} MB, against ${peakMegabytes(ours(1))} MB`;
  row('The same on a bundle of ten times the size', times.ten / times.one, '11× or less', memory);
}

function twentyEntries() {
  const cwd = guardedProject();
  const inSandbox = (command) => ({ node: 'bwrap', args: sandboxed(cwd, command) });
  const start = inSandbox(['node', `${INSIDE.product}/scripts/client/start.js`, INSIDE.client]);
  const times = medians({ test: inSandbox(TEST_COMMAND), start }, 5);
  ratioRow('`test` of twenty entries, to one start of Claude Code', times.test, times.start, '10× or less');
}

const PARTS = {
  check: wholeCheck,
  configuration,
  edits,
  shell,
  guards,
  audit,
  change: largeChange,
  project: realProject,
  output,
  test: twentyEntries,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(', ')}.`);

const peerVersion = String(spawnSync(PEER_NODE, ['--version']).stdout).trim();
console.log(
  `Node ${process.version} (${peerVersion} beside peers), ${availableParallelism()} cores, ${process.platform} ${process.arch}\n`,
);
console.log('| Work | Ratio | Target | Medians |\n|---|---|---|---|');
for (const name of chosen) PARTS[name]();
