// Patterns that Claude Code accepts, and that cannot match what they evidently mean. Each kind was seen in the client.
import { expand } from 'brace-expansion';
import { LIMITS } from '../../core/limits.js';
import { matchesPath } from './permission-matching.js';
import type { PermissionRule } from './tools.js';

export interface DeadPattern {
  reason: string;
  /** The patterns that say what was meant. Empty where that is not evident. */
  working: string[];
}

type Misspelling = [form: RegExp, reason: string, mend?: (pattern: string) => string[]];

const BRACES = /(?<![\\$])\{[^{}]*,[^{}]*\}/;
const ALTERNATIVES = /@?\(([\w .*/-]+(?:\|[\w .*/-]+)+)\)/;
const VARIABLE = /^\$\{?(CLAUDE_PROJECT_DIR|PWD|HOME|workspaceFolder)\}?(?=\/)/;

export const withoutBraces = (pattern: string): string[] =>
  BRACES.test(pattern) ? expand(pattern.replaceAll('\\', '\\\\'), { max: LIMITS.globExpansions }) : [pattern];

function eachAlternative(pattern: string): string[] {
  const [whole = '', options = ''] = ALTERNATIVES.exec(pattern) ?? [];
  const index = pattern.indexOf(whole);
  const [before, after] = [pattern.slice(0, index), pattern.slice(index + whole.length)];
  return /[!+?]$/.test(before) || /^[?+]/.test(after) ? [] : options.split('|').map((one) => before + one + after);
}

const IN_ANY_PATH: Misspelling[] = [
  [/^\^|[\w)]\$$/, 'A path pattern is no regular expression'],
  [
    VARIABLE,
    'Variables are not expanded',
    (pattern) => [pattern.replace(VARIABLE, (_, name) => (name === 'HOME' ? '~' : ''))],
  ],
  [ALTERNATIVES, 'A path pattern has no alternatives in parentheses', eachAlternative],
  [/[!+@]\(/, 'A path pattern has no extended globs'],
  [
    /^(?![A-Za-z]:)[\w.*~-]+(\\[\w.*-]+)*\\(\w|\*\*)/,
    'A backslash separates no folders',
    (pattern) => [pattern.replaceAll('\\', '/')],
  ],
];

const IN_PERMITTED_PATH: Misspelling[] = [
  [/^(["']).*\1$/, 'The quotes are taken for part of the name', (pattern) => [pattern.slice(1, -1)]],
  [/^\s+\S/, 'The space is taken for part of the name', (pattern) => [pattern.trim()]],
  [
    /.:\*$/,
    '`:*` is a wildcard only for commands',
    (pattern) => [
      pattern
        .replace(/(?<=\/):\*$/, '**')
        .replace(/\*?:\*$/, '*')
        .replace(/\/\*$/, '/**'),
    ],
  ],
  [BRACES, 'Braces are not expanded here', withoutBraces],
  ...IN_ANY_PATH,
  [
    /\||, ?[*.]|\*, |^\S*\*\S* \S*\*\S*\.\w+$/,
    'A rule takes one pattern, and no list',
    (pattern) => pattern.split(/[|,\s]+/).filter(Boolean),
  ],
];

const IN_SCOPE: Misspelling[] = [
  [
    /^\.\/./,
    'Nothing matches a pattern that starts with `./`',
    (pattern) => [pattern.replace(/^\.\/(?=.*\/.)/, '').replace(/^\./, '')],
  ],
  ...IN_ANY_PATH,
];

/** For these, a `*` or a list in braces may be the shell's, and meant as it stands. */
const TAKES_FILES = /^(sudo )?(rm|chmod|chown|mv|cp|cat|ls|mkdir|touch|del|git (add|rm|checkout|restore))\b/;
const SEARCHES = /\b([ef]?grep|rg|sed|awk|perl|python[\d.]*|node|jq|find)\b|["']/;

function withoutPrefixMark(pattern: string): string[] {
  const prefix = pattern.slice(0, -2);
  // There the colon may be meant, as in a refspec or an address.
  if (/(\b(push|scp|rsync)\b|:\/\/).*[* ]$/.test(prefix)) return [];
  return prefix.endsWith('*') ? [prefix] : [prefix, `${prefix} *`];
}

const IN_COMMAND: Misspelling[] = [
  [/\\s[+*]|\[\[:\w+:\]\]|^\^\w/, 'A command pattern is no regular expression, and `*` is its only wildcard'],
  [ALTERNATIVES, 'A command pattern has no alternatives', eachAlternative],
  [/(^| -+)\{[\w -]+(,[\w -]+)+\}/, 'Braces are not expanded here', withoutBraces],
  [/^(?!.*:\*.).*\*.*:\*$/, 'Before `:*` stands a plain prefix, in which `*` is no wildcard', withoutPrefixMark],
  [
    /^(?!.*(<|[-=]>))([^|&;(]*\*[^|&;(]*>|[^|&;(]*>[^|&;(]*(?<!:)\*$)/,
    'Redirections are taken off a command before a wildcard is tried on it',
  ],
];

function deadIn(pattern: string, misspellings: readonly Misspelling[], depth = 0): DeadPattern | undefined {
  const [, reason, mend] = (pattern.length < 1000 && misspellings.find(([form]) => form.test(pattern))) || [];
  if (reason === undefined) return undefined;
  const mended = (depth < 4 ? (mend?.(pattern) ?? []) : []).map(
    (one) => deadIn(one, misspellings, depth + 1)?.working ?? [one],
  );
  return { reason, working: mended.some(({ length }) => length === 0) ? [] : [...new Set(mended.flat())] };
}

/** Of a permission rule or a handler's `if`. A file that it matches shows that its odd characters are meant. */
export function deadRule({ tool, specifier }: PermissionRule, paths: readonly string[]): DeadPattern | undefined {
  if (!specifier) return undefined;
  let dead: DeadPattern | undefined;
  if (/^(Read|Edit|Write|NotebookEdit)$/.test(tool)) {
    dead = deadIn(specifier, IN_PERMITTED_PATH);
    if (dead && paths.some((path) => matchesPath(specifier, path))) return undefined;
  } else if (tool === 'Bash' && !SEARCHES.test(specifier)) {
    const isShellGlob = TAKES_FILES.test(specifier) && /^[^*]*[ /.]\*[\w.]*:\*$/.test(specifier);
    dead = isShellGlob ? undefined : deadIn(specifier, IN_COMMAND);
  }
  return dead && { ...dead, working: dead.working.map((one) => `${tool}(${one})`) };
}

/** Of one pattern under the `paths` of a rule or a skill. */
export const deadScope = (glob: string): DeadPattern | undefined => deadIn(glob, IN_SCOPE);
