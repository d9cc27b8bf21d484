import { groupBy } from '../core/collections.js';
import type { Finding, Report } from '../core/report.js';
import type { Severity } from '../core/rule.js';
import { plural } from '../core/wording.js';
import { asides, budgetSentence, coverage, coversNothing, lowering, tally, verdictOf } from './phrases.js';
import { logLine } from './text-safety.js';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 } as const;
const COLOURS = { error: 'red', warning: 'yellow', notice: 'blue' } as const satisfies Record<
  Severity,
  keyof typeof STYLES
>;

const LONG_LIST = 20;

export type Paint = (style: keyof typeof STYLES, text: string) => string;

export function painter(useColour: boolean): Paint {
  return (style, text) => (useColour ? `\x1B[${STYLES[style]}m${text}\x1B[0m` : text);
}

export function formatTerminal(report: Report, useColour = false): string {
  const paint = painter(useColour);
  const prose = (text: string): string =>
    useColour ? logLine(text).replace(/`([^`]+)`/g, (_, inner: string) => paint('cyan', inner)) : logLine(text);
  const counted = report.findings.filter((finding) => finding.counted);
  const lines: string[] = [];
  for (const findings of groupBy(counted, ({ path }) => path).values()) {
    // In one file, advice that was just given is not given again.
    const given = new Set<string>();
    for (const finding of findings) {
      const { path, line, column, severity, rule, status, message, help } = finding;
      const tags = [rule, ...(status === 'existing' ? ['existing'] : [])].join(', ');
      lines.push(
        `${paint('bold', logLine(`${path}:${line}:${column}`))} ${paint(COLOURS[severity], severity)} ${paint('dim', `[${tags}]`)}`,
        `  ${prose(message)}`,
        ...frame(finding, paint),
      );
      if (finding.mitigations.length > 0) lines.push(`  ${paint('yellow', 'Lowered:')} ${prose(lowering(finding))}`);
      if (!given.has(help)) lines.push(`  ${paint('green', 'Fix:')} ${prose(help)}`);
      given.add(help);
      lines.push('');
    }
  }
  for (const { path, line, message, acceptedBy } of report.findings)
    if (acceptedBy) lines.push(prose(`Let through by ${acceptedBy}: ${path}:${line}: ${message}`));
  for (const { path, line, what, broad } of report.grants ?? [])
    if (!broad) lines.push(prose(`New grant: ${path}:${line}: ${what}.`));
  const others = asides(report);
  const verdict = coversNothing(report)
    ? paint('yellow', verdictOf(report))
    : report.passed
      ? paint('green', '✔ Passed')
      : paint('red', '✖ Failed');
  const fixable = counted.filter(({ fix, makeExecutable }) => fix ?? makeExecutable).length;
  lines.push(
    ...[...coverage(report), budgetSentence(report) ?? []].flat().map((sentence) => paint('dim', logLine(sentence))),
    '',
  );
  lines.push(`${paint('bold', verdict)}: ${tally(report)}${others.length > 0 ? ` (${others.join('; ')})` : ''}.`);
  if (counted.length > LONG_LIST) {
    const byRule = [...groupBy(counted, ({ rule }) => rule)].sort(([, one], [, other]) => other.length - one.length);
    lines.push(
      `Most often: ${byRule
        .slice(0, 5)
        .map(([rule, group]) => `${rule} × ${group.length}`)
        .join(', ')}.`,
    );
  }
  if (fixable > 0) lines.push(prose(`\`--fix\` fixes ${plural(fixable, 'finding')}.`));
  return `${lines.join('\n')}\n`;
}

function frame({ line, column, endLine, endColumn, excerpt, severity }: Finding, paint: Paint): string[] {
  if (excerpt.text.trim() === '') return [];
  const offset = column - excerpt.column;
  const before = logLine(excerpt.text.slice(0, offset));
  const marked = logLine(excerpt.text.slice(offset, endLine === line ? endColumn - excerpt.column : undefined));
  const gutter = (label: string): string => paint('dim', `  ${label.padStart(Math.max(4, String(line).length))} │ `);
  const lead = excerpt.column > 1 ? '…' : '';
  const source = gutter(String(line)) + lead + logLine(excerpt.text);
  return marked === ''
    ? [source]
    : [source, gutter('') + ' '.repeat(widthOf(lead + before)) + paint(COLOURS[severity], '^'.repeat(widthOf(marked)))];
}

/** East Asian characters and emoji take two cells, and combining marks none. */
function widthOf(text: string): number {
  return text.replace(/[\p{M}\u200B]/gu, '').replace(/[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uFF00-\uFF60]/g, '  ')
    .length;
}
