import type { FormName } from '../../analysis/js/form-names.js';
import type { Occurrence } from '../../analysis/js/forms.js';
import { type Script, scriptsIn } from '../../analysis/js/script.js';
import { describeLacks, describeTargets, type Support } from '../../compat/table.js';
import { once } from '../../core/collections.js';
import type { Problem, Rule } from '../../core/rule.js';
import type { ParsedScript, ParseFault } from '../../syntax/javascript.js';
import { inScript } from '../define.js';
import { checkAlone, notUnderstood, problemsInPieces } from '../embedded.js';
import { isAtForeignTag } from '../../syntax/foreign-tags.js';
import { withAudience } from '../excuses.js';
import type { CheckedFile, Side } from '../family.js';
import { FORMS } from './forms.js';
import { problemsOnTargets } from './targets.js';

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

interface SyntaxContext {
  text: string;
  ecmaVersion: number;
  support: Support;
}

const fixes = once(() => import('../../fixes/syntax.js'));

/** The start or the end of a wrapper that a build puts around other scripts. It does not parse alone. */
const WRAPPER_HALF = /(^|[/_.-])(intro|outro|prefix|suffix)\.js$|(\w\.|wrappers?\/)(start|end)\.js$/i;

export function checkSyntax(side: Side, file: CheckedFile): Promise<void> {
  const mayBeHalf = WRAPPER_HALF.test(file.path);
  return checkAlone(`syntax ${mayBeHalf}`, side, file, async (group) =>
    problemsInPieces(await scriptsIn(file.path, file.source.text, group), (piece) =>
      syntaxProblems(piece.script).map(({ occurrence, ...problem }) => ({
        ...problem,
        ...(mayBeHalf && problem.rule === 'es5/syntax' && { severity: 'warning' as const }),
        // Tags that were not found may have put the parser out of step with the quotes.
        ...(occurrence &&
          piece.fragment?.mayHoldTags &&
          piece.script.parsed.grammar === 'broken' && { severity: 'warning' as const }),
        findFix:
          occurrence && !piece.extension
            ? async () => (await fixes()).fixInProject(side, file, piece, occurrence)
            : undefined,
      })),
    ),
  );
}

export function syntaxProblems(script: Script): (Problem & { occurrence?: Occurrence })[] {
  const { grammar, fault } = script.parsed;
  const context = { text: script.text, ecmaVersion: script.environment.ecmaVersion, support: script.facts.support };
  const banned = script.forms.filter(
    ({ form, since = FORMS[form].since }) =>
      since > context.ecmaVersion && (grammar !== 'broken' || UNMISTAKABLE.has(form)),
  );
  // In the order of the text, which is the order in which fixes pick their new names.
  const problems = banned
    .sort((a, b) => a.start - b.start)
    .map((occurrence): Problem & { occurrence?: Occurrence } => {
      const { form, start, end, anchor } = occurrence;
      return { rule: `es5/${form}`, start, end, anchor, message: messageFor(occurrence, context), occurrence };
    });
  // The parser stops at the first thing that it does not know. If no named form covers that, it is an unnamed one.
  const isExplained = (offset: number): boolean =>
    banned.some(({ form, node, start }) => (form === 'trailing-comma' ? start : node.start) <= offset);
  if (fault && (grammar === 'broken' || !isExplained(fault.offset)))
    problems.push(
      grammar === 'broken' && script.environment.compiled ? notUnderstood(fault) : fallback(fault, grammar, context),
    );
  const onTargets = problemsOnTargets(script).flatMap((problem) => {
    if (grammar !== 'broken') return problem;
    return problem.occurrence && UNMISTAKABLE.has(problem.occurrence.form)
      ? { ...problem, occurrence: undefined, severity: 'warning' as const }
      : [];
  });
  return withAudience(script, [...problems, ...onTargets]);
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
    ...(grammar === 'broken' &&
      isAtForeignTag(text, start) && {
        severity: 'warning',
        help: 'If a server or a build fills this in, the rest of the script was only partly checked. If not, fix the syntax.',
      }),
    start,
    end: start + token.length,
    anchor: reason + token,
    message:
      grammar === 'broken' ? `The script does not parse: ${reason}.` : `This is not valid ES${ecmaVersion}: ${reason}.`,
  };
}

const SPECIFICATION = 'https://262.ecma-international.org/5.1/';

export const RULES: Rule[] = [
  ...Object.entries(FORMS).map(([name, { label, help, bad, good }]): Rule => ({
    id: `es5/${name}`,
    severity: 'error',
    title: `${label} is not ES5`,
    why: 'A browser that meets syntax it does not know runs none of the file.',
    help,
    source: SPECIFICATION,
    bad: inScript(bad),
    good: inScript(good),
  })),
  {
    id: 'es5/syntax',
    severity: 'error',
    title: 'The script does not parse',
    why: 'A script with a syntax error does not run at all.',
    help: 'Fix the syntax here. If no browser loads this file as it is, list it under `ignore`.',
    source: SPECIFICATION,
    bad: inScript('var total = (1 + ;'),
    good: inScript('var total = 1 + 2;'),
  },
];
