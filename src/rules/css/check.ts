import type { AtRule, ChildNode, Declaration, Rule } from 'postcss';
import { piecesIn } from '../../analysis/pieces.js';
import { includesIos9, type Target } from '../../compat/browsers.js';
import { styleSupport } from '../../compat/styles.js';
import { describeLacks } from '../../compat/table.js';
import { UncheckableError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import type { Problem } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import { parseStyle } from '../../syntax/css.js';
import { COMPATIBILITY_DATA, defineRules, inSheet } from '../define.js';
import { checkForGroups, problemsInPieces } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';
import { AT_RULE_RULES, atRuleChecker } from './at-rules.js';
import { DECLARATION_RULES, declarationChecker } from './declarations.js';
import { DROPPED, LISTED_RULES } from './listed.js';
import { SELECTOR_RULES, selectorChecker } from './selectors.js';
import { isFeatureTested, type Sheet, startOf } from './sheet.js';

export function checkStyles(side: Side, file: CheckedFile): Promise<void> {
  return checkForGroups(side, file, async ({ targets }) =>
    problemsInPieces(await piecesIn(file.path, file.source.text, ['style']), ({ text }) => checkStyle(text, targets)),
  );
}

/** The `css/` rules, for a style sheet or the declarations of a `style` attribute. */
export function checkStyle(text: string, targets: readonly Target[]): Problem[] {
  const { root, fault } = parseStyle(text);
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
    rules,
    atRules,
    problems: [],
  };
  declarations.forEach(declarationChecker(sheet));
  rules.forEach(selectorChecker(sheet));
  atRules.forEach(atRuleChecker(sheet));
  if (fault) {
    const word = /^\S{0,40}/.exec(text.slice(fault.offset, fault.offset + 40))?.[0] ?? '';
    const message = `The style sheet does not parse: ${code(fault.reason)}.`;
    sheet.problems.push({ rule: 'css/syntax', start: fault.offset, end: fault.offset + word.length, message });
  }
  // After a missing brace, every later rule looks nested.
  if (fault?.reason !== 'Unclosed block') checkNesting([...rules, ...atRules], sheet);
  return sheet.problems;
}

function checkNesting(nodes: readonly ChildNode[], { support, problems }: Sheet): void {
  const lacks = support.missing('details', 'nesting');
  for (const node of nodes) {
    if (!lacks || node.parent?.type !== 'rule' || !('nodes' in node && node.nodes) || isFeatureTested(node)) continue;
    const length = node.type === 'rule' ? node.selector.length : node.name.length + 1;
    const message = `Nesting is missing from ${describeLacks(lacks)}, so this rule is ignored, and it may take the next declaration with it.`;
    problems.push({ rule: 'css/nesting', start: startOf(node), end: startOf(node) + length, message });
  }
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
    help: 'Mend the syntax here. CSS has only `/* */` comments.',
    bad: inSheet('.a { color red; }'),
    good: inSheet('.a { color: red; }'),
    source: 'https://www.w3.org/TR/css-syntax-3/#error-handling',
  },
});

export const RULES = [LISTED_RULES, AT_RULE_RULES, SHEET_RULES, DECLARATION_RULES, SELECTOR_RULES].flat();
