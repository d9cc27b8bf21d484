import type { Report } from '../core/report.js';
import type { Level } from '../core/rule.js';
import { standsInHead, worstFirst } from '../core/verdict.js';
import { ruleOf } from '../rules/catalog.js';
import { VERSION } from '../version.js';
import { fingerprintOf } from './fingerprint.js';
import { advice, coverage } from './phrases.js';

const LEVELS: Record<Level, string> = { error: 'error', warning: 'warning', notice: 'note', off: 'none' };

/** GitHub refuses a run with more. */
const MAX_RESULTS = 25_000;

/** In a SARIF message, brackets make links and braces placeholders. */
const messageOf = (text: string): { text: string } => ({
  text: text.replace(/[[\]]/g, '\\$&').replace(/[{}]/g, '$&$&'),
});

const artifactAt = (path: string): object => ({
  uri: path.split('/').map(encodeURIComponent).join('/'),
  uriBaseId: '%SRCROOT%',
});

export function toSarif(report: Report): object {
  const all = report.findings.filter(standsInHead);
  const findings = all.length > MAX_RESULTS ? all.toSorted(worstFirst).slice(0, MAX_RESULTS) : all;
  const ids = [...new Set(findings.map(({ rule }) => rule))];
  const rules = ids.map(ruleOf).map(({ id, title, why, help, severity, source }) => ({
    id,
    shortDescription: { text: title },
    fullDescription: { text: why },
    help: { text: help },
    helpUri: source.startsWith('https://') ? source : undefined,
    defaultConfiguration: { level: LEVELS[severity] },
  }));
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: ids.indexOf(finding.rule),
    level: LEVELS[finding.severity],
    message: messageOf([finding.message, ...advice(finding)].join(' ')),
    baselineState: report.changedFiles === undefined ? undefined : finding.status === 'new' ? 'new' : 'unchanged',
    locations: [
      {
        physicalLocation: {
          artifactLocation: artifactAt(finding.path),
          region: {
            startLine: finding.line,
            startColumn: finding.column,
            endLine: finding.endLine,
            endColumn: finding.endColumn,
          },
        },
      },
    ],
    relatedLocations: finding.mitigations.map(({ reason, path, line }, id) => ({
      id,
      message: messageOf(reason),
      physicalLocation: { artifactLocation: artifactAt(path), region: { startLine: line } },
    })),
    partialFingerprints: { primaryLocationLineHash: `${fingerprintOf(finding)}:${finding.occurrence + 1}` },
  }));
  const omitted = all.length - findings.length;
  const sentences = [
    ...coverage(report),
    ...(omitted > 0 ? [`${omitted} findings are left out, past the limit of ${MAX_RESULTS}.`] : []),
  ];
  const toolExecutionNotifications = sentences.map((sentence) => ({ level: 'note', message: messageOf(sentence) }));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'Guardrails', version: VERSION, rules } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  };
}
