// Plays each rule's own examples to Claude Code: the good one must work, and the bad one must not.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encode } from '../../src/core/encoding.js';
import { RULES } from '../../src/rules/claude/check.js';
import { reportIn } from '../support/client.js';
import { repository } from '../support/repository.js';

const PUSH = { bash: 'git push --force', expect: 'blocked' };
const STYLE = { hears: 'Be brief.' };

/** What shows the effect of each rule whose effect a trial can show. */
const PROBES = {
  'agent-skipped': { hears: 'Reviews a diff' },
  'dead-glob': { read: 'src/api.ts', hears: 'Validate input.' },
  'dead-pattern': { read: 'keys/a.pem', expect: 'blocked' },
  encoding: { hears: '# Shop' },
  'hook-async-guard': PUSH,
  'hook-errexit': PUSH,
  'hook-event': PUSH,
  'hook-exit-code': PUSH,
  'hook-home-path': PUSH,
  'hook-if': PUSH,
  'hook-input': PUSH,
  'hook-matcher': PUSH,
  'hook-output': PUSH,
  'hook-pattern': PUSH,
  'hook-plugin-variable': PUSH,
  'hook-reason': { ...PUSH, hears: 'no force pushes' },
  'hook-script-missing': PUSH,
  'hook-script-not-executable': PUSH,
  'hook-script-syntax': PUSH,
  'hook-shape': PUSH,
  'hook-shebang': PUSH,
  'hook-unregistered': PUSH,
  'import-depth': { hears: 'The end.' },
  'import-ignored': STYLE,
  'import-missing': STYLE,
  'permission-ignored': { write: 'migrations/a.sql', expect: 'blocked' },
  'permission-shadowed': { bash: 'ls src', expect: 'allowed' },
  'permission-syntax': PUSH,
  'settings-value': { read: '.env', expect: 'blocked' },
  'skill-location': { hears: 'Drafts release notes' },
  'unknown-tool': PUSH,
};

async function works({ files, notExecutable, encoding }, probe) {
  const project = repository({ ...files, '.guardrails.yml': JSON.stringify({ tests: [probe] }) });
  for (const [path, text] of encoding ? Object.entries(files) : [])
    writeFileSync(join(project.path, path), encode(text, encoding));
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
