import type { Mitigation } from '../core/evidence.js';
import type { Finding, Report } from '../core/report.js';
import type { Severity } from '../core/rule.js';
import { code, listOf, plural } from '../core/wording.js';

export const ICONS: Record<Severity, string> = { error: '❌', warning: '⚠️', notice: '💡' };

export const mitigationText = ({ reason, path, line }: Mitigation): string =>
  `${reason} (${code(`${path}:${line}`, 200)}).`;

/** Why a finding is a warning and no error. It is empty for one that nothing lowered. */
export const lowering = ({ mitigations }: Finding): string => mitigations.map(mitigationText).join(' ');

/** What a format with one text for a finding says after the message. */
export const advice = (finding: Finding): string[] => [
  ...(finding.mitigations.length > 0 ? [`Lowered to a warning: ${lowering(finding)}`] : []),
  finding.help,
];

/** Nothing failed, because no rule had a file to look at. */
export const coversNothing = ({ passed, checked, output, findings }: Report): boolean =>
  passed && !output && findings.length === 0 && Object.values(checked).every((count) => count === 0);

export const verdictOf = (report: Report): string =>
  coversNothing(report) ? 'Checked no file' : report.passed ? 'Passed' : 'Failed';

/** Such as "2 new errors and 1 new warning", or "no new errors or warnings". */
export function tally(report: Report): string {
  const { counts, scope, changedFiles } = report;
  if (coversNothing(report))
    return changedFiles === undefined
      ? 'the policy covers none here'
      : 'the change touches none that the policy covers';
  const kind = changedFiles !== undefined && scope === 'new' ? 'new ' : '';
  const parts = [[counts.errors, 'error'] as const, [counts.warnings, 'warning'] as const].flatMap(([count, noun]) =>
    count > 0 ? plural(count, kind + noun) : [],
  );
  return parts.length > 0 ? listOf(parts) : `no ${kind}errors or warnings`;
}

/** What else the check saw, such as "3 fixed". */
export function asides({ counts }: Report): string[] {
  const { notices, existing, fixed, suppressed } = counts;
  return [
    notices > 0 && plural(notices, 'notice'),
    fixed > 0 && `${fixed} fixed`,
    existing > 0 && `${existing} existing, not counted`,
    suppressed > 0 && `${suppressed} suppressed`,
  ].filter((part) => part !== false);
}

/** Sentences that say what was checked, and which legacy paths applied. */
export function coverage({ checked, changedFiles, legacy, output = [], leftOut, unread, notes }: Report): string[] {
  const kinds = [
    plural(checked.legacy, 'legacy file'),
    plural(checked.configuration, 'configuration file'),
    ...(checked.team > 0 ? [`${plural(checked.team, 'file')} under the team's own rules`] : []),
  ];
  const globs = (list: string[]): string => list.map((glob) => code(glob)).join(', ');
  return [
    `Checked ${listOf(kinds)}${changedFiles === undefined ? '' : `, for a change to ${plural(changedFiles, 'file')}`}.`,
    ...legacy.map(
      ({ paths, ignore, within, targets, resolved, origin }) =>
        `Legacy paths: ${globs(paths)}${within ? ` within ${globs(within)}` : ''}${ignore.length > 0 ? ` except ${globs(ignore)}` : ''}, for ${listOf(targets)}${resolved ? ` (at the oldest ${listOf(resolved)})` : ''}, from ${origin.startsWith('the ') ? origin : code(origin)}.`,
    ),
    ...output.map(
      ({ folder, files, targets }) =>
        `Build output: ${plural(files, 'file')} in ${code(folder, 200)}, for ${listOf(targets)}.`,
    ),
    ...(leftOut
      ? [
          `Left out, since no page loads them: ${plural(leftOut, 'file')} named as tests or as the configuration of tools.`,
        ]
      : []),
    ...(unread
      ? [
          `Not checked, since no parser here reads them: ${listOf(Object.entries(unread).map(([type, count]) => plural(count, `${code(type)} file`)))} in the legacy paths.`,
        ]
      : []),
    ...notes,
  ];
}

export function budgetSentence({ contextBudget }: Report): string | undefined {
  if (!contextBudget) return undefined;
  const { before, after } = contextBudget;
  return `Loaded at every start of Claude Code: ${plural(before.lines, 'line')} (about ${plural(before.tokens, 'token')}) before, ${plural(after.lines, 'line')} (about ${plural(after.tokens, 'token')}) after.`;
}
