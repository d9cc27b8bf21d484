import { WEAKENINGS } from '../../core/verdict.js';
import type { Offer } from './guards.js';
import type { ChosenTargets } from './targets.js';

export const WORKFLOW_FILE = '.github/workflows/guardrails.yml';
const OVERRIDE_LABEL = 'guardrails-override';

export const CHECKOUT_STEP = `      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false`;

/** A key with a list, on one line where Prettier would leave it there. JSON's quoting is valid YAML. */
function listed(indent: string, key: string, items: readonly string[]): string[] {
  const quoted = items.map((item) => JSON.stringify(item));
  const line = `${indent}${key}: [${quoted.join(', ')}]`;
  return line.length <= 80
    ? [line]
    : [`${indent}${key}:`, ...quoted.map((item) => `${' '.repeat(indent.length)}  - ${item}`)];
}

const guardLines = ({ key, value }: Offer): string[] =>
  value === true ? [`  ${key}: true`] : listed('  ', key, value);

export interface NewGroup extends ChosenTargets {
  compiled?: true;
  polyfills?: string[];
  paths: string[];
  ignore: string[];
}

function groupLines(group: NewGroup): string[] {
  const { paths, ignore, targets = ['ios_saf 9.3'], origin, compiled, polyfills } = group;
  const isChosen = group.targets !== undefined;
  return [
    ...listed('  - ', 'paths', paths),
    ...(ignore.length > 0 ? listed('    ', 'ignore', ignore) : []),
    ...(isChosen && Array.isArray(targets) ? [`    # From ${origin.replace(/\s/g, ' ')}.`] : []),
    ...(Array.isArray(targets) ? listed('    ', 'targets', targets) : [`    targets: ${targets}`]),
    ...(compiled ? ['    compiled: true'] : isChosen ? ['    ecmaVersion: latest'] : []),
    ...(polyfills ? ['    # The README asks users for these.', ...listed('    ', 'polyfills', polyfills)] : []),
  ];
}

export function policyText(groups: readonly NewGroup[], offers: readonly Offer[], schema: string): string {
  const commented = (lines: string[]): string[] => lines.map((line) => `# ${line}`);
  const linesOf = (all: readonly NewGroup[]): string[] => ['legacy:', ...all.flatMap(groupLines)];
  const body =
    groups.length > 0
      ? linesOf(groups)
      : commented([
          'No legacy files yet. To guard some:',
          ...linesOf([{ paths: ['legacy/**'], ignore: [], origin: '' }]),
        ]);
  const guards = [
    offers.some(({ isTaken }) => isTaken) ? 'guards:' : '# guards:',
    ...offers.filter(({ isTaken }) => isTaken).flatMap(guardLines),
    ...commented(offers.filter(({ isTaken }) => !isTaken).flatMap(guardLines)),
  ];
  const levels = [
    `# A pull request that weakens the guardrails fails, until a maintainer gives it the label ${OVERRIDE_LABEL}.`,
    'rules:',
    ...WEAKENINGS.map((rule) => `  ${rule}: error`),
  ];
  const parts = [
    [`# yaml-language-server: $schema=${schema}`, 'version: 1'],
    body,
    ...(offers.length > 0 ? [guards] : []),
    levels,
  ];
  return `${parts.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

export function workflowText(action: string): string {
  return `name: Guardrails

# No path filter: a required check that is skipped stays pending for ever.
on:
  pull_request:
    types: [opened, synchronize, reopened, edited, labeled, unlabeled]
  merge_group:

permissions: {}

# Two runs at once could post the same comment twice.
concurrency:
  group: guardrails-\${{ github.ref }}
  cancel-in-progress: true

jobs:
  guardrails:
    name: guardrails
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: read
      pull-requests: write # For the inline comments.
      checks: write # For the report.
    steps:
${CHECKOUT_STEP}
      - name: Guardrails
        uses: ${action}
        with:
          override-label: ${OVERRIDE_LABEL}
`;
}
