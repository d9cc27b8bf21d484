import { isWorkflow } from '../analysis/paths.js';
import { readList } from '../analysis/project/config/list.js';
import { type Files, filesOf } from '../core/files.js';
import { didYouMean } from '../core/nearest.js';
import { ContentMemory, ROOM_FOR_SUMMARIES } from '../core/remember.js';
import { type Base, pathsOf, type Range, type Snapshot } from '../core/snapshot.js';
import { code } from '../core/wording.js';
import { loadPolicies, loadPolicy, type Policies, type PolicyOptions, type Validator } from '../policy/load.js';
import { type Policy, POLICY_FILE } from '../policy/policy.js';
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
  return loadPolicy(files, { validate, readList });
}

export async function policiesOf(range: Range, options: PolicyOptions = {}): Promise<Policies> {
  const { head, base } = range;
  const earlier = base && !options.external ? await optionsBefore(base, head, options) : undefined;
  const tip = base?.tip && filesOf(base.tip);
  return loadPolicies(base && filesOf(base.snapshot), filesOf(head), { ...options, earlier, validate, readList }, tip);
}

/** The options by which the base was checked, where the change itself has altered them. */
async function optionsBefore(
  { snapshot, changes, tip }: Base,
  head: Snapshot,
  options: PolicyOptions,
): Promise<PolicyOptions | undefined> {
  const { config = POLICY_FILE, legacyPaths = [] } = options;
  if (pathsOf(changes).some(isWorkflow)) {
    const { inputsBefore } = await import('../analysis/project/workflows.js');
    const inputs = await inputsBefore({ config, legacyPaths }, changes, filesOf(snapshot), filesOf(head));
    if (inputs) return inputs === 'added' ? undefined : { config: inputs.config, legacyPaths: inputs.legacyPaths };
  }
  if ((await (tip ?? snapshot).kind(config)) || !(await head.kind(config))) return undefined;
  const renamed = changes.find(({ after }) => after === config)?.before;
  return { config: renamed ?? POLICY_FILE, legacyPaths };
}

/** For a caller that has one policy for both sides. */
export function samePolicies(policy: Policy): Policies {
  return { effective: policy, head: policy, notes: [] };
}
