import pinned from '../../testing/client/pinned.json' with { type: 'json' };
import type { Runtime } from './runtime.js';
import { CHECKOUT_STEP } from './templates.js';

export const TEST_WORKFLOW_FILE = '.github/workflows/guardrails-test.yml';

const INSTALLERS = Object.entries({
  'package-lock.json': 'npm ci',
  'pnpm-lock.yaml': 'corepack pnpm install --frozen-lockfile',
  'yarn.lock': 'corepack yarn install --frozen-lockfile',
  'package.json': 'npm install',
});

/** A workflow of its own, since it runs the change's hooks. */
export function testWorkflowText({ folder = '', origin }: Runtime, paths: readonly string[]): string {
  const [, holder = ''] = /^(.*\/)node_modules\/[^/]+$/.exec(folder) ?? [];
  const installs = [...new Set(['', holder])].flatMap((start) => {
    const [, installer] = INSTALLERS.find(([name]) => paths.includes(start + name)) ?? [];
    return installer
      ? `      - run: ${installer}\n${start && `        working-directory: ${JSON.stringify(start)}\n`}`
      : [];
  });
  const cli = folder
    ? `${folder}/dist/cli.js`.replace(/.* .*/, "'$&'")
    : '"$RUNNER_TEMP"/node_modules/guardrails-check/dist/cli.js';
  const ours = folder ? '' : ` github:${origin?.replace('@', '#')}`;
  return `name: Guardrails test

# This job runs the pull request's hooks. Give it no secrets, and never use pull_request_target.
on:
  pull_request:
  merge_group:

permissions:
  contents: read

concurrency:
  group: guardrails-test-\${{ github.ref }}
  cancel-in-progress: true

jobs:
  guardrails-test:
    name: guardrails-test
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
${CHECKOUT_STEP}
      # Install here whatever else the hooks need.
${installs.join('')}      - name: Install Claude Code
        run: npm install --ignore-scripts --prefix "$RUNNER_TEMP" @anthropic-ai/claude-code@${pinned.version}${ours}
      - name: Test the guardrails
        run: node ${cli} test --format github --claude "$RUNNER_TEMP/node_modules/@anthropic-ai/claude-code-linux-x64/claude"
`;
}
