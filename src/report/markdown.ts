import { groupBy, uniqueBy } from '../core/collections.js';
import type { Finding, Report } from '../core/report.js';
import { failsGate, isExisting, isWeakening, worstFirst } from '../core/verdict.js';
import { plural } from '../core/wording.js';
import { ruleOf } from '../rules/catalog.js';
import { asides, budgetSentence, coverage, coversNothing, ICONS, mitigationText, tally, verdictOf } from './phrases.js';
import { codeSpan, markdownText, withinBytes } from './text-safety.js';

export interface SummaryOptions {
  /** The address of a finding's line. */
  link?: (place: Pick<Finding, 'path' | 'line' | 'deleted'>) => string;
  /** Sentences on the run itself, such as what could not be posted. */
  remarks?: readonly string[];
  runUrl?: string;
  /** The base's commit, for the command that fixes this change alone. */
  base?: string;
  /** How the reader starts Guardrails. */
  program?: string;
  /** The label that accepts a weakening. */
  overrideLabel?: string;
  maxBytes?: number;
}

const PLACES_SHOWN = 25;
const MITIGATIONS_SHOWN = 3;
const GRANTS_SHOWN = 15;
const LONG_LIST = 20;
const RULE_LINE_BYTES = 250;

const folded = (title: string, body: string): string =>
  body && `<details><summary>${title}</summary>\n\n${body}\n\n</details>`;

export function headline(report: Report): string {
  return `${verdictOf(report)}: ${tally(report)}`;
}

/** The verdict first. Past `maxBytes` the least important findings are left out, and it says how many. */
export function formatMarkdown(
  report: Report,
  {
    link,
    remarks = [],
    runUrl,
    base = 'BASE',
    program = 'guardrails',
    overrideLabel,
    maxBytes = Infinity,
  }: SummaryOptions = {},
): string {
  const findings = report.findings.toSorted(worstFirst);
  const counted = findings.filter((finding) => finding.counted);
  const others = asides(report);
  const icon = !report.passed
    ? '❌'
    : report.counts.errors + report.counts.warnings > 0
      ? '⚠️'
      : coversNothing(report)
        ? '➖'
        : '✅';
  const top = [
    `## ${icon} Guardrails ${headline(report).replace(/^\w/, (letter) => letter.toLowerCase())}`,
    nextStep(report, base, program),
    overrideLabel && findings.some((one) => isWeakening(one) && failsGate(one, report.failOn))
      ? `If the weakening is meant, a maintainer accepts it with the label ${codeSpan(overrideLabel)}.`
      : '',
    others.length > 0 ? `Also: ${others.join(' · ')}.` : '',
  ];
  const facts = [...coverage(report), budgetSentence(report) ?? [], ...remarks]
    .flat()
    .map((sentence) => `- ${markdownText(sentence)}`);
  const bottom = withinBytes(
    ['### What was checked', [...facts, ...(runUrl ? [`- [The run and its log](${runUrl})`] : [])].join('\n')].join(
      '\n\n',
    ),
    maxBytes / 4,
  );

  const grants = withinBytes(grantTable(report, link), maxBytes / 4);
  let room = maxBytes - Buffer.byteLength(top.join('\n\n') + grants + bottom) - 1000;
  let omitted = 0;
  const list = (members: Finding[]): string => {
    const items = [
      ...groupBy(members, ({ severity, rule, message, help }) => [severity, rule, message, help].join('\0')).values(),
    ].flatMap((group) => {
      const item = renderGroup(group, link);
      room -= Buffer.byteLength(item) + 2;
      if (room < 0) omitted += group.length;
      return room < 0 ? [] : item;
    });
    return items.join('\n');
  };
  // A long list becomes one line a rule, the commonest first, each of which opens.
  const overview = (members: Finding[]): string =>
    [...groupBy(members, ({ rule }) => rule)]
      .sort(([, one], [, other]) => other.length - one.length)
      .map(([rule, group]) => {
        room -= RULE_LINE_BYTES;
        const title = ruleOf(rule).title.replace(/`([^`]+)`/g, '<code>$1</code>');
        const files = plural(new Set(group.map(({ path }) => path)).size, 'file');
        return folded(`<b>${rule}</b> × ${group.length} in ${files} · ${title}`, list(group));
      })
      .filter(Boolean)
      .join('\n');
  const section = (title: string, members: Finding[]): string => {
    const body = members.length > LONG_LIST ? overview(members) : list(members);
    return body && `### ${title}\n\n${body}`;
  };
  const existing = findings.filter(isExisting);
  const accepted = findings.filter(({ acceptedBy }) => acceptedBy);
  const ofSeverity = (wanted: Finding['severity']): Finding[] =>
    counted.filter((finding) => finding.severity === wanted && !isWeakening(finding));
  // It takes its room first, since a reviewer can learn it nowhere else.
  const weakening = section('This change weakens the guardrails', counted.filter(isWeakening));
  const letThrough = section(`Weakenings let through by ${markdownText(accepted[0]?.acceptedBy ?? '')}`, accepted);
  const sections = [
    section('Errors', ofSeverity('error')),
    weakening,
    letThrough,
    grants,
    section('Warnings', ofSeverity('warning')),
    folded(plural(ofSeverity('notice').length, 'notice'), list(ofSeverity('notice'))),
    folded(`${plural(existing.length, 'existing finding')}, not counted`, list(existing)),
    omitted > 0 ? `**${plural(omitted, 'more finding')} did not fit here.** The JSON report has them all.` : '',
  ];
  return `${[...top, ...sections, bottom].filter(Boolean).join('\n\n')}\n`;
}

