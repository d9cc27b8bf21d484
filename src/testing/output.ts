// A run of tests as a terminal, an annotation and a job's summary show it.
import { groupBy } from '../core/collections.js';
import { listOf, plural } from '../core/wording.js';
import type { painter } from '../report/terminal.js';
import { logLine, markdownText, withinBytes } from '../report/text-safety.js';
import { workflowCommand } from '../report/workflow-commands.js';
import type { TestReport, TestResult } from './trial.js';

type Paint = ReturnType<typeof painter>;

/** GitHub drops a summary of more than a mebibyte. */
const MAX_SUMMARY_BYTES = 1_000_000;

const isDecision = (word: string): boolean => /^(blocked|asked|allowed)$/.test(word);

/** What happened, in the order in which a reader needs it. */
function storyOf({ passed, expect, outcome, by, details, findings }: TestResult): string[] {
  const instead =
    !passed && isDecision(outcome) ? [`It was ${outcome}${by ? ` by ${by}` : ''}, and should be ${expect}.`] : [];
  return [
    ...instead,
    ...details,
    ...findings.map(({ path, line, rule, message }) => `${path}:${line} [${rule}]: ${message}`),
  ];
}

export function resultLines(result: TestResult, paint: Paint): string {
  const { passed, name, by, path, line, warnings } = result;
  const aside = passed
    ? by && !name.includes(by)
      ? `by ${by}`
      : ''
    : name.includes(`${path}:${line}`)
      ? ''
      : `${path}:${line}`;
  return [
    `${passed ? paint('green', '✔') : paint('red', '✖')} ${logLine(name)}${aside && ` ${paint('dim', logLine(passed ? aside : `(${aside})`))}`}`,
    ...storyOf(result).map((text) => logLine(`    ${text}`)),
    ...warnings.map((text) => `    ${paint('yellow', 'Warning:')} ${logLine(text)}`),
    '',
  ].join('\n');
}

function headlineOf({ tests, untested, client }: TestReport): string {
  const failed = tests.filter(({ passed }) => !passed).length;
  const warned = tests.filter(({ warnings }) => warnings.length > 0).length;
  const counts = [
    ...(failed > 0 ? [`${failed} failed`] : []),
    ...(tests.length > failed
      ? [`${tests.length - failed} passed${warned > 0 ? ` (${plural(warned, 'warning')})` : ''}`]
      : []),
    ...(untested.length > 0 ? [`${untested.length} not tested`] : []),
  ];
  return tests.length === 0
    ? `Ran no test: there is no entry under \`tests\`, and nothing in the set-up that a trial shows. \`--record\` adds a starter set.`
    : `${failed > 0 ? 'Failed' : 'Passed'}: ${listOf(counts)}, in Claude Code ${client}.`;
}

export function closingLines(report: TestReport, paint: Paint): string {
  const untested = [...groupBy(report.untested, ({ reason }) => reason)].flatMap(([reason, some]) => [
    ...some.map(({ name }) => `${paint('yellow', '○')} ${logLine(name)}`),
    logLine(`    Not tested: ${reason}`),
  ]);
  const mark = report.tests.length === 0 ? '' : report.passed ? paint('green', '✔ ') : paint('red', '✖ ');
  return [...untested, '', ...report.notes.map(logLine), mark + logLine(headlineOf(report)), ''].join('\n');
}

export const annotationsOf = ({ tests }: TestReport): string =>
  tests
    .filter(({ passed, warnings }) => !passed || warnings.length > 0)
    .map((result) => {
      const { passed, path, line, name, warnings } = result;
      return `${workflowCommand(passed ? 'warning' : 'error', { file: path, line, title: 'guardrails test' }, [name, ...storyOf(result), ...warnings])}\n`;
    })
    .join('');

export function summaryOf(report: TestReport): string {
  const row = (...cells: string[]): string =>
    `| ${cells.map((cell) => markdownText(cell).replace(/(?<!\\)\|/g, '\\|')).join(' | ')} |`;
  const rows = [
    ...report.tests
      .toSorted((a, b) => Number(a.passed) - Number(b.passed))
      .map((result) =>
        row(
          result.passed ? '✔' : '✖',
          result.name,
          result.outcome,
          result.by ?? '',
          [...storyOf(result), ...result.warnings].join(' '),
        ),
      ),
    ...report.untested.map(({ name, reason }) => row('○', name, 'not tested', '', reason)),
  ];
  const table =
    rows.length > 0 ? [['| | Test | Outcome | By | Details |', '|---|---|---|---|---|', ...rows].join('\n')] : [];
  const parts = ['## Guardrails test', ...[headlineOf(report), ...report.notes].map(markdownText), ...table];
  return `${withinBytes(parts.join('\n\n'), MAX_SUMMARY_BYTES)}\n`;
}
