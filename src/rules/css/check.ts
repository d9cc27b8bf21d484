import type { AtRule, Declaration, Node, Rule } from 'postcss';
import { mayBeTemplated, piecesIn, templatedPieces } from '../../analysis/pieces.js';
import type { Environment } from '../../analysis/js/environment.js';
import type { Lowerable, UseProblem } from '../../analysis/use.js';
import { includesIos9 } from '../../compat/browsers.js';
import { styleSupport } from '../../compat/styles.js';
import { describeLacks, type Lack } from '../../compat/table.js';
import { memoize, own } from '../../core/collections.js';
import { UncheckableError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import type { Problem } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import { type ParsedStyle, parseStyle } from '../../syntax/css.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import type { ParseFault } from '../../syntax/javascript.js';
import { COMPATIBILITY_DATA, defineRules, inSheet } from '../define.js';
import { checkForGroups, notUnderstood, problemsInPieces } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';
import { AT_RULE_RULES, atRuleChecker } from './at-rules.js';
import { DECLARATION_RULES, declarationChecker, REWRITTEN } from './declarations.js';
import { DROPPED, LISTED_RULES } from './listed.js';
import { SELECTOR_RULES, selectorChecker } from './selectors.js';
import { PREFIXES, type Sheet, startOf, targetsReaching } from './sheet.js';
import { Variables } from './variables.js';

export function checkStyles(side: Side, file: CheckedFile): Promise<void> {
  return checkForGroups('styles', side, file, (group) => problemsOf(file, group));
}

async function problemsOf({ path, source }: CheckedFile, group: Environment): Promise<Problem[]> {
  const whole = await piecesIn(path, source.text, ['style']);
  const preprocessors = whole.some(({ extension }) => extension)
    ? await import('../../syntax/preprocessed-style.js')
    : undefined;
  // A site generator may fill tags into Sass. Only a sheet that does not parse as it stands is taken to have them.
  const { extension: dialect = '' } = whole[0] ?? {};
  const hasTags =
    legacyKindOf(path) === 'compiled-style' &&
    mayBeTemplated(source.text) &&
    preprocessors?.parsePreprocessed(source.text, dialect).fault;
  const pieces = hasTags
    ? (await templatedPieces(path, source.text, ['style'])).map((piece) => ({ ...piece, extension: dialect }))
    : whole;
  return problemsInPieces(pieces, ({ text, extension, isInline }) => {
    // What an expression prints may be several declarations, or none.
    if (isInline)
      return checkStyle(text, { targets: group.targets }).flatMap((problem) =>
        problem.rule === 'css/syntax' ? [] : { ...problem, lowerable: undefined, fix: undefined },
      );
    const parsed = extension && preprocessors ? preprocessors.parsePreprocessed(text, extension) : undefined;
    return parsed?.fault ? [notUnderstood(parsed.fault)] : checkStyle(text, group, parsed);
  });
}

const LOWERABLE: Record<string, Lowerable> = {
  'css/prefix': PREFIXES,
  'css/nesting': { kind: 'nesting', group: 'details', name: 'nesting' },
  'css/inset': { kind: 'values', group: 'properties', name: 'inset' },
};

/** The `css/` rules, for a style sheet or the declarations of a `style` attribute. */
export function checkStyle(
  text: string,
  { targets, compiled = false }: Pick<Environment, 'targets' | 'compiled'>,
  preprocessed?: ParsedStyle,
): UseProblem[] {
  const { root, fault } = preprocessed ?? parseStyle(text);
  const rules: Rule[] = [];
  const atRules: AtRule[] = [];
  const declarations: Declaration[] = [];
  const depths = new Map<unknown, number>();
  root.walk((node) => {
    const depth = (depths.get(node.parent) ?? 0) + 1;
    if (depth > LIMITS.nestingDepth) throw new UncheckableError(`it nests deeper than ${LIMITS.nestingDepth} levels`);
    if (node.type !== 'decl') depths.set(node, depth);
    if (node.type === 'rule') rules.push(node);
    else if (node.type === 'atrule') atRules.push(node);
    else if (node.type === 'decl') declarations.push(node);
  });
  const sheet: Sheet = {
    text,
    support: styleSupport(targets),
    isListed: includesIos9(targets),
    isRewritten: compiled || preprocessed !== undefined,
    isPrefixed: compiled,
    isPreprocessed: preprocessed !== undefined,
    isUnreached: false,
    variables: new Variables(declarations, styleSupport(targets), (node) =>
      targetsReaching(node, styleSupport(targets)),
    ),
    rules,
    atRules,
    problems: [],
  };
  const within = memoize((labels: string): Sheet => {
    const reaching = targets.filter(({ label }) => labels.split(',').includes(label));
    if (reaching.length === targets.length) return sheet;
    return reaching.length > 0 ? { ...sheet, support: styleSupport(reaching) } : { ...sheet, isUnreached: true };
  });
  const sheetInside = memoize((parent: Node | undefined): Sheet =>
    within(
      targetsReaching({ parent } as Node, sheet.support)
        .map(({ label }) => label)
        .join(),
    ),
  );
  const checkAll = <Checked extends Node>(
    nodes: readonly Checked[],
    checker: (sheet: Sheet) => (node: Checked) => void,
  ): void => {
    const checkerFor = memoize(checker);
    for (const node of nodes) checkerFor(sheetInside(node.parent))(node);
  };
  checkAll(declarations, declarationChecker);
  checkAll(rules, selectorChecker);
  checkAll(atRules, atRuleChecker);
  if (fault) sheet.problems.push(syntaxProblem(text, fault));
  // After a missing brace, every later rule looks nested.
  if (fault?.reason !== 'Unclosed block' && !sheet.isPreprocessed) checkAll([...rules, ...atRules], nestingChecker);
  return sheet.problems.map((problem) => {
    const lowerable = problem.lowerable ?? own(LOWERABLE, problem.rule);
    const isPromised = compiled && (lowerable?.kind !== 'values' || REWRITTEN.test(lowerable.name));
    return lowerable ? { ...problem, lowerable: { ...lowerable, isPromised } } : problem;
  });
}

function syntaxProblem(text: string, { offset, reason }: ParseFault): Problem {
  const word = /^\S{0,40}/.exec(text.slice(offset, offset + 40))?.[0] ?? '';
  const span = { start: offset, end: offset + word.length };
  // What is left open swallows the rules after it. A block that the end of the file closes loses nothing.
  const swallows =
    /^Unclosed (comment|bracket)/.test(reason) ||
    (reason === 'Unclosed block' && text.indexOf('{', text.indexOf('{', offset) + 1) !== -1);
  if (swallows) return { rule: 'css/syntax', ...span, message: `The style sheet does not parse: ${code(reason)}.` };
  return {
    rule: 'css/syntax',
    ...span,
    impact: 'silent',
    message: `Every browser skips a part of the style sheet here: ${code(reason)}.`,
  };
}

function nestingChecker({ support, problems, isUnreached }: Sheet): (node: Rule | AtRule) => void {
  return (node) => {
    const isInRule = node.parent?.type === 'rule';
    if (isUnreached || !node.nodes || (!isInRule && (node.type !== 'rule' || !isNested(node)))) return;
    const startsWithName = node.type === 'rule' && node.selectors.some((selector) => /^[a-z]/i.test(selector));
    const whole = isInRule ? support.missing('details', 'nesting') : undefined;
    const hasNesting = ({ target }: Lack): boolean => !support.lacksOn(target, 'details', 'nesting');
    const early = startsWithName ? support.missing('details', 'nested-element')?.filter(hasNesting) : undefined;
    const lacks = whole ?? early;
    if (!lacks?.length) return;
    // No browser of any age reads what a slip has left here as a rule.
    if (node.type === 'rule' && /^\/\/|:(\s|$)|;|^$/.test(node.selector)) return;
    if (/^\/\/|(^|\s)@/.test((node.parent as Rule).selector ?? '')) return;
    const length = node.type === 'rule' ? node.selector.length : node.name.length + 1;
    const what = whole ? 'Nesting' : 'A nested rule that starts with the name of an element';
    const message = `${what} is missing from ${describeLacks(lacks)}, so this rule is ignored, and it may take the next declaration with it.`;
    const help = whole ? undefined : 'Put `&` and a space in front of the name.';
    problems.push({ rule: 'css/nesting', start: startOf(node), end: startOf(node) + length, message, help });
  };
}

/** Whether a rule stands in another, with only conditions between them. */
function isNested({ parent }: Node): boolean {
  const isCondition = parent?.type === 'atrule' && /^(media|supports|container|layer)$/i.test((parent as AtRule).name);
  return parent?.type === 'rule' || (isCondition && isNested(parent));
}

export const SHEET_RULES = defineRules('css', COMPATIBILITY_DATA, {
  nesting: {
    severity: 'error',
    title: 'A nested rule',
    why: DROPPED,
    help: 'Write the rule at the top level, with the whole selector.',
    bad: inSheet('.card { & a { color: red; } }'),
    good: inSheet('.card a { color: red; }'),
  },
  syntax: {
    severity: 'error',
    title: 'The style sheet does not parse',
    why: 'A browser skips to a place where it can go on, and loses what lies between.',
    help: 'Fix the syntax here. CSS has only `/* */` comments.',
    bad: inSheet('.a { color: red; .b { color: blue; }'),
    good: inSheet('.a { color: red; } .b { color: blue; }'),
    source: 'https://www.w3.org/TR/css-syntax-3/#error-handling',
  },
});

export const RULES = [LISTED_RULES, AT_RULE_RULES, SHEET_RULES, DECLARATION_RULES, SELECTOR_RULES].flat();
