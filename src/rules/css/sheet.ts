import type { AtRule, ChildNode, Container, Declaration, Node, Rule } from 'postcss';
import { enters } from '../../analysis/css/supports.js';
import type { Target } from '../../compat/browsers.js';
import { describeLacks, type Lack, type Support } from '../../compat/table.js';
import { memoize } from '../../core/collections.js';
import type { Problem, Span } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import type { Lowerable, UseProblem } from '../../analysis/use.js';
import { LISTED, type Listed } from './listed.js';
import type { Variables } from './variables.js';

/** What the checks of one style sheet share. */
export interface Sheet {
  text: string;
  support: Support;
  /** Whether the fixed list applies. */
  isListed: boolean;
  /** Whether a preprocessor or a build rewrites it, and whether a build adds the prefixes. */
  isRewritten: boolean;
  isPrefixed: boolean;
  /** Whether it is SCSS or Less. */
  isPreprocessed: boolean;
  /** Whether an `@supports` keeps every target out of the part that is being checked. */
  isUnreached: boolean;
  variables: Variables;
  rules: readonly Rule[];
  atRules: readonly AtRule[];
  problems: UseProblem[];
}

export const startOf = (node: Node): number => node.source?.start?.offset ?? 0;
export const unprefixed = (name: string): string => name.replace(/^-[a-z]+-/, '');

/** A declaration's value as written, comments included, and where it starts. */
export function rawValueOf(declaration: Declaration): { text: string; start: number } {
  const { prop, raws, value } = declaration;
  return { text: raws.value?.raw ?? value, start: startOf(declaration) + prop.length + (raws.between ?? ':').length };
}

export function declarationsIn(container: Container | undefined): Declaration[] {
  return (container?.nodes ?? []).filter((node: ChildNode) => node.type === 'decl');
}

export function enclosingAtRule(node: Node, name: RegExp): AtRule | undefined {
  for (let parent: Node | undefined = node.parent; parent; parent = parent.parent) {
    if (parent.type === 'atrule' && name.test((parent as AtRule).name.toLowerCase())) return parent as AtRule;
  }
  return undefined;
}

/** The targets that get past each `@supports` around a node. */
export function targetsReaching(node: Node, support: Support): readonly Target[] {
  const block = enclosingAtRule(node, /^supports$/);
  return block
    ? targetsReaching(block, support).filter((target) => enters(block.params, target, support))
    : support.targets;
}

/** Those of `twins` that the target understands. */
export function twinsFor(support: Support, group: string, twins: readonly string[], target: Target): string[] {
  return twins.filter((twin) => !support.missing(group, twin)?.some((lack) => lack.target === target));
}

const ENTRIES = Object.entries(LISTED);
const finder = (matches: (listed: Listed, name: string) => boolean | undefined) =>
  memoize((name: string) => ENTRIES.find(([, listed]) => matches(listed, unprefixed(name)))?.[0]);

/** The name of the fixed list's rule for a feature. */
export const listedName = {
  property: finder((listed, name) => listed.property?.test(name)),
  keywordOwner: finder((listed, name) => listed.keyword?.property.test(name)),
  function: finder((listed, name) => listed.function?.test(name)),
  pseudo: finder((listed, name) => listed.pseudo === name),
  atRule: finder((listed, name) => listed.atRule === name),
};

export function listedProblem(
  name: string,
  span: Span,
  written: string,
  lacks: readonly Lack[] | undefined,
  effect: string,
): Problem {
  const despite = LISTED[name]?.despite;
  const message =
    despite || !lacks
      ? `${code(written)} is banned by policy in files for iOS 9${despite ? ` (iOS 9.3 has ${despite})` : ''}.`
      : `${code(written)} is missing from ${describeLacks(lacks)}, so ${effect}.`;
  return { rule: `css/${name}`, ...span, message };
}

export const PREFIXES: Lowerable = { kind: 'prefixes', group: '', name: '' };