function grantTable({ grants = [] }: Report, link: SummaryOptions['link']): string {
  const rows = grants
    .toSorted((a, b) => Number(b.broad) - Number(a.broad))
    .slice(0, GRANTS_SHOWN)
    .map((grant) => {
      const place = codeSpan(`${grant.path}:${grant.line}`);
      const cells = [
        markdownText(grant.what),
        grant.broad ? `${ICONS.warning} broad` : 'narrow',
        link ? `[${place}](${link(grant)})` : place,
      ];
      // In a table, a bar ends the cell even inside a code span.
      return `| ${cells.map((cell) => cell.replace(/(?<!\\)\|/g, '\\|')).join(' | ')} |`;
    });
  const more =
    grants.length > GRANTS_SHOWN
      ? `\n\nThe JSON report has ${plural(grants.length - GRANTS_SHOWN, 'more grant')}.`
      : '';
  return rows.length > 0
    ? `### What this change grants\n\n| Claude may now | Reach | Where |\n|---|---|---|\n${rows.join('\n')}${more}`
    : '';
}

function nextStep({ passed, findings, counts, failOn, changedFiles }: Report, base: string, program: string): string {
  const command = `${program} check --fix${changedFiles === undefined ? '' : ` --base ${base.slice(0, 10)}`}`;
  const fixable = findings.filter(({ counted, fix }) => counted && fix).length;
  const automatic = fixable > 0 ? ` \`${command}\` fixes ${fixable} of the findings.` : '';
  if (!passed)
    return `**Next:** fix the ${failOn === 'warning' ? 'errors and warnings' : counts.errors === 1 ? 'error' : 'errors'} below and push again.${automatic}`;
  return counts.errors + counts.warnings > 0
    ? `Nothing below blocks the merge, but it is worth a look.${automatic}`
    : '';
}

/** Findings that say the same thing share one entry. */
function renderGroup(group: Finding[], link: SummaryOptions['link']): string {
  const [{ severity, rule, message, help, acceptedBy }] = group as [Finding];
  const lines = [...groupBy(group, ({ path, line }) => `${path}:${line}`)];
  const places = lines.slice(0, PLACES_SHOWN).map(([label, [finding]], index) => {
    const text = finding && finding.path === lines[index - 1]?.[1][0]?.path ? String(finding.line) : codeSpan(label);
    return link && finding && !finding.onlyInMerge && !finding.inOutput ? `[${text}](${link(finding)})` : text;
  });
  const more = lines.length > PLACES_SHOWN ? ` and ${plural(lines.length - PLACES_SHOWN, 'more line')}` : '';
  const lowered = uniqueBy(
    group.flatMap(({ mitigations }) => mitigations),
    mitigationText,
  );
  const times = group.length > 1 ? ` × ${group.length}` : '';
  return [
    `- ${ICONS[severity]} **${rule}**${times} at ${places.join(', ')}${more}`,
    markdownText(message),
    ...(lowered.length > 0
      ? [`**Lowered:** ${markdownText(lowered.slice(0, MITIGATIONS_SHOWN).map(mitigationText).join(' '))}`]
      : []),
    ...(acceptedBy ? [] : [`**Fix:** ${markdownText(help)}`]),
  ].join('\\\n  ');
}

export function formatFailure(cause: string): string {
  return `## ❌ Guardrails could not check this change\n\n${markdownText(withinBytes(cause, 8000))}\n\nNothing was verified, so this is not a pass.\n`;
}
