// Checks the pull request in examples/ with the committed bundle. It needs only Node and git.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const cwd = mkdtempSync(join(tmpdir(), 'guardrails-demo-'));
const settings = [
  'user.name=Demo',
  'user.email=demo@example.com',
  'commit.gpgsign=false',
  'core.hooksPath=none',
  'core.autocrlf=false',
];
const git = (...args) => execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], { cwd });

try {
  git('init', '-q');
  for (const side of ['base', 'head']) {
    const from = join(root, 'examples/pull-request', side);
    for (const name of readdirSync(from))
      cpSync(join(from, name), join(cwd, name === 'legacy' ? name : `.${name}`), { recursive: true });
    git('add', '-Af');
    git('commit', '-qm', side);
  }
  for (const [title, format] of [
    ['The findings', 'text'],
    ['The summary, as the Action posts it', 'markdown'],
  ]) {
    const args = ['check', '--base', 'HEAD~', '--head', 'HEAD', '--format', format];
    console.log(`\n# ${title}\n$ guardrails ${args.join(' ')}\n`);
    // The example is meant to fail the gate, so any other outcome is a fault.
    if (spawnSync(process.execPath, [join(root, 'dist/cli.js'), ...args], { cwd, stdio: 'inherit' }).status !== 1)
      process.exitCode = 1;
  }
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
