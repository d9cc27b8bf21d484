import { type Files, filesOf } from '../core/files.js';
import { didYouMean } from '../core/nearest.js';
import { ContentMemory, ROOM_FOR_SUMMARIES } from '../core/remember.js';
import type { Range } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { loadPolicies, loadPolicy, type Policies, type PolicyOptions, type Validator } from '../policy/load.js';
import type { Policy } from '../policy/policy.js';
import { allRules, FAMILIES, namesRules } from '../rules/catalog.js';
import { entriesOf, get } from '../syntax/data.js';

const validated = new ContentMemory<ReturnType<Validator>>(ROOM_FOR_SUMMARIES);

export const validate: Validator = (source) => validated.get(source.text, source.path, () => validateAnew(source));

/** Holds a policy file to its schema, and to what the families know. */
const validateAnew: Validator = async (source) =>
  (await import('../policy/validate.js')).validatePolicy(source, async (root, fail) => {
    for (const family of FAMILIES) await family.checkPolicy?.(root, fail);
    for (const { key, start } of entriesOf(get(root, 'rules'))) {
      if (await namesRules(key)) continue;
      const names = [...(await allRules()).map(({ id }) => id), ...FAMILIES.map(({ name }) => `${name}/*`)];
      fail(start, `Unknown rule ${code(key)}.${didYouMean(key, names)} \`guardrails rules\` lists them.`);
    }
  });

export function policyOf(files: Files): Promise<Policy> {
  return loadPolicy(files, { validate });
}

export function policiesOf({ head, base }: Range, options: PolicyOptions = {}): Promise<Policies> {
  const tip = base?.tip && filesOf(base.tip);
  return loadPolicies(base && filesOf(base.snapshot), filesOf(head), { ...options, validate }, tip);
}

/** For a caller that has one policy for both sides. */
export function samePolicies(policy: Policy): Policies {
  return { effective: policy, head: policy, notes: [] };
}
