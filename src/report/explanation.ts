import type { Explanation, Standing } from '../core/explanation.js';
import { code, listOf } from '../core/wording.js';
import { mitigationText } from './phrases.js';
import { painter } from './terminal.js';
import { logLine } from './text-safety.js';

const NOT_CHECKED: Record<Exclude<Standing, 'checked'>, string> = {
  'left-out':
    'It is named as a test or as the configuration of a tool, and no page or script loads it. To check it, name it under `paths`.',
  ignored: 'The policy lists it under `ignore`.',
  unguarded: 'No group of the policy covers it. To check it, add it to `paths` under `legacy`.',
  unread: 'No parser here reads this kind of file.',
};
const COLOURS = { error: 'red', warning: 'yellow', notice: 'blue' } as const;

export function formatExplanation({ path, line, standing, groups, uses }: Explanation, useColour: boolean): string {
  const paint = painter(useColour);
  const lines = [paint('bold', logLine(line ? `${path}:${line}` : path))];
  const say = (text: string): void => void lines.push(logLine(text));
  for (const {
    paths,
    origin,
    targets,
    targetsFrom,
    ecmaVersion,
    compiled,
    compiledFrom,
    builds,
    polyfills,
  } of groups) {
    const build = compiled
      ? 'a build lowers the syntax'
      : compiled === false || ecmaVersion === 5
        ? 'it runs as it is written'
        : 'the policy does not say';
    say(`  Group:     ${paths.join(', ')} (${origin})`);
    say(`  Targets:   ${listOf(targets)} (${targetsFrom})`);
    say(
      `  Build:     ${build}${ecmaVersion === 'latest' ? '' : `, and syntax past ES${ecmaVersion} is banned`} (${compiledFrom})`,
    );
    for (const { text, path: file, line: at } of builds) say(`             ${text} (${file}:${at})`);
    if (polyfills.length > 0) say(`  Polyfills: ${polyfills.join(', ')} (${origin})`);
  }
  lines.push('');
  if (standing !== 'checked') say(`Not checked. ${NOT_CHECKED[standing]}`);
  else if (uses.length === 0) say(`Checked. Nothing ${line ? 'on this line' : 'in it'} is known to be a problem.`);
  for (const { line: at, column, rule, verdict, message, help, mitigations, read } of uses) {
    const colour = verdict in COLOURS ? COLOURS[verdict as keyof typeof COLOURS] : 'green';
    lines.push(
      `${paint('bold', `${at}:${column}`)} ${paint(colour, verdict)}${rule ? paint('dim', ` [${rule}]`) : ''}`,
    );
    say(`  ${message}`);
    for (const one of mitigations)
      say(
        `  ${one.strength === 'proof' ? 'Proof' : 'Likely'}${one.onlyFor ? ` for ${listOf(one.onlyFor)}` : ''}: ${mitigationText(one)}`,
      );
    if (verdict === 'error' && mitigations.length === 0 && rule?.startsWith('api/'))
      say('  No feature test stands on every way to it, and no polyfill reaches it.');
    if (verdict === 'suppressed' || verdict === 'off')
      say(`  ${verdict === 'off' ? 'The policy turns this rule off' : 'A comment on the line above suppresses it'}.`);
    if (read.length > 0)
      say(
        `  Read for it: ${read
          .slice(0, 8)
          .map((one) => code(one, 200))
          .join(', ')}${read.length > 8 ? ' and more' : ''}.`,
      );
    if (help) say(`  Fix: ${help}`);
    lines.push('');
  }
  return `${lines.join('\n').trimEnd()}\n`;
}
