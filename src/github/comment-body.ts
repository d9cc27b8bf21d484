import { createHash } from 'node:crypto';
import { groupBy } from '../core/collections.js';
import type { Finding } from '../core/report.js';
import { code, listOf, plural } from '../core/wording.js';
import { fingerprintOf } from '../report/fingerprint.js';
import { ICONS, lowering } from '../report/phrases.js';
import { codeBlock, markdownText, withinBytes } from '../report/text-safety.js';
import { wayOut } from '../report/way-out.js';
import { ruleOf } from '../rules/catalog.js';
import type { Suggestion } from './suggestion.js';

const MAX_BODY_BYTES = 65_000;
const KINDS_SHOWN = 8;
/** A minified line can hold thousands. The rest are in the check run. */
export const MAX_FINDINGS_PER_COMMENT = 100;

/** Keeps two steps with different `check-name`s from retiring each other's comments. */
export function channelOf(checkName: string): string {
  return createHash('sha256').update(checkName).digest('hex').slice(0, 8);
}

const marker = (channel: string, content: string): string => `<!-- guardrails:v1 ${channel} ${content} -->`;

/** The fingerprints that a comment stands for. A retired comment has none. Only the very start of a body counts. */
export function readMarker(body: string, channel: string): string[] | undefined {
  const [, own, content = ''] = /^<!-- guardrails:v1 (\w+) ([\w,]+) -->/.exec(body) ?? [];
  return own === channel ? content.split(',').filter((item) => item !== 'fixed') : undefined;
}

/** What is wrong, what to write instead, why, and the way out, for the findings of one line, worst first. */
export function commentBody(findings: readonly Finding[], channel: string, suggestion?: Suggestion): string {
  const kinds = [
    ...groupBy(
      findings,
      ({ rule, message, path }) => rule + (path === findings[0]?.path ? message : findings[0]?.message),
    ).values(),
  ];
  const explained = new Set<string>();
  const parts = kinds.slice(0, KINDS_SHOWN).map((group) => {
    const [{ severity, rule, message, help }] = group as [Finding];
    const lowered = lowering(group[0] as Finding);
    const { why } = ruleOf(rule);
    const reason = explained.has(why) ? [] : [`**Why:** ${markdownText(why)}`];
    explained.add(why);
    const title = `${ICONS[severity]} **${severity === 'error' ? 'Error' : 'Warning'}** · \`${rule}\`${group.length > 1 ? ` × ${group.length}` : ''}`;
    return [
      title,
      markdownText(withinBytes(message, 1000)),
      ...(lowered ? [`**Lowered:** ${markdownText(withinBytes(lowered, 1000))}`] : []),
      `**Fix:** ${markdownText(withinBytes(help, 1000))}`,
      ...reason,
    ].join('\\\n');
  });
  if (kinds.length > KINDS_SHOWN)
    parts.push(`The check run has ${plural(kinds.slice(KINDS_SHOWN).flat().length, 'more finding')} on this line.`);
  const [, ...others] = new Set(findings.map(({ path }) => path));
  if (others.length > 0)
    parts.push(
      markdownText(
        `The same holds in ${plural(others.length, 'more file')}: ${others
          .slice(0, KINDS_SHOWN)
          .map((path) => code(path, 200))
          .join(', ')}${others.length > KINDS_SHOWN ? ' and others' : ''}.`,
      ),
    );
  if (suggestion?.unproven.length)
    parts.push(
      `**Before you apply this,** check that ${markdownText(withinBytes(listOf(suggestion.unproven), 1000))}.`,
    );
  if (suggestion) parts.push(codeBlock(suggestion.text, 'suggestion'));
  if (suggestion && !suggestion.isWhole)
    parts.push('The suggestion fixes only what can be fixed in one step without changing behaviour.');
  const escape = wayOut(findings);
  if (escape) parts.push(`**If this is wrong:** ${markdownText(escape)}`);
  return withinBytes(
    `${marker(channel, findings.map(fingerprintOf).join(','))}\n${parts.join('\n\n')}`,
    MAX_BODY_BYTES,
  );
}

/** For a thread that stays. What was said remains readable, since the replies refer to it. */
export function retiredBody(body: string, channel: string, head: string): string {
  const said = body.slice(body.indexOf('\n') + 1).replace(/\n\n`{3,}suggestion\n[^]*$/, '');
  return `${marker(channel, 'fixed')}\n✅ No longer reported as of ${head.slice(0, 7)}.\n\n<details><summary>The finding</summary>\n\n${withinBytes(said, MAX_BODY_BYTES - 500)}\n\n</details>`;
}
