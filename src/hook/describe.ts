import { append } from '../core/collections.js';
import type { Finding } from '../core/report.js';
import { lowering } from '../report/phrases.js';
import { visible } from '../report/text-safety.js';

/** Claude Code cuts a hook's output at 10,000 characters. */
const MAX_OUTPUT = 9500;

/** Each kind of violation once, with all its places, so that hundreds still fit. */
export function describeFindings(sections: [title: string, findings: Finding[]][], edited: string): string {
  const render = (isBrief: boolean): string =>
    sections
      .filter(([, findings]) => findings.length > 0)
      .map(([title, findings]) => {
        const kinds = new Map<string, string[]>();
        for (const finding of findings) {
          const { rule, message, help, path, line, column, excerpt } = finding;
          const lowered =
            finding.mitigations.length > 0 && !isBrief ? `\n  Lowered: ${visible(lowering(finding))}` : '';
          const key = `${rule}: ${visible(message)}${lowered}\n  Instead: ${visible(help)}`;
          const place = isBrief
            ? `${path === edited ? '' : `${visible(path)}:`}${line}`
            : `\n  ${visible(path)}:${line}:${column}  ${visible(excerpt.text.trim())}`;
          append(kinds, key, place);
        }
        return [
          title,
          ...[...kinds].map(
            ([key, places]) => `- ${key}${isBrief ? `\n  Lines: ${[...new Set(places)].join(', ')}` : places.join('')}`,
          ),
        ].join('\n');
      })
      .join('\n\n');
  const full = render(false);
  return full.length <= MAX_OUTPUT ? full : render(true);
}
