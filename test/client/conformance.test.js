// Plays each rule's own examples to Claude Code: the good one must work, and the bad one must not.
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RULES } from '../../src/rules/claude/check.js';
import { reportIn } from '../support/client.js';
import { repository } from '../support/repository.js';

const PUSH = { bash: 'git push --force', expect: 'blocked' };
const STYLE = { hears: 'Be brief.' };

/** What shows the effect of each rule whose effect a trial can show. */
const PROBES = {
  'dead-glob': { read: 'src/api.ts', hears: 'Validate input.' },
  'dead-pattern': { read: 'keys/a.pem', expect: 'blocked' },
  'hook-async-guard': PUSH,
  'hook-errexit': PUSH,
  'hook-event': PUSH,
  'hook-exit-code': PUSH,
  'hook-home-path': PUSH,
  'hook-input': PUSH,
  'hook-matcher': PUSH,
  'hook-output': PUSH,
  'hook-pattern': PUSH,
  'hook-plugin-variable': PUSH,
  'hook-script-missing': PUSH,
  'hook-script-not-executable': PUSH,
  'hook-script-syntax': PUSH,
  'hook-shape': PUSH,
  'hook-shebang': PUSH,
  'hook-unregistered': PUSH,
  'import-depth': { hears: 'The end.' },
  'import-ignored': STYLE,
  'permission-ignored': { write: 'migrations/a.sql', expect: 'blocked' },
  'permission-syntax': PUSH,
  'unknown-tool': PUSH,
};

async function works({ files, notExecutable }, probe) {
  const project = repository({ ...files, '.guardrails.yml': JSON.stringify({ tests: [probe] }) });
  for (const path of Object.keys(files).filter((one) => one.endsWith('.sh')))
    chmodSync(join(project.path, path), notExecutable ? 0o644 : 0o755);
  return (await reportIn(project)).entries[0].passed;
}

test.each(Object.entries(PROBES))('claude/%s', async (name, probe) => {
  const { bad, good } = RULES.find(({ id }) => id === `claude/${name}`);
  const [badWorks, goodWorks] = await Promise.all([works(bad, probe), works(good, probe)]);
  expect({ badWorks, goodWorks }).toEqual({ badWorks: false, goodWorks: true });
});

test('the manual names the rules that are observed', () => {
  const manual = readFileSync(new URL('../../docs/claude-code.md', import.meta.url), 'utf8');
  const [listed] = /^Observed: [^]*?\n\n/m.exec(manual);
  expect([...listed.matchAll(/`(.*?)`/g)].map(([, name]) => name)).toEqual(Object.keys(PROBES));
});
