import type { Finding, Report } from '../core/report.js';
import { worstFirst } from '../core/verdict.js';
import { headline } from './markdown.js';
import { advice, coverage } from './phrases.js';
import { logLine } from './text-safety.js';

const escapeData = (text: string): string => logLine(text).replaceAll('%', '%25');
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/** A finding as the command that makes GitHub's runner annotate its line. It needs no token. */
export function annotationCommand(finding: Finding): string {
  const { severity, path, line, endLine, column, endColumn, rule, message, onlyInMerge } = finding;
  const help = advice(finding).map(escapeData).join('%0A');
  const columns = line === endLine ? `,col=${column},endColumn=${endColumn}` : '';
  if (onlyInMerge)
    return `::${severity} title=${escapeProperty(rule)}::${escapeData(`${path}:${line}: ${message}`)}%0A${help}`;
  return `::${severity} file=${escapeProperty(path)},line=${line},endLine=${endLine}${columns},title=${escapeProperty(rule)}::${escapeData(message)}%0A${help}`;
}

/** The runner keeps the first ten of each severity, so the worst come first. */
export function formatWorkflowCommands(report: Report): string {
  const commands = report.findings
    .filter(({ counted }) => counted)
    .sort(worstFirst)
    .map(annotationCommand);
  return `${[...commands, ...coverage(report).map(logLine), `${headline(report)}.`].join('\n')}\n`;
}
