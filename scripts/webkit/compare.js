// Holds the API and CSS verdicts for iOS 9.3 against QtWebKit 5.212, a WebKit of early 2016, and lists disagreements.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Script } from '../../build/analysis/js/script.js';
import { DEFAULT_TARGET, parseTarget } from '../../build/compat/browsers.js';
import { apiProblems } from '../../build/rules/api/check.js';
import { checkStyle } from '../../build/rules/css/check.js';
import { parseScript } from '../../build/syntax/javascript.js';
import { probesFor, programFor } from './probes.js';

// The system's own, which is the one that sees the packages of apt.
const PYTHON = '/usr/bin/python3';
const PACKAGE = 'python3-pyqt5.qtwebkit';

function install() {
  if (spawnSync(PYTHON, ['-c', 'import PyQt5.QtWebKitWidgets']).status === 0) return;
  if (spawnSync('apt-get', ['--version']).status !== 0)
    throw new Error(`QtWebKit is installed with apt (${PACKAGE}). Run this on Debian 12 or Ubuntu 24.04.`);
  for (const words of [['update'], ['install', '-y', PACKAGE]]) {
    const [command, ...rest] = [...(process.getuid() === 0 ? [] : ['sudo']), 'apt-get', ...words];
    execFileSync(command, rest, { stdio: 'inherit' });
  }
}

const group = { targets: [parseTarget(DEFAULT_TARGET)], ecmaVersion: 5 };

function claimsAbout({ script, style }) {
  return script ? apiProblems(new Script(script, group, parseScript(script, 5))) : checkStyle(style, group);
}

install();
const probes = probesFor(group.targets);
const output = execFileSync(PYTHON, [join(import.meta.dirname, 'run.py')], {
  input: programFor(probes),
  encoding: 'utf8',
  stdio: 'pipe',
});
const answers = JSON.parse(output);
const unknown = new Set(probes.filter((_, at) => !answers[at]).map(({ label }) => label));
const judged = probes
  .map((probe, at) => ({ ...probe, works: answers[at], claims: claimsAbout(probe) }))
  // A ban by policy is no claim about the engine, and a keyword of a missing property says nothing new.
  .filter(
    ({ claims, property }) => !claims.some(({ message }) => message.includes('banned')) && !unknown.has(property),
  );
const sections = {
  'Errors, though QtWebKit has it': ({ works, claims }) => works && claims.some(({ severity }) => severity === 'error'),
  'Other findings, though QtWebKit has it': ({ works, claims }) =>
    works && claims.length > 0 && claims.every(({ severity }) => severity !== 'error'),
  'Passed, though QtWebKit lacks it': ({ works, claims }) => !works && claims.length === 0,
};
let disagreements = 0;
for (const [title, belongs] of Object.entries(sections)) {
  const labels = judged.filter(belongs).map(({ label }) => label);
  disagreements += labels.length;
  console.log(`${title} (${labels.length}):\n${labels.map((label) => `  ${label}\n`).join('')}`);
}
console.log(`${judged.length - disagreements} of ${judged.length} verdicts agree.`);
