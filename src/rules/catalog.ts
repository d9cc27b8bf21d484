import type { Rule } from '../core/rule.js';
import type { Policy } from '../policy/policy.js';
import * as families from './families.js';
import type { Catalog, Family } from './family.js';

export const FAMILIES: readonly Family[] = Object.values(families).sort((a, b) => a.rank - b.rank);

/** The family of a rule's id, or of a selector such as `css/*`. */
export function familyOf(id: string): Family | undefined {
  return FAMILIES.find(({ name }) => id.startsWith(`${name}/`));
}

/** The families that have something to say about a change to these paths. */
export function familiesFor(paths: readonly string[], policy: Policy): Family[] {
  return FAMILIES.filter((family) =>
    paths.some((path) => family.reads?.(path, policy) || family.watches?.(path, policy)),
  );
}

export function withFollowers(chosen: readonly Family[]): Family[] {
  return FAMILIES.filter((family) => family.followsOthers || chosen.includes(family));
}

const loaded = new Map<string, Rule>();

/** Loads the families that these ids or selectors belong to. A rule's data stands in the module of its check. */
export async function loadRules(ids: Iterable<string>): Promise<Rule[]> {
  const wanted = new Set([...ids].map(familyOf));
  const rules = (await Promise.all(FAMILIES.filter((one) => wanted.has(one)).map((one) => one.rules()))).flat();
  for (const rule of rules) loaded.set(rule.id, rule);
  return rules;
}

export function allRules(): Promise<Rule[]> {
  return loadRules(FAMILIES.map(({ name }) => `${name}/*`));
}

/** Among the rules that are loaded, as those of a report's findings are. */
export function findRule(id: string): Rule | undefined {
  return loaded.get(id) ?? familyOf(id)?.ruleFor?.(id);
}

export function ruleOf(id: string): Rule {
  const rule = findRule(id);
  if (!rule) throw new Error(`${id} is not in the catalog of rules`);
  return rule;
}

/** Whether a selector names any rule. A family with open ids is taken at its word. */
export async function namesRules(selector: string): Promise<boolean> {
  const family = familyOf(selector);
  if (family && (family.ruleFor || selector === `${family.name}/*`)) return true;
  return (await loadRules([selector])).some(({ id }) => id === selector);
}

export const CATALOG: Catalog = { allRules, namesRules };
