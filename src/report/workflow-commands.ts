import type { Finding, Report } from '../core/report.js';
import { worstFirst } from '../core/verdict.js';
import { headline } from './markdown.js';
import { advice, coverage } from './phrases.js';
import { logLine } from './text-safety.js';

const escapeData = (text: string): string => logLine(text).replaceAll('%', '%25');
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

export function workflowCommand(
  name: string,
  properties: Record<string, string | number>,
  lines: readonly string[],
): string {
  const listed = Object.entries(properties).map(([key, value]) => `${key}=${escapeProperty(String(value))}`);
  return `::${name} ${listed.join(',')}::${lines.map(escapeData).join('%0A')}`;
}

/** A finding as the command that makes GitHub's runner annotate its line. It needs no token. */
export function annotationCommand(finding: Finding): string {
  const { severity, path, line, endLine, column, endColumn, rule, message, onlyInMerge } = finding;
  if (onlyInMerge)
    return workflowCommand(severity, { title: rule }, [`${path}:${line}: ${message}`, ...advice(finding)]);
  const place = { file: path, line, endLine, ...(line === endLine && { col: column, endColumn }) };
  return workflowCommand(severity, { ...place, title: rule }, [message, ...advice(finding)]);
}

/** The runner keeps the first ten of each severity, so the worst come first. */
export function formatWorkflowCommands(report: Report): string {
  const commands = report.findings
    .filter(({ counted }) => counted)
    .sort(worstFirst)
    .map(annotationCommand);
  return `${[...commands, ...coverage(report).map(logLine), `${headline(report)}.`].join('\n')}\n`;
}
