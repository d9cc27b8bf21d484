import type { Finding, Report } from '../core/report.js';
import { worstFirst } from '../core/verdict.js';
import { headline } from './markdown.js';
import { coverage } from './phrases.js';
import { logLine } from './text-safety.js';

const escapeData = (text: string): string => logLine(text).replaceAll('%', '%25');
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/** A finding as the command that makes GitHub's runner annotate its line. It needs no token. */
export function annotationCommand({
  severity,
  path,
  line,
  endLine,
  column,
  endColumn,
  rule,
  message,
  help,
  onlyInMerge,
}: Finding): string {
  const columns = line === endLine ? `,col=${column},endColumn=${endColumn}` : '';
  if (onlyInMerge)
    return `::${severity} title=${escapeProperty(rule)}::${escapeData(`${path}:${line}: ${message}`)}%0A${escapeData(help)}`;
  return `::${severity} file=${escapeProperty(path)},line=${line},endLine=${endLine}${columns},title=${escapeProperty(rule)}::${escapeData(message)}%0A${escapeData(help)}`;
}

/** The runner keeps the first ten of each severity, so the worst come first. */
export function formatWorkflowCommands(report: Report): string {
  const commands = report.findings
    .filter(({ counted }) => counted)
    .sort(worstFirst)
    .map(annotationCommand);
  return `${[...commands, ...coverage(report).map(logLine), `${headline(report)}.`].join('\n')}\n`;
}
