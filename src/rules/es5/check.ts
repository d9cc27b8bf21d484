import type { Occurrence } from '../../analysis/scripts/forms.js';
import { describeLacks, describeTargets, type Support } from '../../compat/table.js';
import type { Problem } from '../../core/rule.js';
import type { ParsedScript, ParseFault } from '../../syntax/javascript.js';
import type { Fixer } from './fixes.js';
import { type FormName, FORMS } from './rules.js';

/** Forms with a token of their own, which the guessed tree of a broken script cannot invent. */
const UNMISTAKABLE = new Set<FormName>([
  'const',
  'let',
  'arrow-function',
  'template-literal',
  'class',
  'async',
  'for-of',
  'spread',
  'rest-parameter',
  'optional-chaining',
  'nullish-coalescing',
  'logical-assignment',
]);

export interface SyntaxContext {
  text: string;
  ecmaVersion: number;
  support: Support;
  fixer?: Fixer;
}

export function syntaxProblems(
  parsed: ParsedScript,
  occurrences: readonly Occurrence[],
  context: SyntaxContext,
): Problem[] {
  const { grammar, fault } = parsed;
  const banned = occurrences.filter(
    ({ form, since = FORMS[form].since }) =>
      since > context.ecmaVersion && (grammar !== 'broken' || UNMISTAKABLE.has(form)),
  );
  const problems = banned.map((occurrence): Problem => {
    const { form, start, end, anchor } = occurrence;
    const fix = context.fixer?.fix(occurrence);
    return { rule: `es5/${form}`, start, end, anchor, message: messageFor(occurrence, context), fix };
  });
  // The parser stops at the first thing that it does not know. If no named form covers that, it is an unnamed one.
  const isExplained = (offset: number): boolean =>
    banned.some(({ form, node, start }) => (form === 'trailing-comma' ? start : node.start) <= offset);
  if (fault && (grammar === 'broken' || !isExplained(fault.offset))) problems.push(fallback(fault, grammar, context));
  return problems;
}

function messageFor(occurrence: Occurrence, { support, ecmaVersion }: SyntaxContext): string {
  const { form, since = FORMS[form].since, label = FORMS[form].label, detail = form } = occurrence;
  const lacks = support.missing('details', detail);
  return lacks
    ? `${label} is ES${since} syntax. The whole script fails to load on ${describeLacks(lacks)}.`
    : `${label} is ES${since} syntax, banned by policy: this file must be ES${ecmaVersion}, even where ${describeTargets(support.targets)} would run it.`;
}

function fallback(
  { offset, reason }: ParseFault,
  grammar: ParsedScript['grammar'],
  { text, ecmaVersion }: SyntaxContext,
): Problem {
  const start = Math.min(offset, Math.max(0, text.trimEnd().length - 1));
  const token = /^([\p{L}\w$]+|.?)/u.exec(text.slice(start, start + 40))?.[0] ?? '';
  return {
    rule: 'es5/syntax',
    start,
    end: start + token.length,
    anchor: reason + token,
    message:
      grammar === 'broken' ? `The script does not parse: ${reason}.` : `This is not valid ES${ecmaVersion}: ${reason}.`,
  };
}
