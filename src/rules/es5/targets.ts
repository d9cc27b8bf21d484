import type { AnyNode } from 'acorn';
import { isStrict, type Occurrence } from '../../analysis/js/forms.js';
import { LOADED } from '../../analysis/js/guards/graph.js';
import type { Script } from '../../analysis/js/script.js';
import type { Lowerable, UseProblem } from '../../analysis/use.js';
import { describeLacks, type Support } from '../../compat/table.js';
import { FORMS } from './forms.js';

export interface SyntaxProblem extends UseProblem {
  occurrence?: Occurrence;
}

/** No compiler rewrites these. At most it turns the literal into a call, which throws later. */
export const NEVER_LOWERED = new Set(['regex-lookbehind', 'flag-d', 'bigint']);

/** Whatever its target, a compiler prints these in its own way, or a bundler takes them out. */
const REPRINTED =
  /^(module|import-attributes|dynamic-import|top-level-await|trailing-comma|.*-literal(?<!template-literal)|numeric-separator|unicode-escape|line-separator|hashbang|block-function)$/;

const lowerableOf = (name: string, since: number, isPromised?: boolean): Lowerable => ({
  kind: 'syntax',
  group: 'details',
  name,
  since,
  isPromised,
});

/** The syntax that a build must lower for these targets. */
export const lowerablesOn = (support: Support): Lowerable[] =>
  Object.entries(FORMS).flatMap(([name, { since }]) =>
    support.missing('details', name) && !REPRINTED.test(name) && !NEVER_LOWERED.has(name)
      ? lowerableOf(name, since, true)
      : [],
  );

/** Some browsers have `const`, but not everywhere. */
function placeOfConst(node: AnyNode, support: Support): { detail: string; words: string } | undefined {
  if (support.missing('details', 'strict-const') && isStrict(node))
    return { detail: 'strict-const', words: ' in strict code' };
  const isInLoop = node.parent?.type === 'ForInStatement' && node.parent.left === node;
  return isInLoop && support.missing('details', 'const-in-loop')
    ? { detail: 'const-in-loop', words: ' in the head of `for…in`' }
    : undefined;
}

/** Syntax that `ecmaVersion` allows and a target lacks. */
export function problemsOnTargets({ forms, environment, facts }: Script, path = ''): SyntaxProblem[] {
  const { ecmaVersion, compiled } = environment;
  // Where a target has no modules, `import` shows that there is a build.
  const isBundled =
    forms.some(({ form }) => form === 'module') && facts.support.missing('details', 'module') !== undefined;
  const told = new Set<string>();
  return forms.flatMap((occurrence): SyntaxProblem | [] => {
    const {
      form,
      start,
      end,
      anchor,
      node,
      since = FORMS[form].since,
      label = FORMS[form].label,
      detail = form,
    } = occurrence;
    if (since > ecmaVersion) return [];
    const place = form === 'const' ? placeOfConst(node, facts.support) : undefined;
    const lacks = facts.support.missing('details', place?.detail ?? detail);
    if (!lacks) return [];
    const problem: Omit<SyntaxProblem, 'message'> = {
      rule: `es5/${form}`,
      start,
      end,
      anchor,
      impact: 'crash',
      use: { lacks, guard: LOADED },
    };
    const fact = `${label}${place?.words ?? ''} is missing from ${describeLacks(lacks)}`;
    if (NEVER_LOWERED.has(detail))
      return { ...problem, message: `${fact}, and no compiler rewrites it, so the whole script fails to load.` };
    const lowerable = lowerableOf(detail, since, compiled);
    const message = `${fact}, so the whole script fails to load.`;
    if (compiled === false) return { ...problem, lowerable, message, occurrence };
    // In TypeScript a field may be a type alone, or become an assignment.
    const isLeftToBuild = REPRINTED.test(detail) || (form === 'class-field' && !/\.m?jsx?$/.test(path));
    if (compiled) return isLeftToBuild ? [] : { ...problem, lowerable, message };
    if (isBundled || told.has(detail)) return [];
    told.add(detail);
    return {
      ...problem,
      lowerable,
      anchor: detail,
      uncertain: 'unknown-build',
      message: `${fact}. Unless a build lowers it, the whole script fails to load.`,
      help: 'Say which in the policy: give the group `compiled: true` or `compiled: false`.',
    };
  });
}
