// What a shell script needs, and macOS lacks: it has BSD's tools, and Bash 3.2.
import type { SyntaxNode } from 'unbash';
import { uniqueBy } from '../../core/collections.js';
import type { Span } from '../../core/rule.js';
import { childrenOf, isForOtherShell, parseShell, wordsOf } from '../../syntax/shell.js';
import { syntaxIn } from './shell-regexes.js';
import type { ShellTrace } from './trace-shell.js';

export interface MacFault extends Span {
  reason: string;
  help: string;
}

/** A command line, what shows that the script has another way, and that way. */
const GNU_ONLY: [line: RegExp, label: string, spare: RegExp, help: string][] = [
  [
    /^timeout /,
    '`timeout`',
    /gtimeout|(-v|which|type|hash) timeout/,
    "Use the handler's `timeout`, or test for it with `command -v`.",
  ],
  [/^flock /, '`flock`', /(-v|which|type|hash) flock/, 'Take the lock with `mkdir`.'],
  [/^tac\b/, '`tac`', /tail -r|(-v|which|type|hash) tac/, "Use `sed '1!G;h;$!d'`."],
  [/^grep( -\w+)* -[a-zA-Z]*P/, '`grep -P`', /ggrep/, 'Use `grep -E`, or Perl.'],
  [/^date( -u)? (-d|--date)/, '`date -d`', /gdate|date( -u)? -[jvr]/, 'Fall back on `date -j` or `date -v`.'],
  [/^stat (-c|--format)/, '`stat -c`', /gstat|stat -f|date -r/, 'Fall back on `stat -f`.'],
  [
    /^sed( -\w+)* -i (?!''|"")/,
    '`sed -i` without a suffix',
    /gsed|sed -i (''|"")/,
    'Write `-i.bak`, and remove the copy.',
  ],
];

const NEWER_BASH = 'Write it for Bash 3.2, or test `BASH_VERSINFO` and say what is missing.';

function bash4In(node: SyntaxNode, line: string): string | undefined {
  if (node.type === 'ParameterExpansion' && node.operation?.type === 'CaseModification')
    return `\`\${name${node.operation.operator}}\``;
  if (/^(declare|local|typeset) -[a-zA-Z]*A/.test(line)) return 'associative arrays';
  if (/^(declare|local|typeset) -[a-zA-Z]*n/.test(line)) return 'name references';
  return /^(mapfile|readarray)\b/.test(line) ? `\`${line.split(' ')[0]}\`` : undefined;
}

/** The first place of each kind. A script that asks which system or Bash it is on is taken to know. */
export function macFaultsIn(text: string, { regexes }: ShellTrace): MacFault[] {
  const script = isForOtherShell(text) ? undefined : parseShell(text);
  const [knowsSystem, knowsBash] = [/\buname\b|OSTYPE/.test(text), /BASH_VERS/.test(text)];
  const faults: MacFault[] = [];
  /** Arrays whose last plain assignment left them empty. */
  const empty = new Set<string>();
  let isNounset = false;
  const visit = (node: SyntaxNode, isConditional: boolean): void => {
    const add = (reason: string, help: string): void =>
      void faults.push({ start: node.pos, end: node.end, reason, help });
    const line =
      node.type === 'Command'
        ? wordsOf(node)
            .map((word) => word.text)
            .join(' ')
        : '';
    const [, label, spare, help = ''] = GNU_ONLY.find(([form]) => form.test(line)) ?? [];
    if (label && !knowsSystem && !spare?.test(text)) add(`macOS has no ${label}`, help);
    const newer = knowsBash ? undefined : bash4In(node, line);
    if (newer) add(`The Bash 3.2 of macOS has no ${newer}`, NEWER_BASH);
    if (line.startsWith('set '))
      isNounset = /^set .*-\w*u|-o nounset/.test(line) || (isNounset && !/\+\w*u/.test(line));
    if (node.type === 'Assignment' && node.value.type === 'ArrayValue') {
      if (node.value.elements.length === 0 && !node.append) empty.add(node.name);
      else if (!isConditional) empty.delete(node.name);
    }
    if (node.type === 'ParameterExpansion' && node.index?.text === '@' && empty.has(node.parameter)) {
      // Its length, or a default, shows that the empty case is handled.
      if (node.prefix || node.operation) empty.delete(node.parameter);
      else if (isNounset && !knowsBash)
        add(
          'Under `set -u`, the Bash 3.2 of macOS stops at an empty array',
          `Write \`\${${node.parameter}[@]+"\${${node.parameter}[@]}"}\`.`,
        );
    }
    for (const child of childrenOf(node)) visit(child, isConditional || /^(If|Case|For|While|AndOr)$/.test(node.type));
  };
  if (script) visit(script, false);
  for (const { program, dialect, text: pattern, start, end } of script && !knowsSystem ? regexes : []) {
    const escape = program === 'sed' ? syntaxIn(pattern, /^\\[sSwW]$/) : undefined;
    if (escape)
      faults.push({
        start,
        end,
        reason: `The sed of macOS has no \`${escape}\``,
        help: 'Use a class such as `[[:space:]]`.',
      });
    if (program === 'sed' && dialect === 'extended' && syntaxIn(pattern, /^[*+]\?$/))
      faults.push({
        start,
        end,
        reason: 'The sed of macOS refuses a lazy quantifier',
        help: 'Use a class that leaves out what follows.',
      });
  }
  return uniqueBy(faults, ({ reason }) => reason);
}
