import type { FormName } from '../../analysis/js/form-names.js';
import type { Occurrence } from '../../analysis/js/forms.js';
import { startOf } from '../../analysis/js/guards/graph.js';
import { type Script, scriptsIn } from '../../analysis/js/script.js';
import type { UseProblem } from '../../analysis/use.js';
import { describeLacks, describeTargets, type Support } from '../../compat/table.js';
import { once } from '../../core/collections.js';
import type { Problem, Rule } from '../../core/rule.js';
import type { ParsedScript, ParseFault } from '../../syntax/javascript.js';
import { inScript } from '../define.js';
import { checkForGroups, notUnderstood, problemsInPieces } from '../embedded.js';
import { isAtForeignTag } from '../../syntax/foreign-tags.js';
import type { CheckedFile, Side } from '../family.js';
import { FORMS } from './forms.js';
import { problemsOnTargets, type SyntaxProblem } from './targets.js';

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

export function checkSyntax(side: Side, file: CheckedFile): Promise<void> {
  return checkForGroups('syntax', side, file, async (group, graph) =>
    problemsInPieces(await scriptsIn(file.path, file.source.text, group), (piece) =>
      syntaxProblems(piece.script, file.path).map(({ occurrence, ...problem }): UseProblem => ({
        ...problem,
        use: problem.use && { ...problem.use, guard: startOf(piece, graph) },
        // Tags that were not found may have put the parser out of step with the quotes.
        ...(occurrence &&
          piece.fragment?.mayHoldTags &&
          piece.script.parsed.grammar === 'broken' && { uncertain: 'template-tags' }),
        findFix:
          occurrence && !piece.extension
            ? async () => (await fixes()).fixInProject(side, file, piece, occurrence)
            : undefined,
      })),
    ),
  );
}

export function syntaxProblems(script: Script, path?: string): SyntaxProblem[] {
  const { grammar, fault } = script.parsed;
  const context = { text: script.text, ecmaVersion: script.environment.ecmaVersion, support: script.facts.support };
  const banned = script.forms.filter(
    ({ form, since = FORMS[form].since }) =>
      since > context.ecmaVersion && (grammar !== 'broken' || UNMISTAKABLE.has(form)),
  );
  // In the order of the text, which is the order in which fixes pick their new names.
  const problems = banned
    .sort((a, b) => a.start - b.start)
    .map((occurrence): SyntaxProblem => {
      const { form, start, end, anchor } = occurrence;
      return { rule: `es5/${form}`, start, end, anchor, ...judged(occurrence, context), occurrence };
    });
  // The parser stops at the first thing that it does not know. If no named form covers that, it is an unnamed one.
  const isExplained = (offset: number): boolean =>
    banned.some(({ form, node, start }) => (form === 'trailing-comma' ? start : node.start) <= offset);
  if (fault && (grammar === 'broken' || !isExplained(fault.offset)))
    problems.push(
      grammar === 'broken' && script.environment.compiled ? notUnderstood(fault) : fallback(fault, grammar, context),
    );
  const onTargets = problemsOnTargets(script, path).flatMap((problem) => {
    if (grammar !== 'broken') return problem;
    return problem.occurrence && UNMISTAKABLE.has(problem.occurrence.form)
      ? { ...problem, occurrence: undefined, uncertain: 'broken-syntax' as const }
      : [];
  });
  return [...problems, ...onTargets];
}

function judged(occurrence: Occurrence, { support, ecmaVersion }: SyntaxContext): Pick<Problem, 'impact' | 'message'> {
  const { form, since = FORMS[form].since, label = FORMS[form].label, detail = form } = occurrence;
  const lacks = support.missing('details', detail);
  if (lacks)
    return {
      impact: 'crash',
      message: `${label} is ES${since} syntax. The whole script fails to load on ${describeLacks(lacks)}.`,
    };
  const message = `${label} is ES${since} syntax, banned by policy: this file must be ES${ecmaVersion}, even where ${describeTargets(support.targets)} would run it.`;
  return { impact: 'banned', message };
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
        uncertain: 'template-tags',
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
