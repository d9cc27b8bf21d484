import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { largeRepository, libraries, packages } from './inputs.js';
import { medians, peakMegabytes } from './measure.js';

const CLI = join(import.meta.dirname, '../dist/cli.js');
const project = libraries(1);
const rows = [];
const ms = (value) => `${Math.round(value)} ms`;
const row = (work, ratio, must, detail) => rows.push(`| ${work} | ${ratio.toFixed(2)}× | ${must} | ${detail} |`);

const check = (cwd, ...args) => ({ cwd, args: [CLI, 'check', ...args] });
const peers = {
  eslint: {
    cwd: project,
    args: [join(packages(), 'eslint/bin/eslint.js'), '--no-inline-config', 'legacy'],
    status: [0, 1],
  },
  stylelint: {
    cwd: project,
    args: [join(packages(), 'stylelint/bin/stylelint.mjs'), 'legacy/**/*.css'],
    status: [0, 2],
  },
};
const whole = medians({ ...peers, ours: check(project), tenfold: check(libraries(10)) }, 5);
const [oursPeak, peersPeak] = [peakMegabytes(check(project)), Math.max(...Object.values(peers).map(peakMegabytes))];
row(
  '`check`, times faster than ESLint plus stylelint',
  (whole.eslint + whole.stylelint) / whole.ours,
  '4× or more, in less memory',
  `${ms(whole.ours)} and ${oursPeak} MB; they take ${ms(whole.eslint)} + ${ms(whole.stylelint)} and ${peersPeak} MB`,
);

function hook(path, replacement, more) {
  const edit = {
    file_path: join(project, path),
    old_string: 'var Tooltip = function',
    new_string: `${replacement} var Tooltip = function`,
  };
  return {
    cwd: project,
    args: [CLI, 'hook'],
    input: JSON.stringify({ cwd: project, tool_name: 'Edit', tool_input: edit }),
    ...more,
  };
}
const SCRIPT = 'legacy/0/bootstrap/js/tooltip.js';
const uncached = { env: { GUARDRAILS_CACHE: '0' } };
const hooks = medians(
  {
    bare: { args: ['-e', '0'] },
    clean: hook(SCRIPT, 'var added = 1;'),
    blocked: hook(SCRIPT, 'const added = 1;', { status: 2 }),
    unguarded: hook('src/app.js', 'const added = 1;'),
    cold: hook(SCRIPT, 'var added = 1;', uncached),
    coldUnguarded: hook('src/app.js', 'const added = 1;', uncached),
  },
  41,
);
const hookRow = (work, name, must) =>
  row(work, hooks[name] / hooks.bare, must, `${ms(hooks[name])}; a bare start takes ${ms(hooks.bare)}`);
hookRow('`hook`, a clean edit of a 21 KB script, to `node -e 0`', 'clean', '3× or less');
hookRow('`hook`, a blocked edit of it', 'blocked', '3× or less');
hookRow('`hook`, an unguarded file', 'unguarded', '2× or less');
hookRow('`hook`, the clean edit without the compile cache', 'cold', '');
hookRow('`hook`, the unguarded file without the compile cache', 'coldUnguarded', '');

/** The two hook calls around a shell command that changed nothing. */
function shellRows(where, cwd, must) {
  const call = (event) => ({ cwd, args: [CLI, 'hook'], input: JSON.stringify({ cwd, session_id: 'bench', ...event }) });
  const command = { tool_name: 'Bash', tool_input: { command: 'git log --oneline | head > /dev/null' } };
  const times = medians(
    {
      bare: { args: ['-e', '0'] },
      before: call(command),
      after: call({ hook_event_name: 'PostToolBatch', tool_calls: [command] }),
    },
    21,
  );
  for (const when of ['before', 'after'])
    row(
      `\`hook\`, ${when} a shell command${where}`,
      times[when] / times.bare,
      must,
      `${ms(times[when])}; a bare start takes ${ms(times.bare)}`,
    );
}
shellRows('', largeRepository(500), '2× or less');
shellRows(', among 50,000 files', largeRepository(50_000), '3× or less');

const change = (count) => ({ ...check(largeRepository(count), '--base', 'HEAD~', '--head', 'HEAD'), status: 1 });
const sizes = medians({ small: change(500), large: change(50_000) }, 15);
row(
  'A 10-file change among 50,000 files, to the same among 500',
  sizes.large / sizes.small,
  '2× or less',
  `${ms(sizes.large)} and ${ms(sizes.small)}`,
);
row(
  '`check` on ten times the input',
  whole.tenfold / whole.ours,
  '11× or less, under 512 MB',
  `${ms(whole.tenfold)} and ${peakMegabytes(check(libraries(10)))} MB`,
);

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores, ${process.platform} ${process.arch}\n`);
console.log(['| Work | Ratio | Target | Medians |', '|---|---|---|---|', ...rows].join('\n'));
